"""Write the parts that the report includes."""

import json

from jobs import run_job
from lifetest.project.layout import Project
from lifetest.report.parts import write_parts


def main(config: str, commit: str) -> None:
    write_parts(Project.load(json.loads(config), read_data=False), commit)


if __name__ == "__main__":
    run_job(main)
