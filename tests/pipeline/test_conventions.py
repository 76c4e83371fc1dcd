"""The workflow behaves as someone who knows Snakemake would expect."""

import json
import re

import pytest

from helpers import ROOT
from projects import build, rewrite, write_tiny_inputs

OWN_RULES = """
rule by_script:
    output: "results/mine/script.txt"
    script: "mine.py"

rule by_run:
    output: "results/mine/run.txt"
    run:
        open(output[0], "w").write(f"first, seed {config['seed']}")

rule temporary:
    output: temp("results/mine/temp.txt")
    shell: "echo first > {output}"

rule after_temporary:
    input: "results/mine/temp.txt"
    output: "results/mine/after.txt"
    shell: "cp {input} {output}"

checkpoint listing:
    output: "results/mine/list.txt"
    shell: "echo first > {output}"

rule item:
    output: "results/mine/item-{word}.txt"
    shell: "echo {wildcards.word} > {output}"

rule gathered:
    input: lambda w: f"results/mine/item-{open(checkpoints.listing.get().output[0]).read().strip()}.txt"
    output: "results/mine/gathered.txt"
    shell: "cat {input} > {output}"
"""  # noqa: E501


def test_a_users_own_rules_build_and_follow_an_edit(tiny):
    targets = [f"results/mine/{name}.txt" for name in ("script", "run", "after", "gathered")]
    with (tiny / "Snakefile").open("a") as snakefile:
        snakefile.write('\ninclude: "mine.smk"\n')
    rewrite(tiny / "config/config.yaml", "seed: 1", "seed: 010")
    for word in ("first", "second"):
        (tiny / "mine.smk").write_text(OWN_RULES.replace("first", word))
        (tiny / "mine.py").write_text(f"open(snakemake.output[0], 'w').write('{word}')")
        build(tiny, *targets)
        made = [(tiny / target).read_text().strip() for target in targets]
        assert made == [word, f"{word}, seed 10", word, word]
        assert not (tiny / "results/mine/temp.txt").exists()


@pytest.mark.parametrize("content", [b"", b"# caf\xe9\nscale: 1\n", "seed: 1".encode("utf-16")])
def test_settings_have_defaults_and_may_be_in_any_encoding(tiny, content):
    (tiny / "config/config.yaml").write_bytes(content)
    build(tiny, "-n")
    stamp = json.loads((tiny / "results/stamps/studies/smith.settings").read_text())["settings"]
    assert (stamp["seed"], stamp["scale"], stamp["auditor_trials"]) == (1, 1, 25)


def test_another_directory_holds_its_own_inputs_and_results(tiny):
    (other := tiny / "projects/other").mkdir(parents=True)
    assert "has no config/config.yaml" in build(tiny, "--directory", other, succeeds=False)
    rewrite(write_tiny_inputs(other) / "config/studies/own.yaml", "units: 10", "units: 77")
    dates = {path: path.stat().st_mtime_ns for path in tiny.glob("results/**/*")}
    build(tiny, "--directory", other)
    assert ",77," in (other / "results/studies/own/summary.csv").read_text()
    assert (other / "results/report/article.pdf").read_bytes().startswith(b"%PDF")
    assert dates == {path: path.stat().st_mtime_ns for path in tiny.glob("results/**/*")}


def test_the_only_lint_is_for_an_environment_in_each_rule(tiny):
    lints = re.findall(r"^    \* (.*):", build(tiny, "--lint", succeeds=False), re.MULTILINE)
    assert set(lints) == {"Specify a conda environment or container for each rule."}


def test_the_workflow_imports_nothing_from_snakemake_but_its_utilities():
    files = [ROOT / "Snakefile", *ROOT.glob("workflow/rules/*"), *ROOT.glob("workflow/*/*.py")]
    text = "\n".join(file.read_text(encoding="utf-8") for file in files)
    assert set(re.findall(r"(?:from|import) (snakemake\S*)", text)) == {"snakemake.utils"}
