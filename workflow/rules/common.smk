"""Read the settings, validate the project, and define what the rules share."""

import os
import re
import sys

sys.path.insert(0, os.path.join(workflow.basedir, "workflow", "scripts"))

from checkout import ROOT, use_checkout

use_checkout()

from lifetest.errors import LifetestError
from lifetest.project.layout import Project
from locks import claim_build
from orphans import remove_orphans
from renderers import choose_renderer, describe_commit, renderer_version, report_sources
from settings import read_settings, snakemake_can_read
from stamps import Stamps

try:
    PROJECT = Project.load(read_settings(workflow.config_settings), read_data=workflow.is_main_process)
    RENDERER = choose_renderer(PROJECT.config.renderer)
    if workflow.is_main_process:
        claim_build()
except LifetestError as error:
    print(f"Error: {error}", file=sys.stderr)
    sys.exit(2)


if snakemake_can_read():

    configfile: "config/config.yaml"


config.update(PROJECT.config.model_dump())

SEED, SCALE = PROJECT.config.seed, PROJECT.config.scale
# Jobs on a cluster read this file again, and must leave the stamps as the build planned them.
STAMPS = Stamps(update=workflow.is_main_process)


def one_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


wildcard_constraints:
    study=one_of(PROJECT.studies),
    paper=one_of(PROJECT.papers),
    dataset=one_of(PROJECT.datasets),
