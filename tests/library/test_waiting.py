import io
import logging
import sys
import time

import lifetest as lt
from lifetest.cli import waiting
from lifetest.cli.output import emit


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_shows_the_step_at_hand_and_then_the_warnings(monkeypatch):
    monkeypatch.setattr(waiting, "DELAY", 0.01)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with waiting.status_line():
        lt.fit([410, 655, 780], interval="likelihood").view("B10")
        for _ in range(600):
            if "Weibull: likelihood limits for B10 [" in terminal.getvalue():
                break
            time.sleep(0.05)
        emit("The result", warnings=["a doubt"])
    line, _, after = terminal.getvalue().rpartition("\r")
    assert "Weibull: likelihood limits for B10 [" in line
    assert "Warning: a doubt" in after and not logging.getLogger("lifetest").handlers


def test_a_pipe_gets_no_status_line(monkeypatch):
    monkeypatch.setattr(sys, "stderr", io.StringIO())
    with waiting.status_line():
        assert not logging.getLogger("lifetest").handlers
