import datetime

import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit.errors import InputError
from availkit.files.values.numbers import parse_numbers
from availkit.files.values.timestamps import on_one_clock, parse_timestamps
from tests.files.reading import history, periods, said, sheet_of, workbook


def column_of(*texts, separator="\t", heading="x", **options):
    content = f"{heading}{separator}n\n" + "".join(f'"{t}"{separator}1\n' for t in texts)
    return sheet_of(content, header_row=1, separator=separator, **options).column("1")


def moments(*texts, **options):
    (microseconds,) = on_one_clock(parse_timestamps([column_of(*texts, **options)])[0])
    return microseconds.astype("M8[us]").tolist()


@given(st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1), st.integers(0, 9))
def test_numbers_are_rounded_as_python_rounds_them(values, decimals):
    texts = [repr(value) for value in values] + [f"{v % 1e7:,.{decimals}f}" for v in values]
    expected = [float(text.replace(",", "")) for text in texts]
    assert parse_numbers(column_of(*texts, decimal="point")).tolist() == expected
    swapped = [text.translate(str.maketrans(".,", ",.")) for text in texts]
    assert parse_numbers(column_of(*swapped, decimal="comma")).tolist() == expected


@pytest.mark.parametrize(
    ("texts", "separator", "values"),
    [
        (["1,234", "2.5"], ",", [1234, 2.5]),
        (["1,234", "2,5"], ",", [1.234, 2.5]),
        (["1,234", "0,500"], "\t", [1.234, 0.5]),
        (["1.234", "2,5"], ";", [1234, 2.5]),
        (["1.234", "1.234.567"], ";", [1234, 1234567]),
        (["1.234"], ",", [1.234]),
        (["1,234"], ";", [1.234]),
        (["1\u202f234,5", "1'234.5", "12,34,567.5"], ";", [1234.5, 1234.5, 1234567.5]),
        (
            ["$1,200.50", "12 €", "95%", "−3", ".5", "\uff11\uff12"],
            ",",
            [1200.5, 12, 0.95, -3, 0.5, 12],
        ),
    ],
)
def test_spellings_of_numbers(texts, separator, values):
    assert parse_numbers(column_of(*texts, separator=separator)).tolist() == values


@pytest.mark.parametrize(("text", "separator"), [("1,234", ","), ("1,234", "\t"), ("1.234", ";")])
def test_a_number_that_reads_both_ways_is_refused(text, separator):
    with pytest.raises(InputError, match=r"row 3.*--decimal point or --decimal comma"):
        parse_numbers(column_of("7", text, separator=separator))


@pytest.mark.parametrize("text", ["1,2,3", "1.2.3", "12 5", "10²", "1½", "1e999", "nan", "1_000"])
def test_what_is_not_a_number_is_refused(text):
    with pytest.raises(InputError, match=r"row 3.*cannot be read as a number"):
        parse_numbers(column_of("7", text))


@pytest.mark.parametrize(
    ("text", "hours"),
    [
        ("1:30:00", 1.5),
        ("100:30:00", 100.5),
        ("1:30", 1.5),
        ("0:00:01.8", 0.0005),
        ("90 min", 1.5),
        ("1,5 h", 1.5),
        ("1h30m", 1.5),
        ("1 hour and 30 minutes", 1.5),
        ("1d 2h", 26),
        ("1 day, 2:00:00", 26),
        ("1 days 02:00:00", 26),
        ("1.02:00:00", 26),
        ("PT1H30M", 1.5),
        ("P1DT2H", 26),
    ],
)
def test_spellings_of_durations(text, hours):
    one = history(f'up (h),down\n10,"{text}"\n')
    assert (one.down.tolist(), one.unit) == ([pytest.approx(hours, rel=1e-15)], "hours")


@pytest.mark.parametrize(
    ("content", "options", "expected", "unit"),
    [
        ("up,down\n2,30\n", {}, ([2], [30]), None),
        ("up,down\n2,30\n", {"unit": "min"}, ([2], [30]), "minutes"),
        ("up (days),down (min)\n2,30\n", {}, ([48], [0.5]), "hours"),
        ("up_d,down_d\n2,12:00:00\n", {}, ([2], [0.5]), "days"),
        ("up,down\nh,min\n2,30\n", {}, ([2], [0.5]), "hours"),
        ("up,down (min)\n2,30\n", {"unit": "h"}, ([2], [0.5]), "hours"),
        ("up (min),down (mm:ss)\n2,1:30\n", {}, ([2], [1.5]), "minutes"),
        ("up (cycles),down (cycles)\n2,30\n", {}, ([2], [30]), "cycles"),
    ],
)
def test_columns_are_put_in_one_unit(content, options, expected, unit):
    one = history(content, **options)
    assert (periods(one), one.unit) == (expected, unit)


def test_a_unit_that_is_assumed_is_warned_of():
    assert "taken as hours" in history("up,down\n100,1:30:00\n").warnings[0]
    assert "hours and minutes" in history("up,down\n100:00,1:30\n").warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("up,down (min)\n2,30\n", "row 2, column 'up'.*--unit"),
        ("up (1000 h),down (h)\n2,30\n", "row 2.*--unit"),
        ("up (km),down (h)\n2,30\n", "hours and km cannot be converted to one unit"),
        ("up,down\n1,2\n-3,4\n", "row 3, column 'up': '-3' is negative"),
        ("up,down\n1,2\n3,-0:30:00\n", "row 3.*is negative"),
        ("up,down\n1,2\n3,-5 min\n", "row 3.*is negative"),
        ("up,down\n1,2\n3,NaN\n", "row 3, column 'down': 'NaN' is not a duration"),
        ("up,down\n1,2\n3,inf\n", "row 3.*not a duration"),
        ("up,down\n1,2\n3,1:75\n", "row 3.*not a duration"),
        ("up,down\n1,2\n3,<5\n", "row 3.*not a duration"),
        ("up,down\n1,2\n3,\n5,6\n", "row 3, column 'down': the cell gives no duration"),
        ("up,down\n1,n/a\n5,6\n", "row 2, column 'down': 'n/a' gives no duration"),
    ],
)
def test_bad_durations_are_refused_with_their_row(content, message):
    with pytest.raises(InputError, match=message):
        history(content)


