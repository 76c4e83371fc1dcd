"""How a YAML file is read, and what its errors point to."""

import pytest

from lifetest import LifetestError, write_starter
from lifetest.audit.paper_file import PaperFile
from lifetest.base.config_files import checked_name, files_in, read_yaml, validate
from lifetest.simulation.schema import StudyFile


def problem(content, model=StudyFile):
    with pytest.raises(LifetestError) as caught:
        validate(content, model)
    return str(caught.value)


@pytest.mark.parametrize(
    ("content", "model", "place", "nearest"),
    [
        ({"titel": "a"}, PaperFile, "titel", "title"),
        ({"analyses": {"a": {"file": "f", "family": "w", "sidde": 1}}}, PaperFile, None, "sided"),
        (
            {"printed": [{"table": "1", "rows": "n", "columns": "n", "same": {"metod": "m"}}]},
            PaperFile,
            "printed[1].same.metod",
            "method",
        ),
        ({"scenarios": [{}, {"shape": 2}]}, StudyFile, "scenarios[2].shape", "truth.shape"),
        ({"lambda": 2}, StudyFile, "lambda", "truth.lambda"),
        ({"SEED": 2}, StudyFile, "SEED", "seed"),
    ],
)
def test_an_unknown_key_is_matched_among_its_neighbours(content, model, place, nearest):
    message = problem(content | ({"kind": "palt"} if model is StudyFile else {}), model)
    assert message == f"{place or 'analyses.a.sidde'}: unknown key. Did you mean '{nearest}'?"


def test_a_key_inside_an_optional_part_is_matched_there():
    content = {"printed": [{"table": "1", "rows": "n", "columns": "n", "decimal": ";"}]}
    assert "Did you mean" not in problem(content, PaperFile)
    assert problem({"kind": "palt", "sided": "Lowr"}).endswith(". Did you mean 'lower'?")
    assert problem({"kind": "palt", "zzz": 1}) == "zzz: unknown key"


def test_the_first_five_faults_are_reported():
    message = problem({"kind": "palt"} | {"z" * size: 1 for size in range(1, 7)})
    assert [part.partition(":")[0] for part in message.split("; ")] == [
        "z" * n for n in range(1, 6)
    ]
    assert problem(["kind"]) == "expected lines of the form 'key: value'"


def test_merged_keys_yield_to_own_ones_and_to_earlier_merges(write):
    text = (
        "a: &a {x: 1, y: 1}\nb: &b {x: 2, z: 2}\nc: {<<: [*a, *b, 7], y: 010, u: ~, v: null, w: }"
    )
    assert read_yaml(write(text))["c"] == {"x": "1", "y": "010", "z": "2"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a: 1\nb: 2\na: 3", "'a' is given twice at line 3"),
        ("a: {scheme: min(X20, 90)}", "a scheme needs quotes"),
        ("[" * 700, "nested too deeply"),
        ("a: [1", "is not valid YAML"),
    ],
    ids=range(4),
)
def test_what_is_no_yaml(write, text, message):
    with pytest.raises(LifetestError, match=message):
        read_yaml(write(text))


def test_a_key_may_end_in_a_bracket_if_it_has_a_value(write):
    assert read_yaml(write("CP (%): coverage")) == {"CP (%)": "coverage"}


def test_the_files_of_a_folder(tmp_path):
    for name in ("b.yml", "a.1.yaml", ".c.yaml", "~d.yaml", "e.txt"):
        (tmp_path / name).touch()
    assert list(files_in(tmp_path, ".yaml", ".yml")) == ["a.1", "b"]
    for name, message in (
        ("b.yaml", "same name"),
        ("f.YAML", "lower case"),
        ("_g.yml", "only let"),
    ):
        (tmp_path / name).touch()
        with pytest.raises(LifetestError, match=message):
            files_in(tmp_path, ".yaml", ".yml")
        (tmp_path / name).unlink()
    (tmp_path / "smith.2020").mkdir()
    assert checked_name(tmp_path / "smith.2020") == "smith.2020"


def test_a_starter_names_the_first_file_in_its_way(tmp_path):
    first, *others = write_starter("paper", tmp_path)
    with pytest.raises(LifetestError) as caught:
        write_starter("paper", tmp_path)
    assert others and str(caught.value).startswith(f"{first} exists already")


@pytest.mark.parametrize(
    ("kind", "given", "written"),
    [
        ("study", "a", ["a.yaml"]),
        ("study", "a.yml", ["a.yml"]),
        ("data", "a.yml", ["a.csv", "a.yml"]),
    ],
)
def test_the_names_of_a_starters_files(tmp_path, kind, given, written):
    assert write_starter(kind, tmp_path / given) == [tmp_path / name for name in written]
    assert sorted(path.name for path in tmp_path.iterdir()) == written


@pytest.mark.parametrize(("given", "example"), [("pumps.csv", "pumps.yaml"), ("old", "old.yaml")])
def test_a_starter_needs_the_name_of_a_yaml_file(tmp_path, given, example):
    (tmp_path / "old").mkdir()
    with pytest.raises(LifetestError, match=f"name the new data file, such as {example}"):
        write_starter("data", tmp_path / given)
