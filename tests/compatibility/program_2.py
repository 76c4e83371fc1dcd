"""This program was written for release 2. Its record rests on it, so change no call."""

import math
from pathlib import Path

import numpy as np
import pandas as pd

import lifetest as lt
from lifetest import checks, figures

PRIORS = {"shape": "gamma(shape=4, rate=2, low=0.3)", "scale": "lognormal(2, 1)"}
RAYLEIGH = {"cumulative_hazard": "exp(b) * x^2", "parameters": {"b": "real"}}
# The numbers are failures and the floats are times, in the order of docs/cli.md.
SCHEMES = {
    "complete": [10],
    "type2": [4],
    "type1": [5.0],
    "type1_hybrid": [4, 5.0],
    "type2_hybrid": [4, 5.0],
    "generalized_type1": [2, 4, 5.0],
    "generalized_type2": [4, 5.0, 8.0],
    "unified_type1": [2, 4, 5.0, 8.0],
    "unified_type2": [2, 4, 5.0, 8.0],
    "unified_type3": [2, 4, 5.0, 8.0, 12.0],
    "unified_type4": [2, 4, 6, 5.0, 8.0],
    "gc2018": [2, 4, 6, 5.0, 8.0, 12.0],
}


def objects():
    """Return one of everything that the public functions return, or that a paper's code uses."""
    made = fits() | paper_objects()
    return made | predictions(made["sample"]) | plans(made["model"])


def fits():
    design = lt.Design(16, "X10")
    sample = lt.observe(lt.read_sample("data/raw/failures.txt"), design)
    steps = lt.observe(lt.read_sample("data/raw/steps.txt"), lt.Design(20, 150))
    causes = lt.read_sample("data/raw/modes.csv", mode_column="cause")
    ovens = lt.read_sample("data/raw/ovens.csv", group_column="celsius")
    fitted = lt.fit(sample, "weibull", resamples=19)
    formula = lt.fit(sample, "generalized-exponential")
    bayes = lt.fit(sample, method="bayes", priors=PRIORS, loss="linex(2)", interval="hpd")
    palt = lt.fit_palt(lt.read_sample("data/raw/groups.csv"), use_group="use")
    alt = lt.fit_alt(ovens, "arrhenius", use=60)
    modes = lt.fit_modes(causes, mode_family={"surge": "exponential"})
    shared = lt.fit_modes(causes, shared="shape")
    return {
        "design": design,
        "scheme": design.scheme,
        "sample": sample,
        "causes": causes,
        "fit": fitted,
        "estimate": fitted.mean(),
        "goodness": fitted.goodness_of_fit(),
        "model": fitted.distribution,
        "formula_fit": formula,
        "formula_model": formula.distribution,
        "known_fit": lt.fit(sample, fix={"shape": 2}, sided="lower"),
        "bayes_fit": bayes,
        "bayes_estimate": bayes.reliability(5),
        "palt": palt,
        "shape_test": palt.common_shape(),
        "step_fit": lt.fit_palt(steps, change_time=100, step_model="tampered-hazard"),
        "alt": alt,
        "lack_of_fit": alt.lack_of_fit(),
        "modes": modes,
        "mode": modes.modes["wear"],
        "system": modes.system,
        "shared_modes": shared,
        "shared_mode": shared.modes["wear"],
        "posterior": lt.exponential_posterior(sample, prior_shape=2, prior_scale=30),
        "exact": lt.ExponentialMLE(lt.Design(10, "min(X5, 8)")),
        "no_estimate": refusal(lambda: lt.fit(lt.read_sample("data/raw/lives.txt"), "lomax")),
        "bad_input": refusal(lambda: lt.fit(sample, level=2)),
    }


def refusal(call):
    try:
        call()
    except lt.LifetestError as error:
        return error
    raise AssertionError("the call was not refused")


def predictions(sample):
    plain = lt.predict(sample, next=2, by=20, resamples=99)
    bayes = lt.predict(sample, method="bayes", priors=PRIORS, loss="absolute", by=20)
    return {
        "prediction": plain,
        "next_failure": plain.predictions[1],
        "count": plain.count,
        "bayes_prediction": bayes,
        "bayes_next_failure": bayes.predictions[0],
        "bayes_count": bayes.count,
        "forecast": lt.forecast(lt.read_sample("data/raw/fleet.csv"), ahead=6, resamples=99),
    }


