import pytest

from availkit.errors import InputError
from tests.files.reading import history, matrix, periods, said, sheet_of


@pytest.mark.parametrize(
    "header",
    [
        "line,Up,Down\n,time,time",
        "line,Time to,\n,failure,repair",
        ",Time to,Time to\nline,failure,repair",
        "line,Period,\n,up,down",
        "Pump 3\n\nline,Period,\n,up,down\n,(h),(h)",
        "line,Up,Down\nname,duration,duration",
    ],
)
def test_cycles_under_two_rows(header):
    one = history(f"{header}\na,10,1\na,20,2\n", by=("line",))
    assert (one.group, periods(one)) == ("a", ([10, 20], [1, 2]))
    assert "were read as one header" in said(one)


def test_units_in_the_upper_row():
    assert periods(history("Hours,Minutes\nup,down\n10,30\n")) == ([10], [0.5])


def test_flags_beside_a_unit_in_the_lower_row():
    one = history("Up,,Down,\nhours,censored,minutes,censored\n10,0,30,0\n20,1,60,0\n")
    assert (periods(one), one.up_censored.tolist()) == (([10, 20], [0.5, 1]), [False, True])


def test_dates_and_clock_times_under_start_and_end():
    log = "Start,,End,\nDate,Time,Date,Time\n2024-01-01,23:00,2024-01-02,01:30\n"
    assert history(log).down.tolist() == [2.5]


def test_the_upper_row_tells_like_columns_apart():
    log = "Planned,,Actual,\nstart,end,start,end\n"
    log += ",".join(f"2024-01-01 0{hour}:00" for hour in (1, 2, 3, 7))
    with pytest.raises(InputError, match=r"'Planned start'.*'Actual start'"):
        history(log)
    assert history(log, start_column="Actual start", end_column="actual end").down.tolist() == [4]


def test_attributes_under_two_rows():
    one = matrix("pump,Cost,,Flow\n,purchase,upkeep,\nA,1,2,3\nB,4,5,6\n")
    assert one.attributes == ("Cost purchase", "Cost upkeep", "Flow")


@pytest.mark.parametrize("title", ["Downtime,,", "Report,Pumps,", "Period,Month,"])
def test_a_title_is_not_joined(title):
    sheet = sheet_of(f"{title}\nline,up,down\na,1,2\n", roles=("up", "down"))
    assert [heading.text for heading in sheet.headings] == ["line", "up", "down"]


def test_a_bad_first_row_is_not_joined():
    with pytest.raises(InputError, match="row 2, column 'up': 'long' is not a duration"):
        history("up,down\nlong,short\n1,2\n")