@pytest.mark.parametrize(
    "form",
    [
        "%Y-%m-%d %H:%M:%S",
        "%Y-%m-%dT%H:%M:%S.%fZ",
        "%Y/%m/%d %H:%M:%S",
        "%Y%m%dT%H%M%SZ",
        "%Y%m%d%H%M%S",
        "%d.%m.%Y %H.%M.%S",
        "%d.%m.%y %H:%M:%S",
        "%d/%m/%Y, %H:%M:%S",
        "%m/%d/%y %I:%M:%S\u202f%p",
        "%d-%b-%y %H:%M:%S",
        "%B %d, %Y at %I:%M:%S %p",
        "%a, %d %b %Y %H:%M:%S GMT",
        "%a %b %d %H:%M:%S UTC %Y",
        "%d/%b/%Y:%H:%M:%S +0000",
        "%Y年%m月%d日 %H時%M分%S秒",
    ],
)
def test_spellings_of_dates_agree_with_strftime(form):
    first = datetime.datetime(1999, 12, 31, 0, 0, 0)
    dates = [first + datetime.timedelta(seconds=1_234_567 * i) for i in range(600)]
    assert moments(*(date.strftime(form) for date in dates)) == dates


@pytest.mark.parametrize(
    "text",
    [
        "2024-03-25 14:00",
        "2024-3-25 2 PM",
        "25. März 2024 14:00 Uhr",
        "March 25th, 2024 2:00 p.m.",
        "2024-03-25T19:30:00+05:30",
        "2024-03-25 10:00:00-04",
        "2024-03-25 07:00 PDT",
        "Mon Mar 25 2024 15:00:00 GMT+0100 (Central European Standard Time)",
        "\x1b[31m2024-03-25 14:00\x1b[0m",
    ],
)
def test_one_moment_in_many_spellings(text):
    assert moments(text) == [datetime.datetime(2024, 3, 25, 14)]


def test_day_and_month_are_settled_by_another_date_a_heading_or_the_option():
    with pytest.raises(
        InputError, match=r"row 3.*'03/04/2024'.*--date-order dmy or --date-order mdy"
    ):
        moments("01/01/2024", "03/04/2024")
    assert moments("03/04/2024", "13/04/2024")[0].month == 4
    assert moments("03/04/2024", "04/13/2024")[0].month == 3
    assert moments("03/04/2024", date_order="mdy")[0].month == 3
    assert moments("03/04/2024", heading="Start (DD/MM/YYYY)")[0].month == 4
    assert moments("03.04.2024")[0].month == 4
    assert "day, month, year" in said(history("start,end\n03/04/2024 8:00,13/04/2024 9:00\n"))


@pytest.mark.parametrize(
    ("texts", "message"),
    [
        (["13/04/2024", "04/13/2024"], "not a date in the order"),
        (["2024-01-01", "2023-02-29"], "not a date and time that exists"),
        (["2024-01-01", "2024-01-01 25:00"], "not a date and time that exists"),
        (["2024-01-01", "2024-01-01 13:00 PM"], "not a date and time that exists"),
        (["2024-01-01", "1 Foo 2024"], "not a date and time, such as"),
        (["2024-01-01", "yesterday"], "not a date and time, such as"),
        (["2024-01-01 10:00Z", "2024-01-01 11:00"], "gives no time zone.*--timezone"),
        (["2024-01-01 10:00Z", "2024-01-01 11:00 IST"], "zone in full, as in --timezone"),
    ],
)
def test_bad_dates_are_refused_with_their_row(texts, message):
    with pytest.raises(InputError, match=f"row 3.*{message}"):
        moments(*texts)


def test_daylight_saving():
    spring = "start,end\n2024-03-31 01:30,2024-03-31 03:30\n"
    assert history(spring).down.tolist() == [2]
    assert history(spring, timezone="Europe/Berlin").down.tolist() == [1]
    offsets = "start,end\n2024-10-27T02:45+02:00,2024-10-27T02:15+01:00\n"
    assert history(offsets).down.tolist() == [0.5]
    with pytest.raises(InputError, match="never happened"):
        moments("2024-03-31 02:30", timezone="Europe/Berlin")
    with pytest.raises(InputError, match="happened twice"):
        moments("2024-10-27 02:30", timezone="Europe/Berlin")
    with pytest.raises(InputError, match="did you mean Europe/Berlin"):
        moments("2024-10-27 02:30", timezone="Berlin")


def test_a_decimal_mark_that_contradicts_the_option_is_pointed_out():
    one = history('up,down\n"1,5",2\n"2,500",3\n', decimal="point")
    assert one.up.tolist() == [1.5, 2500]
    assert "only be read with ',' as the decimal mark" in one.warnings[0]
    assert "with '.' as" in history("up;down\n1.5;2\n", decimal="comma").warnings[0]
    typed = workbook(["up", "down"], [1.5, 2], [2.25, 3]), '[{"up": 1.5, "down": 2}]'
    assert not any(history(content, decimal="comma").warnings for content in typed)
