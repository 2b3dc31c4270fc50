import csv
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit.errors import InputError
from availkit.files.sheets import cells, grids
from availkit.files.sheets import sheet as sheets
from availkit.files.sheets.decoding import decode
from availkit.files.values.numbers import parse_numbers
from tests.files.reading import all_histories, history, periods, said, sheet_of

CLEAN = "up,down\n1200.5,1.5\n300,2.25\n45,3\n"
EXPECTED = ([1200.5, 300, 45], [1.5, 2.25, 3])
BODY = CLEAN.partition("\n")[2]

SAME = {
    **{
        name: CLEAN.encode(name)
        for name in ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"]
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no last line end": CLEAN.rstrip(),
    "dos end mark": CLEAN + "\x1a",
    "tabs": CLEAN.replace(",", "\t"),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": 'up,down\n"1200,5","1,5"\n300,"2,25"\n45,3\n',
    "spaces": CLEAN.replace(",", " "),
    "aligned": " up time  down time\n  1200.5    1.5\n     300   2.25\n      45      3\n",
    "numpy": "# up down\n1.2005e+03 1.5e+00\n3e+02 2.25e+00\n4.5e+01 3e+00\n",
    "markdown": "| up | down |\n|---|--:|\n| 1200.5 | 1.5 |\n| 300 | 2.25 |\n| 45 | 3 |\n",
    "psql": " up | down\n----+-----\n 1200.5 | 1.5\n 300 | 2.25\n 45 | 3\n(3 rows)\n",
    "fence": f"```csv\n{CLEAN}```\n",
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "space and quotes": '"up", "down"\n"1200.5", "1.5"\n"300", "2.25"\n"45", "3"\n',
    "title": "Pump 3, March\n\n" + CLEAN,
    "title that is a name": "Downtime\n" + CLEAN,
    "title that is a year": "2024\n" + CLEAN,
    "title above semicolons": "Pump 3, March\n" + CLEAN.replace(",", ";").replace(".", ","),
    "details": "Report,Pumps\nExported,2024-01-05 10:00\nRows,3\n" + CLEAN,
    "wide details": "Exported,2024-01-05,by,admin\n\n" + CLEAN,
    "comments": "# logger 2\nup,down\n1200.5,1.5\n# restarted\n300,2.25\n45,3\n",
    "blank rows": "\n\nup,down\n\n1200.5,1.5\n,\n300,2.25\n  \n\xa0\n45,3\n,,\n",
    "units row": "up,down\n(h),(h)\n" + BODY,
    "header twice": "up,down\n1200.5,1.5\n\ufeffup,down\n300,2.25\nup,down\n45,3\n",
    "index": ",up,down\n0,1200.5,1.5\n1,300,2.25\n2,45,3\n",
    "margin": ",,up,down\n,,1200.5,1.5\n,,300,2.25\n,,45,3\n",
    "totals": "n,up,down\n1,1200.5,1.5\n2,300,2.25\n3,45,3\nTotal:,1545.5,6.75\nMean,515,2.25\n",
    "totals labelled last": "up,down,note\n1200.5,1.5\n300,2.25\n45,3\n1545.5,6.75,Total\n",
    "subtotals": "m,up,down\nA,1200.5,1.5\nA Total,1200.5,1.5\n"
    + ",,\n" * 3
    + "B,300,2.25\nB,45,3\n",
    "remark": CLEAN + "\nSource: plant records\n",
    "inches": 'up,down,part\n1200.5,1.5,5" pipe\n300,2.25,"valve, 2"" bore"\n45,3,3" hose\n',
    "lines in a cell": 'up,down,note\n1200.5,1.5,"one\n1,2,3"\n300,2.25,\n45,3,x\n',
    "semicolons in cells": "up,down,tags\n1200.5,1.5,a;b\n300,2.25,c;d\n45,3,e;f\n",
    "no header": BODY,
    "event numbers": "event,up,down\n1,1200.5,1.5\n2,300,2.25\n3,45,3\n",
    "status words": "up,down,status\n1200.5,1.5,closed\n300,2.25,closed\n45,3,closed\n",
    **{
        header: f"{header}\n{BODY}"
        for header in [
            "UPTIME,DownTime",
            "Up Time (h),Down-Time [hrs]",
            "on,off",
            "TTF,TTR",
            "time_to_failure_hours,time_to_repair_hours",
            "Hours up,Hours down",
            "Uptime in hours,Downtime in hours",
        ]
    },
}


@pytest.mark.parametrize("content", SAME.values(), ids=SAME)
def test_a_file_as_people_save_it_reads_as_the_clean_one(content):
    assert periods(history(content)) == EXPECTED


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        ("up,down\n", "no rows of data"),
        ("up,down\n12,5,3,2\n", "row 2 has 4 cells where the table has 2"),
        ("up,down\n1,2\n3,4,5\n6,7\n", "row 3 has 3 cells"),
        ('up,down,note\n1,2,"open\n3,4,x\n', "row 2: a cell opens with a quote"),
        ('up,down,note\n1,2,"a\n3,4,x\n5,6,"b\n7,8,y\n', "row 2: a cell opens with a quote"),
        ("a,b\n1,2\n", "(?s)its columns are 'a', 'b'.*Give --up-column a "),
        ("up,uptime,down\n1,2,3\n", "(?s)--up-column up .*--up-column uptime "),
        ("<table><tr><td>1</td></tr></table>", "looks like XML or HTML"),
        (b"\xd0\xcf\x11\xe0 and so on", r"old \(xls\)"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\x01", "not a text file"),
        (b"PK\x03\x04 broken", "damaged or incomplete zip file"),
    ],
)
def test_what_cannot_be_read_is_refused_with_the_cause(content, message):
    with pytest.raises(InputError, match=message):
        history(content)


