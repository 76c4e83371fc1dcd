"""Simulate one shard of a study."""

from jobs import run_job
from lifetest.simulation.run import run_shard, save_tallies
from lifetest.simulation.study import load_study


def main(study_file: str, seed: str, scale: str, shard: str, shards: str, output: str) -> None:
    study = load_study(study_file, seed=int(seed), scale=float(scale))
    save_tallies(output, study, run_shard(study, int(shard), int(shards)))


if __name__ == "__main__":
    run_job(main)
