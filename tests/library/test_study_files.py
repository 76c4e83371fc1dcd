"""From a study file to scenarios, blocks and streams."""

import numpy as np
import pytest

from lifetest import LifetestError, simulate
from lifetest.simulation.run import blocks, run_study
from lifetest.simulation.study import load_study

USUAL = {"kind": "estimation", "family": "weibull", "truth": {"scale": 3, "shape": 2}}


@pytest.fixture
def load(study_file):
    def load_one(options=None, **settings):
        return load_study(study_file(**USUAL | {"replications": 500} | settings), **options or {})

    return load_one


def labels(study):
    return [scenario.label for scenario in study.scenarios]


def test_labels_name_what_differs(load):
    assert labels(load(units=5, scheme="X3")) == ["units = 5, scheme = X3"]
    assert labels(load(removals=[1, 2])) == ["scenario 1"]
    assert labels(load(units=5, scenarios=[{"truth": {"shape": "1/3"}}, {"level": 0.9}])) == [
        "shape = 0.333333",
        "level = 0.9, shape = 2",
    ]
    study = load(
        scenarios=[{"label": "a", "units": 4}, {"label": "b", "units": 6}], grid={"scale": [5, 7]}
    )
    assert labels(study) == ["a, scale = 5", "a, scale = 7", "b, scale = 5", "b, scale = 7"]
    design, model = study.scenarios[2].groups[0]
    assert (design.units, model.scale, model.shape) == pytest.approx((6, 5, 2))


def test_defaults_and_overrides(load):
    study = load(units=5, resamples=299, scenarios=[{"label": "a"}, {"units": 7, "resamples": 399}])
    assert [(s.groups[0][0].units, s.resamples) for s in study.scenarios] == [(5, 299), (7, 399)]
    plain = load(units=5)
    assert (plain.title, plain.seed, plain.scenarios[0].resamples) == ("study", 1, 199)
    assert load(units=5, title="Mine").title == "Mine"
    assert (load({"seed": 8}, units=5).seed, load({"seed": 8}, units=5, seed=0).seed) == (8, 0)
    assert load(units=5, seed=2**32 - 1).seed == 2**32 - 1


@pytest.mark.parametrize(
    ("stated", "scale", "run"), [(5000, 0.1, 500), (5000, 0.001, 100), (2, 0.1, 2), (40, 3, 120)]
)
def test_a_reduced_build_keeps_up_to_100_replications(load, stated, scale, run):
    assert load({"scale": scale}, units=5, replications=stated).replications == run


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"seed": -1}, "seed: must be from 0 to 4294967295"),
        ({"seed": 2**32}, "seed: must be from 0"),
        ({"replications": None}, "replications: this setting is missing"),
        ({"replications": 1}, "replications: must be 2 or more"),
        ({"paper_replications": 1}, "paper_replications: must be 2 or more"),
        ({"paper_replications": 1e9}, "replications: 1,000,000,000 is over"),
        ({"replications": 1e8, "units": 1e5}, "lifetimes to simulate"),
        (
            {"replications": 1e8, "intervals": "bootstrap", "resamples": 9999},
            "lifetimes to simulate",
        ),
        ({"grid": {"level": []}}, "grid: level: the list is empty"),
        ({"grid": {"units": [3]}, "scenarios": [{"units": 4}]}, "both here and in the grid"),
        ({"grid": {"scheme": ["X2", "X6"]}}, r"scenarios\[1\] with scheme = X6"),
        (
            {"grid": {"units": list(range(1, 502))}, "scenarios": [{}, {}]},
            "scenarios: 1,002 is over",
        ),
    ],
)
def test_bad_sizes_and_grids(load, settings, message):
    with pytest.raises(LifetestError, match=message):
        load(**{"units": 5} | settings)


def test_the_work_of_a_study_grows_with_what_it_asks_for(load):
    def work(**settings):
        return load(**{"units": 20, "scheme": "X10"} | settings).work

    assert work(replications=1500) == 3 * work()
    assert work(methods=["mle", "amle"]) == work(scheme="X20") == 2 * work()
    assert work() < work(intervals="likelihood") < work(intervals="bootstrap") / 10
    ahead = work(kind="prediction"), work(kind="prediction", next=5)
    assert work(kind="prediction", resamples=999) == ahead[0] < 3 * work()
    assert work() < ahead[0] < ahead[1] < work(kind="prediction", intervals="calibrated") / 10


@pytest.mark.parametrize(("units", "size"), [(100, 5000), (101, 1000), (8000, 250), (10**6, 2)])
def test_blocks_keep_their_sizes_or_stored_results_would_change(load, units, size):
    study = load(units=units, replications=2 * size + 1)
    assert blocks(study) == [(0, 0, size), (0, 1, size), (0, 2, 1)]


def test_streams_differ_with_whatever_shapes_the_data(load):
    grid = {"units": [4, 5], "scale": [3, 4], "shape": [2, 3], "family": ["weibull", "lognormal"]}
    draws = [
        scenario.stream(*key).random()
        for scenario in load(grid=grid).scenarios
        for key in np.ndindex(2, 2, 2)
    ]
    assert len(set(draws)) == 16 * 8


def test_progress_counts_every_replicate_and_repeated_names_count_once(load, study_file):
    steps = []
    run_study(load(grid={"units": [4, 5]}), progress=steps.append)
    assert steps == [500, 500]
    summary = simulate(study_file(**USUAL, units=5, replications=9, intervals=["wald", "wald"]))
    assert list(summary.parameter[summary.measure == "coverage"]) == ["scale", "shape"]
