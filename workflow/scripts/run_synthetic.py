"""Simulate synthetic copies of a published study."""

from jobs import run_job
from lifetest.base.files import write_json
from lifetest.simulation.study import load_study
from lifetest.simulation.synthetic import synthetic_figures


def main(study_file: str, seed: str, trials: str, output: str) -> None:
    study = load_study(study_file, seed=int(seed))
    write_json(output, synthetic_figures(study, int(trials)), indent=None)


if __name__ == "__main__":
    run_job(main)
