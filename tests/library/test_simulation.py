import json

import jsonschema
import numpy as np
import pandas as pd
import pytest
import yaml

from helpers import ROOT
from lifetest import LifetestError, simulate
from lifetest.simulation.measures import measures
from lifetest.simulation.run import merge_shards, run_shard, save_tallies
from lifetest.simulation.series import Key, Series
from lifetest.simulation.study import load_study
from lifetest.simulation.summary import summarise
from lifetest.simulation.tally import Tally
from write_schemas import FOLDER, MODELS

HEAD = "kind: estimation\nfamily: weibull\ntruth: {shape: 1.5, scale: 100}\nreplications: 12000\n"
ONE, OTHER = '  - {label: a, units: 9, scheme: "min(X5, 40)"}\n', "  - {label: b, units: 6}\n"


def by_measure(summary):
    return summary.set_index(["measure"])


def test_measures_match_exact_theory(write):
    """Under Type-II censoring the exponential MLE is a gamma variable."""
    text = "kind: estimation\nfamily: exponential\ntruth: {scale: 10}\nreplications: 4e4\n"
    summary = by_measure(simulate(write(text + "units: 8\nscheme: X4\nintervals: exact\n")))
    expected = {"mean": 10, "bias": 0, "sd": 5, "mean_se": 5, "mse": 25, "coverage": 0.95}
    expected |= {"failure_share": 0.5, "duration": 10 * sum(1 / k for k in range(5, 9))}
    for measure, value in expected.items():
        assert abs(summary.value[measure] - value) <= 4 * summary.mcse[measure] + 1e-12


def test_monte_carlo_errors_match_the_spread_of_repeated_studies():
    rng, results = np.random.default_rng(0), []
    for _ in range(600):
        tally = Tally()
        for block in range(3):
            tally.add(block, Series(Key("", "", "", "error"), rng.gamma(2, size=300) - 1.5))
        results.append(list(measures("error", tally).values()))
    values, errors = np.transpose(results)
    assert errors.mean(axis=1) == pytest.approx(values.std(axis=1), rel=0.1)


def test_replicates_without_an_mle_are_counted(write):
    summary = by_measure(simulate(write(HEAD + "scenarios:\n" + ONE)))
    lost = summary.value["no_mle"]
    assert abs(lost - 12000 * np.exp(-9 * 0.4**1.5)) < 4 * summary.mcse["no_mle"]
    assert set(summary.replications["coverage"]) == {12000 - lost}


def test_a_scenarios_numbers_depend_on_it_alone(write):
    def numbers(text, seed=1):
        summary = simulate(write(text, "s.yaml"), seed=seed)
        return summary.query("scenario == 'a' and method != 'amle'").value.tolist()

    alone = numbers(HEAD + "scenarios:\n" + ONE)
    assert numbers(HEAD + "methods: [mle, amle]\nscenarios:\n" + OTHER + ONE) == alone
    assert numbers(HEAD + "scenarios:\n" + ONE.replace("X5, 40", "40, X5, 77")) == alone
    assert numbers(HEAD + "scenarios:\n" + ONE, seed=2) != alone


def test_shards_and_cores_change_nothing(write, tmp_path):
    path = write(HEAD + "paper_replications: 100\nscenarios:\n" + ONE + OTHER, "s.yaml")
    study = load_study(path)
    whole = run_shard(study)
    for count in (2, 5):
        paths = [tmp_path / f"{shard}.json" for shard in range(count)]
        for shard, shard_path in enumerate(paths):
            save_tallies(shard_path, study, run_shard(study, shard, count))
        merged = merge_shards(study, paths[::-1])
        assert summarise(study, merged).to_csv() == summarise(study, whole).to_csv()
        assert all(merged[key].to_dict() == whole[key].to_dict() for key in whole)
    pd.testing.assert_frame_equal(
        simulate(path, cores=2), summarise(study, whole), check_exact=True
    )
    with pytest.raises(LifetestError, match="no shard has block"):
        merge_shards(study, paths[1:])
    with pytest.raises(LifetestError, match="is missing"):
        merge_shards(study, [*paths, tmp_path / "gone.json"])
    with pytest.raises(LifetestError, match="other settings"):
        merge_shards(load_study(path, seed=9), paths)


