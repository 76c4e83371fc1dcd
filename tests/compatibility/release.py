"""What a release offers to programs: its names, flags and results.

`python tests/compatibility/release.py FOLDER` records them from the installed lifetest. Do that
once for each release, with that release installed, and never edit the record.
"""

import inspect
import json
import os
import shlex
import sys
from pathlib import Path

import numpy as np
from click.testing import CliRunner

import lifetest as lt
from lifetest.cli.main import main
from lifetest.model.families import Family


def flags():
    return {
        name: {
            flag: {"values": option.nargs, "choices": list(getattr(option.type, "choices", []))}
            for option in command.params
            for flag in option.opts + option.secondary_opts
        }
        for name, command in main.commands.items()
    }


def command_json(line):
    result = CliRunner().invoke(main, [*shlex.split(line), "--json"], catch_exceptions=False)
    assert result.exit_code == 0, result.output
    return json.loads(result.stdout)


def objects():
    """One of everything that the public functions return."""
    sample = lt.read_sample("data/raw/locomotive.csv")
    design = lt.Design(96, "min(X25, 135)")
    fitted = lt.fit(sample, "loglogistic", resamples=19)
    palt = lt.fit_palt(lt.read_sample("data/raw/insulating-fluid.csv"), "30kV")
    prediction = lt.predict(sample, next=2, by=160, resamples=199)
    outcomes = lt.Outcomes(design, fitted.distribution)
    guess = lt.Lifetime.from_parameters("weibull", {"shape": 2, "scale": 100})
    search = lt.plan_test(guess, budget=300, time_cost=2, unit_cost=10)
    allocation = lt.allocate(guess, acceleration=3, units=20, scheme="50")
    return {
        "sample": sample,
        "observed": lt.observe(sample, design, recensor=True),
        "design": design,
        "scheme": lt.latest(lt.X(3), lt.earliest(lt.X(9), 2.5)),
        "fit": fitted,
        "estimate": fitted.quantile(0.1),
        "goodness": fitted.goodness_of_fit(),
        "model": fitted.distribution,
        "palt": palt,
        "shape_test": palt.common_shape(),
        "posterior": lt.exponential_posterior(sample, 2, 300),
        "exact": lt.ExponentialMLE(design),
        "prediction": prediction,
        "next_failure": prediction.predictions[1],
        "count": prediction.count,
        "outcomes": outcomes,
        "module": outcomes.modules[0],
        "expected": outcomes.expected,
        "search": search,
        "plan": search.best,
        "allocation": allocation,
        "share": allocation.best["quantile"],
    }


def signature(function):
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # an exception class
        return []
    return [
        [p.name, p.kind.name, "required" if p.default is p.empty else repr(p.default)]
        for p in parameters
    ]


def signatures(made):
    """The parameters of everything callable, and None for a plain attribute."""
    found = {name: getattr(lt, name) for name in lt.__all__}
    found |= {f"schemes.{name}": function for name, function in lt.schemes.NAMED.items()}
    for label, value in (made | {"Family": Family}).items():
        found |= {f"{label}.{name}": getattr(value, name) for name in dir(value) if name[0] != "_"}
    return {name: signature(value) if callable(value) else None for name, value in found.items()}


def results(made):
    """What a program would print."""
    import pandas as pd

    sample, fitted, model, outcomes = (made[k] for k in ("sample", "fit", "model", "outcomes"))
    frame = pd.DataFrame(
        {"Time": [410, 655, 1000], "status": [True, True, False], "count": [1, 2, 9]}
    )
    data = {
        "frame": frame,
        "own frame": sample.to_frame(),
        "scipy": sample.to_scipy(),
        "list": [3.1, 4.0, 9.9],
        "series": pd.Series([3.1, 4.0, 9.9]),
        "intervals": lt.Sample([0, 100, 200], end=[100, 200, float("inf")]),
        "observed": made["observed"],
    }
    values = {
        **{f"fit of {name}": lt.fit(one).to_dict() for name, one in data.items()},
        **{name: one.to_dict() for name, one in made.items() if hasattr(one, "to_dict")},
        "view": {name: one.estimate for name, one in fitted.view("alpha", "lambda").items()},
        "other view": {name: one.estimate for name, one in fitted.view("alpha", "beta").items()},
        "reliability": fitted.reliability(100).to_dict(),
        "band": fitted.probability_band(np.array([50.0, 100.0])),
        "frame": fitted.to_frame()[["estimate", "se", "lower", "upper"]].to_dict(),
        "functions": [f(90) for f in (model.pdf, model.cdf, model.survival, model.hazard)],
        "round trip": lt.Lifetime.from_scipy(model.to_scipy()).quantile(0.3),
        "exact": [made["exact"].sf(350, mean=300), *made["exact"].limits(350, 0.9)],
        "outcome law": [outcomes.duration_cdf(110), outcomes.joint_cdf([130] * 25)],
        "stop": made["scheme"].stop_time(np.arange(1.0, 11) / 4),
        "parsed": str(lt.parse_scheme("min(X40%, 1/4)", 20)),
        "summary": lt.simulate("config/studies/accelerated.yaml", seed=3).to_dict("list"),
    }
    return json.loads(json.dumps(values, default=lambda array: array.tolist()))


def command_lines(folder):
    return (folder / "commands.txt").read_text().splitlines()


if __name__ == "__main__":
    folder = Path(sys.argv[1]).resolve()
    os.chdir(folder / "project")
    made = objects()
    record = {
        "flags": flags(),
        "signatures": signatures(made),
        "results": results(made),
        "commands": {line: command_json(line) for line in command_lines(folder)},
    }
    for name, content in record.items():
        lines = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in content.items())
        (folder / f"{name}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
