"""The distribution function, written out in the letters that a user chose.

Papers give alpha, beta and lambda many meanings, so no result names them without this.
"""

from collections.abc import Iterable

from lifetest.model.families import Family

# For each pair of names: z = (log t - mu) / sigma, and exp(z).
_ARGUMENTS = {
    ("alpha", "beta"): ("beta log(alpha t)", "(alpha t)^beta"),
    ("alpha", "lambda"): ("alpha log t + log lambda", "lambda t^alpha"),
    ("mu", "sigma"): ("(log t - mu)/sigma", "exp((log t - mu)/sigma)"),
    ("scale", "shape"): ("shape log(t/scale)", "(t/scale)^shape"),
}
_FORMS = {
    "loglogistic": "{u} / (1 + {u})",
    "lognormal": "Phi({z})",
    "weibull": "1 - exp(-{u})",
    "exponential": "1 - exp(-{u})",
}


def distribution_function(family: Family, names: Iterable[str]) -> str:
    """In every notation that has one of the names."""
    left, forms = set(names), []
    for pair, (z, u) in _ARGUMENTS.items():
        if left & set(pair) and (pair != ("alpha", "beta") or "beta" in left):
            left -= set(pair)
            if family.fixed_sigma:
                u = {"mu": "t exp(-mu)", "scale": "t/scale"}.get(pair[0], u)
            forms.append(_FORMS.get(family.name, "P(Z <= {z})").format(z=z, u=u))
    return " = ".join(["F(t)", *forms])
