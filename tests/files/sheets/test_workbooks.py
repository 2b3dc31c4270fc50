import io
import zipfile
from datetime import date, datetime, time, timedelta

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from availkit.errors import InputError
from tests.files.reading import all_histories, history, periods, workbook

HEADER = ["up", "down"]


def rewritten(content, old, new):
    """The workbook with a change to its first sheet's XML."""
    result = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(result, "w") as target:
        for name in source.namelist():
            part = source.read(name)
            if name.endswith("sheet1.xml"):
                assert old in part
                part = part.replace(old, new)
            target.writestr(name, part, zipfile.ZIP_DEFLATED)
    return result.getvalue()


def test_numbers_are_exact_and_rows_keep_their_numbers():
    one = history(workbook(["Title"], [], HEADER, [1.234, 1 / 3, "aside"], ["2,5", 1e-7]))
    assert periods(one) == ([1.234, 2.5], [1 / 3, 1e-7])
    assert one.up_rows.tolist() == [4, 5]


@pytest.mark.parametrize("mac", [False, True])
def test_cells_of_durations(mac):
    def as_time_of_day(book):
        book.active["B3"].number_format = "h:mm:ss"
        if mac:
            book.epoch = CALENDAR_MAC_1904

    rows = [timedelta(hours=100.5), time(1, 30)], [timedelta(seconds=1.8), 1.5]
    one = history(workbook(HEADER, *rows, edit=as_time_of_day))
    assert (periods(one), one.unit) == (([100.5, 0.0005], [1.5, 36]), "hours")


def test_cells_of_dates_and_times():
    stamps = workbook(["start", "end"], [datetime(2024, 3, 4, 23), datetime(2024, 3, 5)])
    apart = workbook(["date", "start", "end"], [date(2024, 3, 4), time(23), time(0)])
    assert history(stamps).down.tolist() == history(apart).down.tolist() == [1]


def test_a_formula_gives_its_saved_result_or_is_refused():
    content = workbook(HEADER, [10, 1], [20, "=A3/10"])
    with pytest.raises(InputError, match=r"row 3, column 'down': '=A3/10' is a formula with no"):
        history(content)
    assert history(rewritten(content, b"<v />", b"<v>2</v>")).down.tolist() == [1, 2]
    empty_text = rewritten(content, b'<c r="B3">', b'<c r="B3" t="str">')
    assert history(empty_text).down.tolist() == [1]


def test_the_one_sheet_with_data_is_found_and_two_need_a_choice():
    january, february = [HEADER, [10, 1]], [HEADER, [20, 2]]
    assert history(workbook(Notes=[["Read me"]], Empty=[], Jan=january)).up.tolist() == [10]
    both = workbook(Jan=january, Feb=february)
    with pytest.raises(InputError, match="'Jan', 'Feb'; choose with --sheet"):
        history(both)
    assert history(both, sheet="feb").up.tolist() == history(both, sheet="2").up.tolist() == [20]


def test_a_size_declared_wrongly_loses_no_row():
    content = rewritten(workbook(HEADER, [10, 1], [20, 2]), b'ref="A1:B3"', b'ref="A1:B2"')
    assert history(content).up.tolist() == [10, 20]


def test_a_workbook_that_unpacks_to_far_more_than_data_would_is_refused():
    padded = rewritten(
        workbook(HEADER, [10, 1]), b"<sheetData>", b"<sheetData>" + b" " * 11_000_000
    )
    with pytest.raises(InputError, match="100 times its packed size"):
        history(padded)


@pytest.mark.parametrize("mac", [False, True])
@pytest.mark.parametrize("style", ["h:mm", "[h]:mm", "d hh:mm"])
def test_long_durations_lose_no_day(style, mac):
    days = [0.5, 1, 59.5, 60, 60.5, 61, 61.5, 400.25]

    def styled(book):
        for cell in book.active["A"]:
            cell.number_format = style
        if mac:
            book.epoch = CALENDAR_MAC_1904

    content = workbook(HEADER, *([day, "1 h"] for day in days), edit=styled)
    assert history(content).up.tolist() == [24 * day for day in days]


def merging(*ranges):
    return lambda book: [book.active.merge_cells(cells) for cells in ranges]


@pytest.mark.parametrize("names", [("press", "lathe"), (1, 2)])
def test_a_merged_cell_names_the_group_of_each_of_its_rows(names):
    rows = [names[0], 10, 1], [None, 20, 2], [], [names[1], 30, 3], [None, 40, 4]
    content = workbook(["line", *HEADER], *rows, edit=merging("A2:A4", "A5:A6"))
    found = {one.group: one.up.tolist() for one in all_histories(content, by=("line",))}
    assert found == {str(names[0]): [10, 20], str(names[1]): [30, 40]}
    assert history(content, only=(f"line={names[1]}",)).up.tolist() == [30, 40]


def test_an_empty_cell_that_is_not_merged_joins_no_group():
    rows = ["press", 10, 1], [None, 20, 2], [None, 30, 3]
    with pytest.raises(InputError, match="row 4, column 'line': the cell is empty"):
        history(workbook(["line", *HEADER], *rows, edit=merging("A2:A3")), by=("line",))


def test_a_merged_duration_is_not_counted_twice():
    with pytest.raises(InputError, match="row 3, column 'down': '1' is merged with the cell above"):
        history(workbook(HEADER, [10, 1], [20], edit=merging("B2:B3")))


def test_a_merged_header():
    rows = ["line", "Time (min)"], [None, "up", "down"], ["a", 90, 30]
    one = history(workbook(*rows, edit=merging("A1:A2", "B1:C1")), by=("line",))
    assert (one.group, periods(one), one.unit) == ("a", ([90], [30]), "minutes")


def test_hidden_data_are_read_with_a_warning():
    def hide(book):
        for row in (1, 4):
            book.active.row_dimensions[row].hidden = True
        book.active.column_dimensions["B"].hidden = True

    one = history(workbook(["Title"], HEADER, [10, 1], [20, 2], edit=hide))
    assert one.up.tolist() == [10, 20]
    assert [text.partition(".")[0] for text in one.warnings] == [
        "The workbook hides row 4",
        "The workbook hides 'down'",
    ]
