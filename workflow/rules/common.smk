"""Validation, locking, and the helpers that the rules share."""

import json
import os
import re
import shlex
import sys
from pathlib import Path

sys.path.insert(0, os.path.join(workflow.basedir, "workflow", "scripts"))

from checkout import use_checkout

use_checkout()

from by_content import build_by_content
from dependencies import code_of
from locks import claim_build
from renderers import choose_renderer, describe_commit, renderer_version
from settings import read_settings
from unchanged import sources

from lifetest.errors import LifetestError
from lifetest.project.layout import Project

SOURCES = sources() if os.environ.pop("LIFETEST_PLAIN", "") else ""
try:
    config = read_settings(workflow.config_settings)
    PROJECT = Project.load(config, read_data=workflow.is_main_process)
    RENDERER = choose_renderer(PROJECT.config.renderer)
    if workflow.is_main_process:
        claim_build()
    NAMES = {"study": PROJECT.studies, "dataset": PROJECT.datasets, "paper": PROJECT.papers}
    build_by_content(workflow, NAMES, SOURCES)
except LifetestError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)

SEED, SCALE = PROJECT.config.seed, PROJECT.config.scale
EXHIBITS = [name for name, paper in PROJECT.papers.items() if paper.has_exhibits]

# In a rule, `job NAME ...` runs that script by this interpreter, and `logged FILE` copies its
# messages to a log. The rules' own text, which is in the receipts, then names no machine.
shell.prefix(
    "set -euo pipefail; "
    f'job() {{{{ {shlex.quote(sys.executable)} -S workflow/scripts/fork_client.py "$@"; }}}}; '
    'logged() {{ exec 2> >(tee "$1" >&2); }}; '
)
NOTEBOOK_JOB = "job run_notebook {input.notebook:q} {output.notebook:q} {log:q} {params.values:q}"


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    study=one_of(PROJECT.studies),
    paper=one_of(PROJECT.papers),
    dataset=one_of(PROJECT.datasets),
    name="[^/]+",
    shard=r"\d+",
    shards=r"\d+",


def script(name, *modules):
    """A script with the library code that it imports, so that editing either reruns the job."""
    return code_of(f"workflow/scripts/{name}.py", *modules)


def notebook_code(name, *modules):
    return script("run_notebook") + code_of(f"notebooks/{name}.ipynb", *modules)


def study_file(wildcards):
    return str(PROJECT.studies[wildcards.study].path)


def study_inputs(wildcards):
    return list(map(str, PROJECT.studies[wildcards.study].inputs))


def paper_code(wildcards):
    paths = PROJECT.papers[wildcards.paper].code_and_data()
    return [file for path in paths if path.suffix == ".py" for file in code_of(str(path))]


def worked_inputs(name):
    paper = PROJECT.papers[name]
    studies = (path for study in paper.studies.values() for path in study.inputs)
    return [*paper.code_and_data(), *studies, *filter(Path.exists, [paper.published])]


def kind_of(study):
    return f"lifetest.simulation.kinds.{PROJECT.studies[study].file.kind}"


def kinds_of(studies):
    return sorted({kind_of(study) for study in studies})


def notebook_values(**values):
    # Snakemake reads braces in a plain parameter as wildcards, so rules pass this in a function.
    return json.dumps(values | {"results": "results"})


def shard_files(wildcards):
    count = PROJECT.shards(wildcards.study)
    return [f"results/shards/{wildcards.study}/{i}-of-{count}.json" for i in range(count) if count > 1]


def study_files_of(wildcards):
    return {name: str(PROJECT.studies[name].path) for name in PROJECT.studies_of(wildcards.paper)}


def report_sources():
    """Any file in reports/ may be included or shown, but for what Quarto and editors leave there."""
    made = ("_output", "_freeze", "site_libs", "index_files", "index.html", "index.pdf", "index.typ", "index.quarto_ipynb")
    return sorted(
        str(path)
        for path in Path("reports").rglob("*")
        if path.is_file() and path.parts[1] not in made and not path.name.endswith("~")
        if not any(part.startswith((".", "#")) for part in path.parts)
    )
