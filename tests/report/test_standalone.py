import re
import shutil
import sys

import pytest

from helpers import ROOT
from lifetest import LifetestError, write_report, write_starter
from shown import words


def page(path, **options):
    text = write_report(path, "out/page.html", **options).read_text(encoding="utf-8")
    body = text.partition("<body>")[2]
    targets = re.findall(r'<(?:a|img|script|link)\b[^>]*?\s(?:href|src)="([^"]*)', text)
    assert all(target.startswith(("#", "data:image/svg+xml")) for target in targets), targets
    assert all(f'id="{target[1:]}"' in body for target in targets if target[0] == "#")
    return body


def test_a_paper_with_its_figures_data_sets_and_references(tmp_path):
    path = shutil.copytree(ROOT / "papers/palt", tmp_path / "my paper")
    body = page(path, run_code=True, scale=0.001)
    for part in (
        "Of 242 printed values",
        "The score for β",
        "insulating fluid",
        "no title page",
        "How the share π",
    ):
        assert part in words(body)
    assert body.count("<img") >= 5 and "./run" not in body


def test_a_study_and_data(write):
    write_starter("study", "mine")
    assert "2,000 replications" in page("mine.yaml") and "200 replications" in page(
        "mine.yaml", scale=0.1
    )
    body = words(page(write("Hours,Status\n4,F\n7,F\n9,F\n12,S\n12,S")))
    assert "5 units, 3 failures" in body and "time = 'Hours'" in body
    with pytest.raises(LifetestError, match="lifetest init data"):
        page(write("time,c\n4,0\n7,1"))


def test_unchecked_cells_are_shown_with_their_reason(tmp_path):
    write_starter("paper", "mine")
    with (tmp_path / "mine/published.csv").open("a") as file:
        file.write("4,r,Risk,0.3,r = 5,,,risk\n")
    text = words(page("mine", scale=0.05))
    assert "1 ? unchecked" in text and "unknown measure 'risk'" in text
    assert "F(t) = 1 - exp(-(t/theta)^alpha)" in text


def test_a_folders_prose_runs_nothing_and_reads_nothing(tmp_path):
    path, secret = (
        shutil.copytree(ROOT / "papers/nist", tmp_path / "theirs"),
        tmp_path / "secret.svg",
    )
    secret.write_text("hidden words")
    (path / "chapter.md").write_text(
        "*Fine* <script>x=1</script>\n\n```{=html}\n<script>x=2</script>\n```\n\n"
        f"{{{{< include {secret} >}}}}\n\n![]({secret})\n\n![](../results/../../secret.svg)"
    )
    text = write_report(path, "page.html").read_text(encoding="utf-8")
    assert "<em>Fine</em>" in text and "default-src 'none'" in text
    assert not re.search("<script|hidden words|aGlkZGVu", text)


def test_refusals(cli, monkeypatch):
    nist = ROOT / "papers/nist"
    assert "name an .html file" in cli.error("report", nist, "--output", "page.pdf")
    assert "for a paper's folder" in cli.error(
        "report", "a.csv", "--output", "a.html", "--run-code"
    )
    monkeypatch.setitem(sys.modules, "pypandoc", None)
    assert "lifetest[report]" in cli.error("report", nist, "--output", "page.html")
