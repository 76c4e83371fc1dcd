import pytest

from lifetest import LifetestError
from lifetest.base.decoding import decode


@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("rows", [1, 300])
def test_unicode_is_recognised_with_or_without_its_mark(encoding, mark, rows):
    raw = (mark + "µs\r\n" + "12\r" * rows + "\x1a").encode(encoding)
    assert decode(raw) == ("µs\n" + "12\n" * rows, False)


def test_a_code_page_is_assumed_only_if_none_is_named():
    assert decode(b"\xb5s") == ("µs", True)
    assert decode("час".encode("cp1251"), "cp1251") == ("час", False)


@pytest.mark.parametrize(
    ("raw", "encoding", "message"),
    [
        (b"12", "utf-99", "unknown encoding"),
        (b"\xb5s", "utf-8", "not valid utf-8"),
        (b"\xff\xfe1", None, "not valid utf-16"),
        (b"12345678\0", None, "binary file"),
    ],
)
def test_what_cannot_be_decoded(raw, encoding, message):
    with pytest.raises(LifetestError, match=message):
        decode(raw, encoding)
