"""What a paper's templates and code are held to without being run."""

import sys

import pytest

from lifetest import LifetestError
from lifetest.audit.paper_code import import_code, read_paper_code, running
from lifetest.audit.paper_file import PaperFile
from lifetest.audit.templates import check_templates, fill

CELLS = [("1", "r", "SD"), ("2", "n = 5", "MSE")]


def check(evidence, facts=("gap",)):
    file = PaperFile(claims=[{"claim": "c", "holds": "true", "evidence": evidence}])
    return check_templates(file, CELLS, facts)


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("{{ gap }}", "{{ gap }", "claim 'c': evidence: cannot read"),
        ("{{ gap | pct }}", "{{ gap | pc }}", "unknown filter 'pc'"),
        ("{{ gap is odd }}", "{{ gap is od }}", "unknown test 'od'"),
        ("{{ failing }}", "{{ count }}", "unknown name 'count'"),
        ("{% for k in range(2) %}{{ k + loop.index }}{% endfor %}", "{{ k }}", "unknown name 'k'"),
        ("{% macro m(a) %}{{ a }}{% endmacro %}{{ m(1) }}", "{{ m(1) }}", "unknown name 'm'"),
        ("{{ cell(*gap) }}", "{{ cell('1', 'r') }}", "write a cell as"),
        ("{{ cell('9', gap, 'SD') }}", "{{ cell('1', 'r', 'SD', 'x') }}", "write a cell as"),
        ("{{ range(1, 2) }}", "{{ cell('1', 'r', 'SD', a=1) }}", "write a cell as"),
        ("{{ cell('1', 'r', 'SD') }}", "{{ cell('2', 'n=5', 'MSE') }}", r"mean cell\('2', 'n = 5'"),
        ("{{ gap.lo }}", "{{ cell('1', 'r', 'SD').lo }}", "unknown field of a cell 'lo'"),
    ],
)
def test_a_slip_in_a_template(right, wrong, message):
    check(right)
    with pytest.raises(LifetestError, match=message):
        check(wrong)


def test_any_name_may_be_a_fact_if_only_the_code_knows_them():
    assert check("{{ anything }}", None) is None
    with pytest.raises(LifetestError, match="unknown name"):
        check("{{ anything }}", ())


def test_arithmetic_and_faults_while_filling_in():
    assert fill(" {{ 3 * 5 }} {{ 3 ** 2 }} ", {}) == "15 9.0"
    for text in ("2 * 'a'", "[1] * 2", "1 / 0", "gap | f", "'a' | f"):
        with pytest.raises(LifetestError, match="cannot fill in"):
            fill(f"{{{{ {text} }}}}", {})

    def refuse():
        raise LifetestError("as it was")

    with pytest.raises(LifetestError, match=r"^as it was$"):
        fill("{{ refuse() }}", {"refuse": refuse})


MORE = "def more(c):\n    return {'b': 2}\n"


@pytest.mark.parametrize(
    ("code", "facts"),
    [
        ("def facts(c):\n    return {'a': 1}", {"a"}),
        (MORE + "def facts(c):\n    return {'a': 1, 'b': 1, **more(c)}", {"a", "b"}),
        (MORE + "def facts(c):\n    return {'a': 1, **more(c)}", {"a", "b"}),
        ("def facts(c):\n    def inner():\n        return 1\n    return {'a': inner()}", {"a"}),
        ("def facts(c):\n    return {'a': 1, **unknown(c)}", None),
        ("def facts(c):\n    return {c: 1}", None),
        ("def facts(c):\n    return dict(a=1)", None),
        ("def facts(c):\n    if c:\n        return {'a': 1}\n    return {'b': 1}", None),
        ("def facts(c):\n    pass", None),
    ],
)
def test_the_names_of_facts_are_read_from_the_source(folder, code, facts):
    assert read_paper_code(folder(checks_py=code)).facts == facts


def test_the_studies_are_read_from_the_source(folder):
    def studies(code):
        return read_paper_code(folder(checks_py=code)).studies

    assert studies("STUDIES: list = ['a', 'b']") == ("a", "b")
    assert studies("STUDIES: list\nOTHERS = ['a']") == ()
    for code in ("STUDIES = sorted('ab')", "STUDIES = 3"):
        with pytest.raises(LifetestError, match="must be a plain list"):
            studies(code)
    with pytest.raises(LifetestError, match="SyntaxError"):
        studies("STUDIES = [")


def test_a_fault_is_placed_at_the_papers_innermost_line(folder):
    before = sys.dont_write_bytecode
    path = folder(checks_py="def f():\n    g()\ndef g():\n    h()\ndef h():\n    [][0]\nf()")
    with pytest.raises(LifetestError, match=r"checks\.py, line 6: IndexError"):
        import_code(path, "checks")
    assert sys.dont_write_bytecode == before
    with pytest.raises(KeyError), running(path):
        raise KeyError("not the paper's")