def plans(model):
    outcomes = lt.Outcomes(lt.Design(removals=[2, 0, 3], scheme="min(X3, 12)"), model)
    search = lt.plan_test(model, budget=50, time_cost=1, unit_cost=6, quantile=0.1)
    allocation = lt.allocate(model, acceleration=3, units=12, scheme="12")
    changes = lt.best_change_time(model, acceleration=3, design=lt.Design(20, 12))
    removals = lt.choose_removals(model, units=8, failures=3)
    return {
        "outcomes": outcomes,
        "module": outcomes.modules[0],
        "expected": outcomes.expected,
        "search": search,
        "plan": search.best,
        "costs": search.costs,
        "allocation": allocation,
        "share": allocation.best["quantile"],
        "changes": changes,
        "change": changes.best["quantile"],
        "removals": removals,
        "removal_plan": removals.best,
        "demonstration": lt.demonstrate(0.9, at=100, units=10, family="weibull", fix={"shape": 2}),
        "criterion": checks.Criterion("quantile", 0.1),
        "future": checks.Future.of(model, 15.5, 6),
    }


def paper_objects():
    cell = checks.Cell("text", "Section 2", "Median", "6.93")
    band = checks.Band.exactly(10 * math.log(2))
    lt.write_starter("paper", "starter")
    return {
        "audit": lt.audit_paper("starter", scale=0.02),
        "context": checks.Context("brown", [cell], studies={}, tallies={}),
        "cell": cell,
        "band": band,
        "symbolic": checks.Symbolic("X5", matches=True),
        "alternative": checks.Alternative({cell.id: band}, free_choices=1),
        "formula": checks.Formula("Eq. 1", "a sum", 2.0, 2.5, "It is too small."),
        "exhibit": figures.Exhibit("table", "A table.", pd.DataFrame({"a": [1]})),
    }


def results(made):
    """Return what the program would print."""
    # A starter's content is free to change, so its audit gives only names.
    printed = {name: one for name, one in made.items() if name != "audit"}
    return {
        **{name: one.to_dict() for name, one in printed.items() if hasattr(one, "to_dict")},
        **attributes(made),
        **fit_results(made),
        **model_results(made),
        **paper_results(made),
        "summary": lt.simulate("config/studies/grid.yaml", seed=3, scale=2).to_dict("list"),
    }


def attributes(made):
    """Return the values of the documented attributes that hold numbers or labels."""
    names = {
        "design": "units size",
        "sample": "time count units failures survivors running stop_time",
        "causes": "modes",
        "fit": "loglik aic bic covariance maximum level",
        "formula_fit": "covariance maximum",
        "known_fit": "covariance aic",
        "bayes_fit": "covariance",
        "bayes_estimate": "estimate se lower upper median",
        "palt": "covariance bic",
        "step_fit": "covariance change_time failures_before",
        "alt": "covariance",
        "system": "covariance loglik aic",
        "shared_mode": "covariance",
        "goodness": "distance p_value resamples without_estimate",
        "shape_test": "statistic p_value",
        "lack_of_fit": "statistic p_value",
        "model": "mu sigma scale shape parameters",
        "formula_model": "parameters",
        "posterior": "shape scale estimate lower upper level",
        "no_estimate": "maximum",
        "next_failure": "p mlp bup cmp calibrated pivotal hdi shortest",
        "count": "time expected calibrated plug_in",
        "bayes_next_failure": "p estimate median credible hpd",
        "bayes_count": "time expected credible",
        "forecast": "at_risk ahead expected lower upper",
        "expected": "information duration failures",
        "plan": "units failures time information cost no_mle_probability",
        "costs": "budget time unit failure charge",
        "share": "accelerated_units share variance no_mle_probability",
        "change": "time variance expected_failures expected_duration no_mle_probability",
        "removals": "possible aim",
        "removal_plan": "removals information expected_duration",
        "demonstration": "reliability at units duration failures confidence",
        "cell": "id value rounding",
        "band": "value low high",
        "formula": "holds",
    }
    return {
        f"attributes of {label}": {name: getattr(made[label], name) for name in wanted.split()}
        for label, wanted in names.items()
    }


def dicts(estimates):
    return {name: estimate.to_dict() for name, estimate in estimates.items()}


