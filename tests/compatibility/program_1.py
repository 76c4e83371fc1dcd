"""This program was written for release 1. Its record rests on it, so change no call."""

import numpy as np
import pandas as pd

import lifetest as lt


def objects():
    """Return one of everything that the public functions return."""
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
        "Family": lt.Family,
    }


def results(made):
    """Return what the program would print."""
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
    return {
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
