# Snakemake reads these options by itself; the command line overrides them.
cores: all
scheduler: greedy
# A killed build resumes with no further step. In place of Snakemake's lock, which outlives a
# killed process, workflow/scripts/locks.py holds one that does not.
rerun-incomplete: true
nolock: true
# This is the default rate. Snakemake schedules anew once a timespan for each job that has ended,
# which with its own timespan of a second takes much of a core late in a build.
max-jobs-per-timespan: 300/3s
