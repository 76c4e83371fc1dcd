import numpy as np
import pandas as pd
import pytest

from lifetest import LifetestError, Sample, fit, read_sample

TIMES = [410, 655, 1000]


def frame(**columns):
    return pd.DataFrame({"time": TIMES, "status": ["Failed", "Failed", "Suspended"]} | columns)


@pytest.mark.parametrize("name", ["count", "qty", "n"])
@pytest.mark.parametrize("status", [["Failed", "F", "S"], [1, 1, 0], [True, True, False]])
def test_a_frame_is_read_as_its_file_is(write, name, status):
    data = frame(status=status, **{name: [1, 2, 15]})
    result = fit(data)
    assert result.to_dict() == fit(read_sample(write(data.to_csv(index=False)))).to_dict()
    assert result.distribution.scale == pytest.approx(2497.124)  # by survreg
    assert f"count = '{name}'" in str(result)


def test_a_doubt_names_pythons_own_arguments():
    data = frame(status=[2, 2, 1])
    with pytest.raises(LifetestError, match="status_column='status', failed_code='2'"):
        fit(data)
    assert read_sample(data, failed_code=2).failures == 2
    with pytest.raises(LifetestError, match="truncated"):
        fit(frame(entry=[10, 0, 200]))


def test_time_and_end_are_an_interval_as_in_a_sample():
    sample = Sample.from_frame(pd.DataFrame({"time": [0, 100, 200], "end": [100, 200, None]}))
    assert list(sample.to_frame().status) == ["left", "interval", "censored"]


def test_a_named_index_is_a_column():
    counted = frame(count=[1, 2, 15]).set_index("time")
    assert (read_sample(counted).units, list(read_sample(counted).time)) == (18, TIMES)


@pytest.mark.parametrize("wrap", [np.asarray, pd.Series, list, lambda t: frame(time=t)])
@pytest.mark.parametrize("ticks", ["s", "ns"])
def test_durations_are_hours_whatever_their_ticks(wrap, ticks):
    result = fit(wrap(pd.to_timedelta(TIMES, "h").as_unit(ticks)))
    assert list(result.sample.time) == TIMES and "in hours" in " ".join(result.notes)


def test_dates_in_a_frame():
    data = pd.DataFrame({"start": pd.to_datetime(["2020-01-01"] * 3)})
    data["end"] = data.start + pd.to_timedelta([3, 40, None], "D")
    assert list(read_sample(data, time_unit="days", as_of="2020-03-01").time) == [3, 40, 60]


def test_status_words_in_any_case():
    assert list(Sample(TIMES, ["Failed", " F", "Right-censored"]).kind) == [0, 0, 1]


def test_a_masked_end_is_open():
    assert Sample([1, 2], end=np.ma.array([5, 7], mask=[0, 1])).survivors == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: fit(np.array(["2020-01-01", "2020-02-01"], "M8[D]")), "dates"),
        (lambda: fit(list(pd.to_datetime(["2020-01-01", "2020-02-01"]))), "dates"),
        (lambda: fit(pd.DataFrame({"time": pd.to_datetime(["2020-01-01"] * 2)})), "dates"),
        (lambda: fit(np.ma.array(TIMES, mask=[0, 1, 0])), "row 2: the time is masked"),
        (
            lambda: Sample(TIMES, np.ma.array([True] * 3, mask=[0, 0, 1])),
            "row 3: the status is masked",
        ),
        (lambda: Sample(TIMES, [1, 1, 0]), "pass booleans"),
        (lambda: fit([True, False]), "type bool"),
        (lambda: fit([[1, 2], [3, 4]]), "shape"),
        (lambda: fit(frame(time=[410, None, 1000])), "row 2: the time is missing"),
        (lambda: fit(frame().iloc[:0]), "no rows"),
        (lambda: read_sample(frame(), units=96), "describes the test"),
        (lambda: read_sample(frame(), time_colum="time"), "Did you mean 'time_column'"),
        (lambda: read_sample(frame(), decimal=";"), "decimal must be"),
        (lambda: read_sample(frame(), sheet="a"), "does not apply to a DataFrame"),
        (lambda: read_sample(TIMES), "path or a DataFrame"),
    ],
    ids=range(15),
)
def test_refusals(call, message):
    with pytest.raises(LifetestError, match=message):
        call()


def test_columns_in_several_levels():
    data = frame().set_axis(pd.MultiIndex.from_product([["run 1"], ["time", "status"]]), axis=1)
    assert read_sample(data).survivors == 1
