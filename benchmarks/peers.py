"""Each peer's fit of one sample, as (mu, sigma)."""

import shutil
import subprocess
import tempfile
from pathlib import Path

import lifelines
import numpy as np
import pandas as pd
import surpyval
from scipy import stats


def fit_scipy(family, time, failed):
    law = {"loglogistic": stats.fisk, "lognormal": stats.lognorm, "weibull": stats.weibull_min}
    shape, _, scale = law[family].fit(stats.CensoredData.right_censored(time, ~failed), floc=0)
    return np.log(scale), shape if family == "lognormal" else 1 / shape


def fit_lifelines(family, time, failed):
    name = {"loglogistic": "LogLogistic", "lognormal": "LogNormal", "weibull": "Weibull"}[family]
    first, second = getattr(lifelines, f"{name}Fitter")().fit(time, failed).params_
    return (first, second) if family == "lognormal" else (np.log(first), 1 / second)


def fit_surpyval(family, time, failed):
    name = {"loglogistic": "LogLogistic", "lognormal": "LogNormal", "weibull": "Weibull"}[family]
    first, second = getattr(surpyval, name).fit(x=time, c=(~failed).astype(int)).params
    return (first, second) if family == "lognormal" else (np.log(first), 1 / second)


PYTHON_PEERS = {"scipy": fit_scipy, "lifelines": fit_lifelines, "surpyval": fit_surpyval}


def run_r(family, samples, script="survreg.R"):
    """{name: (seconds for one fit, estimates)}; empty where R or its survival package is absent."""
    if not shutil.which("Rscript"):
        return {}
    if subprocess.run(["Rscript", "-e", "library(survival)"], capture_output=True).returncode:
        return {}
    frames = (
        pd.DataFrame({"sample": index, "time": time, "failed": failed.astype(int)})
        for index, (time, failed) in enumerate(samples)
    )
    with tempfile.TemporaryDirectory() as folder:
        pd.concat(frames).to_csv(path := Path(folder, "samples.csv"), index=False)
        command = ["Rscript", Path(__file__).with_name(script), path, family]
        output = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    lines = map(str.split, output.splitlines())
    return {name: (float(t), np.array(rest, float).reshape(-1, 2)) for name, t, *rest in lines}