def fit_results(made):
    sample, fitted, modes, causes = (made[name] for name in ("sample", "fit", "modes", "causes"))
    found = {}
    for name in ("fit", "formula_fit", "bayes_fit", "palt", "step_fit", "alt", "system"):
        found[f"lives of {name}"] = dicts(made[name].view("B10", "median", "R(8)", "h(8)"))
        found[f"distribution of {name}"] = made[name].distribution.quantile(0.3)
    for name in ("fit", "formula_fit", "palt", "step_fit", "alt"):
        found[f"band of {name}"] = made[name].probability_band(np.array([8.0, 120.0]))
    frame = pd.DataFrame({"time": [2, 3, 5, 7, 8, 9], "mode": list("aababb")})
    return found | {
        "moments": dicts(fitted.view("MTTF", "SD")),
        "letters": dicts(fitted.view("a", letters={"a": "rate^shape"})),
        "quantities": dicts(fitted.view(quantities={"cv": "SD / MTTF", "failed": "F(8)"})),
        "several lives": [one.to_dict() for one in fitted.quantile([0.1, 0.5])],
        "several times": [one.to_dict() for one in fitted.reliability([5, 10])],
        "covariances": [fitted.covariance_of("scale", "shape"), fitted.covariance_of("B10", "mu")],
        "bayes covariance": made["bayes_fit"].covariance_of("scale", "shape"),
        "distance": fitted.ks_distance(),
        "other interval": dicts(fitted.with_interval("likelihood").parameters),
        "frame": made["formula_fit"].to_frame()[["estimate", "se", "lower", "upper"]].to_dict(),
        "known bound": made["known_fit"].reliability(5).to_dict(),
        "under step stress": made["step_fit"].on_test.cdf([80, 120]),
        "at another stress": made["alt"].at(90).quantile(0.1),
        "stresses": list(made["alt"].levels),
        "common shape": made["alt"].common_shape().p_value,
        "share of a mode": modes.share("wear").to_dict(),
        "without a mode": modes.without("surge", "R(100)").to_dict(),
        "gain": modes.gain("surge").to_dict(),
        "one mode's sample": lt.fit(causes.of_mode("wear")).loglik,
        "modes in a frame": lt.fit_modes(frame, "exponential").system.loglik,
        "family as a dict": dicts(lt.fit(sample, RAYLEIGH, interval="wald-plain").parameters),
        "family as a path": dicts(lt.fit(sample, Path("families/lindley.yaml")).parameters),
        "errors": [isinstance(made["no_estimate"], c) for c in (lt.NoEstimateError, ValueError)],
    }


def model_results(made):
    model, formula, exact = made["model"], made["formula_model"], made["exact"]
    times = made["sample"].failure_times()
    designs = {
        "adaptive": lt.Design(removals=[1, 1, 1, 1, 0, 0, 0, 0, 0, 4], adaptive_time=5),
        "groups": lt.Design(removals=[3, *[0] * 8, 2], group_size=3),
        "timed": lt.Design(25, withdrawals="5: 2, 10: 25%, 16"),
    }
    outcomes = {
        name: lt.Outcomes(lt.Design(10, getattr(lt.schemes, name)(*numbers)), model)
        for name, numbers in SCHEMES.items()
    }
    guess = lt.Lifetime.from_parameters("weibull", {"k": 2, "c": 5}, {"k": "shape", "c": "rate"})
    return {
        **{
            f"observed {name}": lt.observe(times, design).to_frame().to_dict("list")
            for name, design in designs.items()
        },
        **{
            f"outcomes of {name}": [one.failure_pmf(), one.expected.duration, one.duration_cdf(6)]
            for name, one in outcomes.items()
        },
        "formula functions": [
            function([4, 9])
            for function in (formula.pdf, formula.cdf, formula.survival, formula.hazard)
        ],
        "lifetime in letters": guess.scale,
        "exact law": [exact.pdf(9, mean=10), exact.sf(9, mean=10), exact.quantile(0.3, 10)],
    }


def paper_results(made):
    model, future, prediction = made["model"], made["future"], made["prediction"]
    plots = {
        "pp": figures.pp_plot(made["fit"]),
        "posterior": figures.posterior_plot([made["bayes_fit"]]),
        "plan": figures.plan_plot({"B10": made["search"]}),
        "allocation": figures.allocation_plot(made["allocation"]),
        "change time": figures.change_time_plot(made["changes"]),
        "prediction": figures.prediction_plot(prediction, actual=[16.2], unit="Hours"),
    }
    return {
        "times": checks.TIMES,
        "supports": [checks.supports(made[name], made["cell"]) for name in ("band", "symbolic")],
        "scaled band": made["band"].times(2).value,
        "derivatives": checks.derivatives(lambda x, y: x**2 * y**3, [1, 2]),
        "measure": made["criterion"].measure(model, made["expected"].information),
        "future points": [future.median(2), future.mean(2)],
        "future limits": [
            limits(2, 0.9) for limits in (future.pivotal, future.highest_density, future.shortest)
        ],
        "table": figures.prediction_table(prediction)[["next", "CMP", "BUP"]].to_dict("list"),
        "plots": {name: type(figure).__name__ for name, figure in plots.items()},
    }
