"""What is read from a paper's folder before anything is simulated."""

from contextlib import contextmanager

import pytest

from lifetest import LifetestError, audit_paper
from lifetest.audit.folder import read_folder
from lifetest.audit.paper import Paper
from lifetest.simulation.study import load_study

HEAD = "table,row,column,published,measure,study,analysis,parameter\n"
STUDY = {"kind": "estimation", "family": "exponential", "truth": {"scale": 10}, "units": 5}
SMALL = STUDY | {"paper_replications": 20, "replications": 200}
CELL = HEAD + "1,r,c,10,mean"
ANALYSIS = {"analyses": {"a": {"file": "t.txt", "family": "exponential"}}}


def sized(folder, enlarge, **sizes):
    path = folder(published_csv=CELL, studies__main_yaml=STUDY | sizes)
    paper = Paper.read(path, {"main": load_study(path / "studies/main.yaml")}, enlarge=enlarge)
    study = paper.studies["main"]
    return study.file.paper_replications, study.replications, " ".join(paper.remarks)


@pytest.mark.parametrize(
    ("stated", "enlarge", "run", "outcome"),
    [
        (3000, True, 3000, None),
        (3000, False, 3000, None),
        (2999, True, 3000, "we ran 3,000"),
        (2999, False, 2999, "its ranges are rough"),
    ],
)
def test_our_study_is_at_least_ten_times_the_papers(folder, stated, enlarge, run, outcome):
    remark = (
        f"Study main asks for 2,999 replications, under ten times the paper's 300, so {outcome}. "
        "Leave out replications for more."
    )
    found = sized(folder, enlarge, paper_replications=300, replications=stated)
    assert found == (300, run, remark if outcome else "")


@pytest.mark.parametrize(("stated", "assumed"), [(999, 999), (1001, 1000)])
def test_a_paper_is_assumed_to_have_used_at_most_1000_replications(folder, stated, assumed):
    size, _, remarks = sized(folder, False, replications=stated)
    assert size == assumed and f"assumed to have used {assumed:,} " in remarks


def test_only_audited_studies_get_remarks_and_exact_ones_no_size(folder):
    plan = {"kind": "planning", "scheme": "X3", "seed": 4}
    path = folder(
        published_csv=HEAD + "1,r,c,10,duration,a\n1,r,d,10,mean,b",
        studies__a_yaml=STUDY | plan,
        studies__b_yaml=SMALL | {"resamples": 99},
        studies__c_yaml=STUDY | {"replications": 50, "resamples": 99},
    )
    paper = read_folder(path)
    assert paper.remarks == [
        "Study a: seed has no effect: a planning study is exact.",
        "Study b: resamples has no effect: no interval is bootstrapped.",
    ]
    assert [study.replications for study in paper.studies.values()] == [1, 200, 50]
    assert [study.name for study in paper.audited_studies] == ["a", "b"]


def test_a_reduced_run_is_remarked_only_if_something_is_simulated(folder):
    path = folder(published_csv=CELL, studies__main_yaml=SMALL)
    remarks = [read_folder(path, scale=scale).remarks for scale in (0.99, 1, 2)]
    assert remarks == [["This run is reduced (--scale 0.99), so it misses more faults."], [], []]
    folder(published_csv=HEAD + "1,r,c,4,estimate,,a,mean", paper_yaml=ANALYSIS, t_txt="3 5")
    (remark,) = read_folder(path, scale=0.5).remarks
    assert remark.startswith("Analysis a: ") and "2 units, 2 failures" in remark


def test_the_usual_study_is_the_only_one_or_the_papers_namesake(folder):
    path = folder(published_csv=CELL, studies__main_yaml=SMALL)
    assert read_folder(path).cells[0].study == "main"
    assert read_folder(folder(studies__smith_yaml=SMALL)).cells[0].study == "smith"


def pasted(table, **fields):
    text = None if "file" in fields else "k,mean\nx,10"
    return {"table": table, "text": text or "", "rows": "skip", "columns": "measure"} | fields