def test_bootstrap_intervals_cover_under_type_two(write):
    text = (
        HEAD.replace("12000", "300")
        + "units: 10\nscheme: X4\nintervals: bootstrap\nparameters: B10\nresamples: 199\n"
    )
    summary = by_measure(simulate(write(text)))
    assert summary.value["coverage"] == pytest.approx(0.95, abs=0.035)


def test_calibrated_predictions_cover_where_plug_in_ones_do_not(write):
    text = HEAD.replace("12000", "500").replace("estimation", "prediction")
    summary = simulate(
        write(text + "units: 20\nscheme: X6\nnext: 3\nintervals: [pivotal, calibrated]\n")
    )
    coverage = summary.query("measure == 'expected_coverage' and parameter == 'p=3'").set_index(
        "interval"
    )
    assert coverage.value["calibrated"] == pytest.approx(
        0.95, abs=3.5 * coverage.mcse["calibrated"]
    )
    assert coverage.value["pivotal"] < 0.88


def test_grids_and_values_as_people_type_them(write):
    grid = (
        "level: 90%\nscheme: min(X40%, 1/9)\ngrid:\n  units: [010, 2e1]\n  truth.shape: [1, 1/2]\n"
    )
    study = load_study(write(HEAD.replace("12000", "1e5") + grid))
    last = study.scenarios[-1]
    assert (study.replications, len(study.scenarios), study.scenarios[0].groups[0][0].units) == (
        100_000,
        4,
        10,
    )
    assert (last.level, last.model.shape, last.label) == (0.9, 0.5, "units = 20, shape = 0.5")
    assert last.groups[0][0].staircase.quotas == (8, 0)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scenarios: [{unit: 9}]", r"scenarios\[1\].unit: unknown key. Did you mean 'units'"),
        (
            "units: 9\ngrid: {truth.shap: [1]}",
            "unknown parameter 'shap'. Did you mean 'shape'",
        ),
        ("units: 9\nshape: 2", "Did you mean 'truth.shape'"),
        ("units: many", "units: expected a number"),
        ("units: 9.5", "units: expected a whole number"),
        ("scenarios: [{units: 9, scheme: X10}]", r"scenarios\[1\]: units, scheme: .* only 9"),
        ("scenarios: [{units: 9, scheme: min(X3, 5)}]", "needs quotes"),
        ("units: 9\nintervals: [walt]", "intervals: .* Did you mean 'wald'"),
        ("units: 9\nintervals: exact", "exponential family"),
        ("units: 9\nmethods: em", "methods: .*log-normal"),
        ("units: 9\nnext: 2", "next: has no use"),
        ("units: 9\nunits: 10", "given twice"),
        ("units: [9", "not valid YAML"),
        ("scenarios: [{units: 9}, {units: 9}]", "own label"),
        ("units: 1e9", "over the limit"),
        (f"grid: {{units: {list(range(1, 50))}, level: {[0.9] * 50}}}", "scenarios: 2,450 is over"),
        (
            "a: &a [1,1,1,1,1,1,1,1,1,1]\n"
            + "".join(
                f"{b}: &{b} [{', '.join(['*' + a] * 10)}]\n"
                for a, b in zip("abcdefg", "bcdefgh", strict=True)
            ),
            "over the limit",
        ),
    ],
    ids=range(17),
)
def test_bad_studies_name_the_file_and_the_field(write, text, message):
    with pytest.raises(LifetestError, match=f"bad.yaml: .*{message}"):
        load_study(write(HEAD + text, "bad.yaml"))


def test_schemas_are_in_step_and_accept_the_shipped_files():
    shipped = {"study": "studies/*", "data": "data/*", "paper": "papers/*", "config": "config"}
    shipped["family"] = "../src/lifetest/model/formulas/shipped/*"
    for name, model in MODELS.items():
        schema = json.loads((FOLDER / f"{name}.schema.json").read_text(encoding="utf-8"))
        assert schema == model.model_json_schema(), "run workflow/scripts/write_schemas.py"
        for path in (ROOT / "config").glob(f"{shipped[name]}.yaml"):
            jsonschema.validate(yaml.safe_load(path.read_text(encoding="utf-8")), schema)
