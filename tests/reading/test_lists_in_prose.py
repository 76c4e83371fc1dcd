import pytest

from lifetest import read_sample


@pytest.mark.parametrize(
    "text", ["[3, 5 and 8]", "3, 5 and 8", "3, 5, and 8.", "3 5 and 8", "3, 5\nand 8", "3; 5 and 8"]
)
def test_and_before_the_last_value(write, text):
    assert read_sample(write(text)).failure_times().tolist() == [3, 5, 8]
