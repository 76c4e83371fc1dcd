"""The words that people use for what happened to a unit."""

import unicodedata
from typing import Any

from lifetest.model.batch import Kind

STATUSES = [kind.name.lower() for kind in Kind]
WORDS = {
    word: kind
    for kind, words in {
        Kind.FAILED: "f,fail,failed,failure,fails,event,exact,dead,died,death,observed,uncensored",
        Kind.CENSORED: "s,c,r,rc,+,censored,censor,cens,right,right censored,r censored,suspended,"
        "suspension,suspend,susp,survived,survivor,surviving,running,still running,working,alive,"
        "unfailed,not failed,no failure,runout,run out",
        Kind.LEFT: "l,lc,left,left censored,l censored",
        Kind.INTERVAL: "i,ic,interval,interval censored,i censored",
    }.items()
    for word in words.split(",")
}


def code(cell: Any) -> str:
    """One spelling for "Right-censored" and "right censored", or "1.0" and "1"."""
    text = unicodedata.normalize("NFKC", str(cell)).strip().casefold().removesuffix(".")
    try:
        return f"{float(text.replace(',', '.')):.15g}"
    except ValueError:
        return " ".join(text.replace("-", " ").replace("_", " ").split())
