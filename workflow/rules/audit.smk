rule audit:
    """Give each printed value of a paper a verdict."""
    input:
        tallies=lambda w: expand("results/studies/{study}/tallies.json", study=PROJECT.studies_of(w.paper)),
        synthetic=lambda w: expand("results/synthetic/{study}.json", study=PROJECT.audited_studies(w.paper)),
        stamps=lambda w: AUDITS[w.paper].stamps,
    output:
        directory("results/audit/{paper}"),
        notebook="results/notebooks/audit/{paper}.ipynb",
    log:
        "results/logs/audit/{paper}.log",
    benchmark:
        "results/timings/audit/{paper}.tsv"
    priority: 2
    params:
        template="notebooks/audit.ipynb",
        parameters=lambda w: AUDITS[w.paper].parameters,
    message:
        "Audit of the {wildcards.paper} paper"
    script:
        "../scripts/run_notebook.py"


rule collect_cells:
    """Join the papers' verdicts into one table."""
    input:
        audits=expand("results/audit/{paper}", paper=PROJECT.papers),
        stamps=STAMPS.of("report/cells", "collect_cells.py", list(PROJECT.papers)),
    output:
        report("results/audit/cells.csv", category="Report", labels={"file": "verdicts"}),
    log:
        "results/logs/collect_cells.log",
    benchmark:
        "results/timings/report/cells.tsv"
    message:
        "Collecting the verdicts"
    script:
        "../scripts/collect_cells.py"


rule finding:
    """Build only what one finding rests on, and print it."""
    input:
        audit="results/audit/{paper}",
        stamps=STAMPS.of("report/finding", "show_finding.py"),
    output:
        "results/findings/{paper}/{name}.txt",
    log:
        "results/logs/findings/{paper}/{name}.log",
    wildcard_constraints:
        name="[^/]+",
    message:
        "Finding {wildcards.paper}/{wildcards.name}"
    script:
        "../scripts/show_finding.py"
