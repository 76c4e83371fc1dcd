"""A study's default size, its notes on idle settings, and when it uses other processes."""

import json

import pytest

from lifetest import LifetestError
from lifetest.simulation.run import blocks, run_shard, run_study
from lifetest.simulation.study import load_study

USUAL = {"kind": "estimation", "family": "weibull", "truth": {"scale": 3, "shape": 2}, "units": 5}


@pytest.mark.parametrize(
    ("place", "mark", "sized"),
    [
        ("studies", "published.csv", True),
        ("studies", "paper.yaml", True),
        ("studies", "notes.txt", False),
        ("drafts", "paper.yaml", False),
        ("work", "paper.yaml", False),
    ],
)
def test_only_a_papers_study_has_a_default_size(tmp_path, place, mark, sized):
    (tmp_path / mark).touch()
    (tmp_path / place).mkdir()
    (path := tmp_path / place / "a.yaml").write_text(json.dumps(USUAL))
    if sized:
        assert load_study(path).replications == 100_000
    else:
        with pytest.raises(LifetestError, match="replications: this setting is missing"):
            load_study(path)


@pytest.mark.parametrize(
    ("units", "times"), [(499, 100), (500, 100), (501, 99), (1000, 50), (4500, 11), (6000, 10)]
)
def test_the_default_size_is_10_to_100_times_the_papers_by_the_work(study_file, units, times):
    study = load_study(study_file(**USUAL | {"units": units, "paper_replications": 1000}))
    assert study.work == study.replications * units
    assert study.replications == 1000 * times


IDLE_RESAMPLES = "resamples has no effect: no interval is bootstrapped."


@pytest.mark.parametrize(
    ("settings", "notes"),
    [
        ({"seed": 3, "level": 0.9}, []),
        ({"resamples": 99}, [IDLE_RESAMPLES]),
        ({"resamples": 99, "intervals": "bootstrap"}, []),
        ({"resamples": 99, "scenarios": [{"label": "a"}, {"intervals": "bootstrap"}]}, []),
        ({"scenarios": [{"resamples": 99}, {"intervals": "bootstrap"}]}, [IDLE_RESAMPLES]),
        ({"kind": "prediction", "scheme": "X3", "resamples": 99, "intervals": "calibrated"}, []),
        ({"intervals": []}, []),
        ({"intervals": [], "level": 0.9}, ["level has no effect: there are no intervals."]),
        (
            {"kind": "planning", "scheme": "X3", "seed": 0, "paper_replications": 5},
            [
                f"{name} has no effect: a planning study is exact."
                for name in ("replications", "paper_replications", "seed")
            ],
        ),
    ],
)
def test_settings_that_change_nothing(study_file, settings, notes):
    assert load_study(study_file(**USUAL | {"replications": 9} | settings)).notes == notes


def test_too_few_resamples_are_noted_once(study_file):
    settings = {"replications": 9, "resamples": 19, "intervals": "bootstrap"}
    (note,) = load_study(study_file(**USUAL | settings, grid={"scale": [1, 2]})).notes
    assert note.startswith("No interval, for ")


@pytest.mark.parametrize(
    ("settings", "options", "noted"),
    [
        ({}, ["--seed", 7], False),
        ({"seed": 7}, ["--seed", 7], False),
        ({"seed": 3}, ["--seed", 7], True),
        ({"seed": 9}, ["--seed", 7], True),
        ({"seed": 3}, [], False),
        ({"kind": "planning"}, ["--seed", 7], True),
        ({"kind": "planning"}, [], False),
        ({"kind": "prediction"}, ["--seed", 7], False),
    ],
)
def test_a_seed_that_is_not_used_gets_a_note(cli, study_file, settings, options, noted):
    path = study_file(**USUAL | {"scheme": "X4", "replications": 4} | settings)
    notes = cli.json("simulate", path, *options)["notes"]
    assert any(note.startswith("--seed has no effect") for note in notes) == noted


@pytest.mark.parametrize("seed", [1.5, -1, 2**32])
def test_a_seed_from_python_is_checked_too(study_file, seed):
    with pytest.raises(LifetestError, match="seed: must be from 0"):
        load_study(study_file(**USUAL, replications=9), seed=seed)


class Pool:
    """Runs its jobs in this process, and keeps their numbers."""

    jobs = None

    def map(self, function, jobs):
        self.jobs = list(jobs)
        return map(function, self.jobs)


@pytest.mark.parametrize(
    ("work", "cores", "scenarios", "jobs"),
    [(4_999_999, 2, 3, 0), (5e6, 2, 3, 3), (6e6, 2, 17, 16), (6e6, 1, 3, 0)],
)
def test_a_shared_pool_gets_only_large_studies(
    study_file, monkeypatch, work, cores, scenarios, jobs
):
    grid = {"scale": list(range(1, scenarios + 1))}
    study = load_study(study_file(**USUAL, replications=4, grid=grid))
    monkeypatch.setattr(type(study), "work", work)
    pool, steps = Pool(), []
    tallies = run_study(study, cores, steps.append, pool)
    assert (pool.jobs or []) == list(range(jobs))
    assert sum(steps) == 4 * scenarios == 4 * len(blocks(study))
    assert {key: one.moments() for key, one in tallies.items()} == {
        key: one.moments() for key, one in run_shard(study).items()
    }