def test_pasted_tables_join_the_others_in_the_order_of_their_numbers(folder):
    rows = "".join(f"{table},r,c,10,mean\n" for table in ("text", "10"))
    path = folder(published_csv=HEAD + rows, studies__main_yaml=SMALL)
    assert [cell.table for cell in read_folder(path).cells] == ["text", "10"]
    folder(paper_yaml={"printed": [pasted("A"), pasted("9")]})
    assert [cell.table for cell in read_folder(path).cells] == ["9", "10", "A", "text"]


def test_a_place_given_twice_names_the_file_that_exists(folder):
    path = folder(paper_yaml={"printed": [pasted("1")] * 2}, studies__main_yaml=SMALL)
    with pytest.raises(LifetestError, match=r"paper\.yaml: table 1, row 'x'.*given twice"):
        read_folder(path)
    folder(paper_yaml={"printed": [pasted("1")]}, published_csv=HEAD + "1,x,mean,10,mean")
    with pytest.raises(LifetestError, match=r"published\.csv: table 1, row 'x'.*given twice"):
        read_folder(path)


@pytest.mark.parametrize(
    ("row", "files", "message"),
    [
        ("4,estimate,,b,mean", {}, "unknown analysis in paper.yaml 'b'"),
        ("4,,,a,mean", {"checks_py": ""}, "the measure is missing"),
        ("4,mean", {}, "there is no study"),
        ("4", {"checks_py": "STUDIES = ['more']"}, "needs the study more, which is missing"),
    ],
)
def test_cells_that_rest_on_nothing(folder, row, files, message):
    path = folder(published_csv=f"{HEAD}1,r,c,{row}", paper_yaml=ANALYSIS, t_txt="3 5", **files)
    with pytest.raises(LifetestError, match=message):
        read_folder(path)


@pytest.mark.parametrize(("level", "fine"), [(0.5, False), (0.4, False), (0.51, True)])
def test_a_one_sided_bound_needs_a_level_above_a_half(folder, level, fine):
    analysis = ANALYSIS["analyses"]["a"] | {"sided": "lower", "level": level}
    path = folder(
        published_csv=HEAD + "1,r,c,4,estimate,,a,mean",
        paper_yaml={"analyses": {"a": analysis}},
        t_txt="3 5",
    )
    if fine:
        assert audit_paper(path).counts["agrees"] == 1
    else:
        with pytest.raises(LifetestError, match="above 50%"):
            audit_paper(path)


def test_the_files_that_a_paper_rests_on(folder):
    path = folder(
        paper_yaml=ANALYSIS | {"printed": [pasted("1", file="one.csv")]},
        studies__main_yaml=SMALL,
        t_txt="3 5",
        one_csv="k,mean\nx,10",
        chapter_md="",
        more__chapter_md="",
        exhibits_py="",
    )
    for stray in (".hidden", "~lock", "#draft", "__pycache__/a.pyc"):
        (path / stray).parent.mkdir(exist_ok=True)
        (path / stray).touch()
    paper = read_folder(path)

    def names(paths):
        return [one.relative_to(path).as_posix() for one in paths]

    assert names(paper.code_and_data()) == ["exhibits.py", "more/chapter.md", "one.csv", "t.txt"]
    first = ["paper.yaml", "t.txt", "one.csv"]
    assert names(paper.inputs()) == [*first, "exhibits.py", "more/chapter.md"]
    assert names(paper.prose()) == ["chapter.md"] and paper.has_exhibits


def test_a_study_that_only_the_code_needs_runs_only_with_it(folder):
    path = folder(
        published_csv=HEAD + "1,r,c,99,mean,main,,,",
        studies__main_yaml=SMALL,
        studies__more_yaml=SMALL | {"grid": {"scale": [1, 2, 3]}},
        checks_py="STUDIES = ['more']",
    )
    for run_code, names, flag in ((False, ["main"], ""), (True, ["main", "more"], " --run-code")):
        jobs = {}

        @contextmanager
        def progress(name, size, jobs=jobs):
            yield jobs.setdefault((name, size), []).append

        result = audit_paper(path, run_code=run_code, progress=progress)
        assert list(result.summaries) == names
        assert list(jobs) == [("main", 200), ("more", 600)][: len(names)]
        assert result.write_up["findings"][0]["command"] == f"lifetest audit {path}{flag}"
        assert ("was not run" in " ".join(result.notes)) != run_code
    assert sum(jobs["more", 600]) == 600
