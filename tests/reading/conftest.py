import re
import shlex

import pytest


class Reader:
    """Reads text as the command does. Lines are divided by " / "."""

    def __init__(self, cli, write):
        self.cli, self.write = cli, write

    def path(self, text):
        return text if not isinstance(text, str) else self.write(text.replace(" / ", "\n") + "\n")

    def __call__(self, text, options=""):
        quick = ["--no-goodness", "--interval", "wald"]
        quick += [] if "--family" in options else ["--family", "weibull"]
        return self.cli.json("fit", self.path(text), *quick, *shlex.split(options))

    def refusal(self, text, options=""):
        return self.cli.error("fit", self.path(text), *shlex.split(options))

    def choices(self, text, options=""):
        """The sets of options that the refusal offers."""
        return re.findall(r"^  (--.*?)(?:  if .*)?$", self.refusal(text, options), re.MULTILINE)


@pytest.fixture
def read(cli, write):
    return Reader(cli, write)
