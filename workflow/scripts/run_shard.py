"""Simulate one shard of a study."""

from jobs import Job, run_job
from lifetest.simulation.run import run_shard, save_tallies
from lifetest.simulation.study import load_study


def main(job: Job) -> None:
    given, shard, shards = job.params.parameters, job.wildcards.shard, job.wildcards.shards
    study = load_study(given["study_file"], seed=given["seed"], scale=given["scale"])
    save_tallies(job.output[0], study, run_shard(study, int(shard), int(shards)))


run_job(main, snakemake)  # type: ignore[name-defined]