def test_rows_keep_the_numbers_that_a_spreadsheet_shows():
    content = 'Title\n\nup,down,note\n1,2,"two\nlines"\n\n3,4\n'
    assert history(content).up_rows.tolist() == [4, 6]


def test_rows_that_are_left_out_are_named():
    assert "Left out row 5, taken to be totals" in said(history(SAME["totals"]))
    assert "row 5 is the sum" in said(history(CLEAN + "1545.5,6.75\n")).lower()


def test_a_total_outage_is_not_a_row_of_totals():
    log = "impact,start,end\ntotal,2024-01-01 00:00,2024-01-01 02:00\n"
    assert history(log).down.tolist() == [2]


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Kühler Süd", "cp1252"), ("Насосная станция", "cp1251"), ("冷却ポンプ", "cp932")],
)
def test_code_pages(name, encoding):
    content = f"machine,up,down\n{name},1,2\n".encode(encoding)
    for options in ({}, {"encoding": encoding}):
        assert history(content, by=("machine",), **options).group == name
    assert encoding in said(history(content))


def test_a_stray_byte_does_not_spoil_utf8():
    content = "m,up,down\nKühler,1,2\n".encode() + "Süd,3,4\n".encode("cp1252")
    assert [one.group for one in all_histories(content, by=("m",))] == ["Kühler", "Süd"]
    assert decode("é\n".encode("utf-16"), "deck") == "é\n"


@pytest.mark.parametrize(
    ("content", "values"),
    [("1.5\n2\n", [1.5, 2]), ("Values\n1,5\n2\n", [1.5, 2]), ("x\n1,234.5\n2\n", [1234.5, 2])],
)
def test_a_bare_column(content, values):
    (column,) = sheet_of(content).columns()
    assert parse_numbers(column).tolist() == values


def test_columns_go_by_name_in_any_case_or_by_number():
    sheet = sheet_of("Run (h),Fix,2\n1,2,3\n", header_row=1)
    assert [sheet.column(name).index for name in ("run", "FIX", "1", "2")] == [0, 1, 0, 2]
    with pytest.raises(InputError, match="did you mean Fix"):
        sheet.column("fixx")


