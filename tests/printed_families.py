"""Distribution functions in the form in which the field's papers print them.

Each has its formula, true values, and any keys that differ from the usual: the formula is a `cdf`,
and every parameter is positive.
"""

import re

import mpmath

E, W = "(1 - exp(-b*t))", "(1 - exp(-(t/b)^c))"
LINDLEY = "(1 - (1 + b*t/(b + 1))*exp(-b*t))"
SURVIVAL, UNIT = {"form": "survival"}, {"support": [0, 1]}
SIGNED = {"ranges": {"a": [-1, 1]}}
A, AB, ABC, B = {"a": 1.5}, {"a": 2.5, "b": 1.2}, {"a": 2.5, "b": 1.2, "c": 1.6}, {"b": 1.2}
BC = {"b": 1.2, "c": 1.6}

PRINTED = {
    "alpha-power exponential": (f"(a^{E} - 1)/(a - 1)", AB, {}),
    "alpha-power Weibull": (f"(a^{W} - 1)/(a - 1)", ABC | {"a": 0.3}, {}),
    "alpha-power inverse Weibull": ("(a^(exp(-b*t^(-c))) - 1)/(a - 1)", ABC | {"c": 3}, {}),
    "alpha-power Lindley": (f"(a^{LINDLEY} - 1)/(a - 1)", AB, {}),
    "alpha-power, by survival": ("a/(a - 1)*(1 - a^(-exp(-b*t)))", AB, SURVIVAL),
    "Marshall-Olkin exponential": (f"{E}/(1 - (1 - a)*exp(-b*t))", AB, {}),
    "Marshall-Olkin Weibull": ("a*exp(-(t/b)^c)/(1 - (1 - a)*exp(-(t/b)^c))", ABC, SURVIVAL),
    "Marshall-Olkin Lindley": (f"{LINDLEY}/(a + (1 - a)*{LINDLEY})", AB, {}),
    "sine exponential": (f"sin(pi/2*{E})", B, {}),
    "sine Weibull": (f"sin(pi/2*{W})", BC, {}),
    "sine inverse Rayleigh": ("sin(pi/2*exp(-b/t^2))", B, {}),
    "cosine Weibull": (f"1 - cos(pi/2*{W})", BC, {}),
    "tangent Weibull": (f"tan(pi/4*{W})", BC, {}),
    "arctangent exponential": (f"4/pi*atan({E})", B, {}),
    "arcsine Weibull": (f"2/pi*asin({W})", BC, {}),
    "DUS exponential": (f"(exp({E}) - 1)/(e - 1)", B, {}),
    "DUS Lomax": ("(exp(1 - (1 + b*t)^(-a)) - 1)/(e - 1)", AB | {"a": 3.5}, {}),
    "power DUS exponential": (f"((exp({E}) - 1)/(e - 1))^a", AB, {}),
    "Kavya-Manoharan exponential": (f"e/(e - 1)*(1 - exp(-{E}))", B, {}),
    "Kavya-Manoharan Weibull": (f"e/(e - 1)*(1 - exp(-{W}))", BC, {}),
    "transmuted exponential": (f"(1 + a)*{E} - a*{E}^2", AB | {"a": 0.5}, SIGNED),
    "transmuted Weibull": (f"{W}*(1 + a*exp(-(t/b)^c))", ABC | {"a": -0.5}, SIGNED),
    "transmuted Rayleigh": ("(1 - exp(-b*t^2))*(1 + a*exp(-b*t^2))", AB | {"a": 0.6}, SIGNED),
    "Topp-Leone": ("t^a*(2 - t)^a", A, UNIT),
    "Topp-Leone exponential": (f"(1 - (1 - {E})^2)^a", AB, {}),
    "Topp-Leone Lomax": ("(1 - (1 + b*t)^(-2*c))^a", ABC | {"c": 2}, {}),
    "inverted Topp-Leone": ("1 - (1 + 2*t)^a/(1 + t)^(2*a)", {"a": 3.5}, {}),
    "Maxwell": ("erf(t/a/sqrt(2)) - sqrt(2/pi)*t/a*exp(-t^2/(2*a^2))", A, {}),
    "Maxwell, by gamma": ("gammainc(3/2, t^2/a)", A, {}),
    "inverse Maxwell": ("1 - erf(1/(t*sqrt(a))) + 2/(t*sqrt(pi*a))*exp(-1/(a*t^2))", A, {}),
    "half-normal": ("2*Phi(t/a) - 1", A, {}),
    "weighted exponential": ("((a + 1)*exp(-b*t) - exp(-(a + 1)*b*t))/a", AB, SURVIVAL),
    "length-biased exponential": ("1 - (1 + t/b)*exp(-t/b)", B, {}),
    "length-biased Lomax": (
        "1 - (1 + t/b)^(-a)*(1 + a*t/b)",
        AB | {"a": 4.5},
        {"ranges": {"a": [1, "inf"]}},
    ),
    "Lindley": ("1 - (1 + b + b*t)/(1 + b)*exp(-b*t)", B, {}),
    "exponentiated Lindley": (f"{LINDLEY}^a", AB, {}),
    "inverse Lindley": ("(1 + b/((1 + b)*t^c))*exp(-b/t^c)", BC | {"c": 3}, {}),
    "xgamma": ("1 - (1 + b + b*t + b^2*t^2/2)/(1 + b)*exp(-b*t)", B, {}),
    "Bilal": ("1 - exp(-2*t/b)*(3 - 2*exp(-t/b))", B, {}),
    "half-logistic": ("(1 - exp(-t/b))/(1 + exp(-t/b))", B, {}),
    "Nadarajah-Haghighi": ("1 - exp(1 - (1 + b*t)^a)", AB | {"a": 0.7}, {}),
    "exponential-logarithmic": (
        "1 - log(1 - (1 - a)*exp(-b*t))/log(a)",
        AB | {"a": 0.1},
        {"ranges": {"a": [0, 1]}},
    ),
    "exponential-Poisson": ("(exp(a*exp(-b*t)) - exp(a))/(1 - exp(a))", AB, {}),
    "Muth": ("1 - exp(a*t - (exp(a*t) - 1)/a)", {"a": 0.6}, {"ranges": {"a": [0, 1]}}),
    "exponentiated Maxwell": ("(erf(t/b) - 2/sqrt(pi)*t/b*exp(-t^2/b^2))^a", AB | {"a": 0.4}, {}),
    "exponentiated Bilal": ("(1 - exp(-2*t/b)*(3 - 2*exp(-t/b)))^a", AB, {}),
    "exponentiated length-biased": ("(1 - (1 + t/b)*exp(-t/b))^a", AB | {"a": 0.4}, {}),
    "exponentiated Teissier": ("(1 - exp(b*t - exp(b*t) + 1))^a", AB, {}),
    "exponentiated secant": (f"(1/cos(pi/3*{E}) - 1)^a", AB, {}),
    "Lehmann arctangent": (f"1 - (1 - 4/pi*atan({E}))^a", AB | {"a": 0.4}, {}),
    "Lehmann sine": (f"1 - (1 - sin(pi/2*{E}))^a", AB, {}),
    "Lehmann tangent": (f"1 - (1 - tan(pi/4*{E}))^a", AB, {}),
    "odd log-logistic DUS": (f"1/(1 + ((e - exp({E}))/(exp({E}) - 1))^a)", AB, {}),
    "Kumaraswamy": ("1 - (1 - t^a)^b", AB, UNIT),
    "unit Weibull": ("exp(-a*(-log(t))^b)", AB, UNIT),
    "unit Gompertz": ("exp(-a*(t^(-b) - 1))", AB | {"a": 0.5}, UNIT),
    "unit Lindley": ("1 - (1 - b*t/((1 + b)*(t - 1)))*exp(-b*t/(1 - t))", B, UNIT),
    "unit Burr XII": ("(1 + (-log(t))^b)^(-a)", AB | {"b": 3}, UNIT),
    "unit half-normal": ("2*Phi(t/(a*(1 - t))) - 1", A, UNIT),
}

_FUNCTIONS = {
    **vars(mpmath),
    "Phi": mpmath.ncdf,
    "gammainc": lambda a, x: mpmath.gammainc(a, 0, x, regularized=True),
}


def spec_of(name):
    text, truth, keys = PRINTED[name]
    ranges = dict.fromkeys(truth, "positive") | keys.get("ranges", {})
    support = {"support": keys["support"]} if "support" in keys else {}
    return {"name": name, keys.get("form", "cdf"): text, "parameters": ranges, **support}


def exact_cdf(name):
    """The formula as it stands, in mpmath's arithmetic: a function of t and the parameters."""
    text, truth, keys = PRINTED[name]
    text = re.sub(r"\b(\d+)\b", r"mpf(\1)", text).replace("^", "**")
    text = f"1 - ({text})" if keys.get("form") == "survival" else text
    return eval(f"lambda t, {', '.join(truth)}: {text}", dict(_FUNCTIONS))
