"""Validation, locking, and the helpers that the rules share."""

import json
import os
import sys

sys.path.insert(0, os.path.join(workflow.basedir, "workflow", "scripts"))

from dependencies import code_of
from locks import claim_build
from renderers import choose_renderer, describe_commit
from settings import read_settings

from lifetest.errors import LifetestError
from lifetest.project import PAPERS, Project

try:
    config = read_settings(workflow.config_settings)
    PROJECT = Project.load(config, read_data=workflow.is_main_process)
    RENDERER = choose_renderer(PROJECT.config.renderer)
    if workflow.is_main_process:
        claim_build()
except LifetestError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

PYTHON = sys.executable
SEED, SCALE = PROJECT.config.seed, PROJECT.config.scale
NOTEBOOK_JOB = (
    "{PYTHON:q} workflow/scripts/run_notebook.py {input.notebook:q} {output.notebook:q} {log:q} "
    "{params.values:q}"
)


wildcard_constraints:
    study="[^/]+",
    paper="[^/]+",
    name="[^/]+",
    shard=r"\d+",
    shards=r"\d+",


def script(name, *modules):
    """A script with the library code that it imports, so that editing either reruns the job."""
    return code_of(f"workflow/scripts/{name}.py", *modules)


def notebook_code(name, *modules):
    return script("run_notebook") + code_of(f"notebooks/{name}.ipynb", *modules)


def study_file(wildcards):
    return str(PROJECT.study_files[wildcards.study])


def kind_of(study):
    return f"lifetest.simulation.kinds.{PROJECT.studies[study].file.kind}"


def notebook_values(**values):
    # Snakemake reads braces in a plain parameter as wildcards, so rules pass this in a function.
    return json.dumps(values | {"results": "results"})