@given(
    rows=st.lists(st.lists(st.text('ab ,"\né1', max_size=5), min_size=1, max_size=4), min_size=1),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    block=st.integers(1, 40),
)
def test_the_splitter_agrees_with_the_csv_module(rows, quoting, block):
    text = io.StringIO()
    csv.writer(text, quoting=quoting, lineterminator="\n").writerows(rows)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(grids, "_BLOCK", block)
        grid = grids.split(text.getvalue().encode(), ",", "data")
    assert len(grid.firsts) == len(rows) + 1
    for index, row in enumerate(rows):
        found = grid.row(index)
        assert found + [""] * (len(row) - len(found)) == [" ".join(c.split()) for c in row]


@given(st.lists(st.sampled_from(["a", " a", "b", "", "pump 1", "pump 2", "é"])), st.integers(1, 9))
def test_labels_come_in_order_of_appearance(texts, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cells, "_BLOCK", block)
        labels, codes = cells.Cells.of(texts).labels()
    assert labels == list(dict.fromkeys(text.strip() for text in texts))
    assert [labels[code] for code in codes] == [text.strip() for text in texts]


def test_limits_on_size(tmp_path, monkeypatch):
    path = tmp_path / "huge.csv"
    with path.open("wb") as file:
        file.truncate(2_000_000_001)
    with pytest.raises(InputError, match="the limit is 2,000,000,000 bytes"):
        sheets.read_sheet(path)
    monkeypatch.setattr(grids, "MAX_ROWS", 3)
    with pytest.raises(InputError, match="the limit is 3 rows"):
        history(CLEAN)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("up,down\n1,2\n" + "1" * 1_000_001, "line 3 is too long"),
        ('up,down\n1,"' + "2\n" * 500_000 + '"\n', "row 2 is too large.*1,000,000 bytes in a row"),
        ("up,down\n1,2\n" + "1," * 16_385, "row 3 is too large.*16,384 columns"),
    ],
    ids=["line", "quoted lines", "columns"],
)
def test_limits_on_a_row(content, message):
    with pytest.raises(InputError, match=message):
        history(content)


@pytest.mark.parametrize("end", ["\n", "\r"])
def test_many_short_lines_are_not_one_long_one(end):
    assert len(history(f"up,down{end}" + f"10,2{end}" * 250_000).up) == 250_000


@pytest.mark.parametrize(
    ("content", "row"),
    [
        ("up,down,loss\n100,5,partial\n90,4,partial\n120,6,total\n", 4),
        ("loss,up,down\npartial,100,5\ntotal,90,4\npartial,120,6\n", 3),
    ],
)
def test_a_total_that_does_not_add_up_is_warned_of(content, row):
    assert f"Row {row} was left out because" in history(content).warnings[0]


@pytest.mark.parametrize("name", ["totals", "totals labelled last", "subtotals"])
def test_a_total_that_adds_up_is_believed(name):
    assert "not the sum" not in said(history(SAME[name]))


@given(
    st.lists(st.text('ab1 |;,\t\n"', max_size=60), min_size=3, max_size=3),
    st.sampled_from(",;\t|"),
)
def test_what_quoted_cells_hold_never_decides_the_separator(notes, separator):
    text = io.StringIO()
    rows = [
        [*line.split(","), f"x\n{note}"] for line, note in zip(BODY.split(), notes, strict=True)
    ]
    csv.writer(text, delimiter=separator).writerows([["up", "down", "note"], *rows])
    assert periods(history(text.getvalue())) == EXPECTED


def test_a_quoted_cell_may_be_longer_than_what_is_searched_for_the_separator():
    trace = "|1|frame|\n" * 8000
    assert periods(history(f'up,down,trace\n5,1,"{trace}"\n6,2,\n')) == ([5, 6], [1, 2])


@pytest.mark.parametrize("encoding", ["utf-8", "cp1252"])
@pytest.mark.parametrize("control", "\x01\x07\x08\x10")
def test_a_stray_control_character_leaves_a_file_text(control, encoding):
    content = f"up,down,note\n5,1,café{control} noir\n6,2,\n".encode(encoding)
    assert periods(history(content)) == ([5, 6], [1, 2])
    with pytest.raises(InputError, match=r"row 2, column 'up': '5\\x"):
        history(f"up,down\n5{control},1\n6,2\n")


def test_random_bytes_are_no_text():
    for seed in range(20):
        with pytest.raises(InputError, match="not a text file"):
            decode(random.Random(seed).randbytes(500), "noise")
