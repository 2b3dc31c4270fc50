"""Reading and comparing what programs print. None of this runs any Fortran."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit.harness.ports.routine import Tolerance
from availkit.harness.programs.comparing import compare_lines
from availkit.harness.programs.print_noise import PrintNoise
from availkit.harness.programs.print_rules import PrintRules
from availkit.harness.programs.printed_numbers import numbers_of
from availkit.harness.programs.published import PublishedRow, first_miss, read_published


def score(fortran, port, **rules):
    return compare_lines(fortran.split("\n"), port.split("\n"), PrintRules(**rules), PrintNoise())


@pytest.mark.parametrize(
    ("line", "values"),
    [
        (" 0.1234D+03 -.5d-2 1.5Q0", [123.4, -0.005, 1.5]),
        (" 0.1234-105 0.5000+120", [0.1234e-105, 0.5e120]),
        ("-1.2500-13.7500-100.2500", [-1.25, -13.75, -100.25]),
        ("1234.561234.57", [1234.56, 1234.57]),
        ("0.100E+010.200E-02", [1.0, 0.002]),
        ("N=12, X=3.", [12, 3.0]),
        ("9007199254740993", [9007199254740993]),
        ("INFORMATION Infinity", [float("inf")]),
    ],
)
def test_numbers_are_read_in_fortrans_ways(line, values):
    assert [one.value for one in numbers_of(line)] == values


@pytest.mark.parametrize(
    ("fortran", "port"),
    [
        ("  X =   0.1235D+03", "X=123.46"),
        ("  0.1235-105", "1.2346e-106"),
        ("A\n\n\n  B  1", "A\nB 1\n"),
        ("  12-13.500", "12 -13.5"),
        ("   51234.50", "5 1234.5"),
        ("10001001", "1000 1001"),
        ("  -0.000", "0.0"),
        ("   NaN  Infinity", "nan inf"),
        (" ***** RESULTS *****", "*** RESULTS ***"),
        ("   3.", "3"),
        ("0.0000E+00", "0"),
        ("20200105", "2020 01 05"),
    ],
)
def test_a_port_may_print_otherwise(fortran, port):
    assert score(fortran, port).differences == []


@pytest.mark.parametrize(
    ("fortran", "port"),
    [
        ("0.1235D+03", "123.56"),
        ("0.8124", "0.8125"),
        ("0.8124", "0.81"),
        ("0.1235-105", "0.1235"),
        ("N 15", "N 16"),
        ("N 15", "N 15.2"),
        ("1.0 2.0", "1.0"),
        ("1.0", "1.0 2.0"),
        ("1.0\n2.0", "1.0"),
        ("1.0", "1.0\n2.0"),
        ("1.0", "NaN"),
        ("NaN", "1.0"),
        ("Infinity", "-inf"),
        ("1.5", "-1.5"),
        ("CONVERGED 3", "DIVERGED 3"),
        ("1.0 2.0", "1.0 ******"),
        ("1 23", "12 3"),
        ("100200", "10 200"),
        ("0.0000E+00", "4e-5"),
        ("12345678901234567890", "12345678901234567891"),
    ],
)
def test_but_not_so(fortran, port):
    assert score(fortran, port).differences


def test_a_field_of_asterisks_is_not_judged_and_its_neighbours_are():
    found = score("  1******  2.50", "1 123456.7 2.5")
    assert (found.differences, found.unjudged) == ([], 1)
    assert score("  1******  2.50", "1 123456.7 2.6").differences
    assert score("  1******  2.50", "1 2.5").differences
    assert score("  1******  2.50", "1 nan 2.5").differences
    assert found.numbers == 3


def test_a_line_may_be_all_asterisks():
    found = score("********", "10000 20000")
    assert (found.differences, found.numbers, found.unjudged) == ([], 1, 1)


def test_carriage_control_may_be_kept_or_dropped_where_the_program_has_it():
    page = "1TITLE\n0   2.50\n0"
    for port in (page, "TITLE\n2.5"):
        assert not score(page, port, has_carriage_control=True).differences
    assert score(page, "TITLE\n2.5").differences


def test_the_first_digit_of_a_full_field_is_no_carriage_control():
    assert score("105  1.00", "5 1.00", has_carriage_control=True).differences
    assert score("1.50", "0.50", has_carriage_control=True).differences


def test_a_tolerance_and_ignored_lines():
    rules = {"tolerance": Tolerance(1e-3, 0.01), "ignored": (re.compile("RUN ON"),)}
    assert not score("RUN ON 3 MAY\n100.000 0.000", "100.09 0.009", **rules).differences
    assert score("100.000", "100.11", **rules).differences
    assert score("1000", "1001", **rules).differences


@given(st.lists(st.floats(-9999, 99999), min_size=1, max_size=5), st.data())
def test_full_fields_agree_with_their_values_and_not_with_others(values, data):
    fortran = "".join(f"{value:9.3f}" for value in values)
    assert not score(fortran, " ".join(map(repr, values))).differences
    values[data.draw(st.integers(0, len(values) - 1))] += 0.0011
    assert score(fortran, " ".join(map(repr, values))).differences


def test_a_published_table_may_leave_out_rows_columns_and_digits():
    def miss(*table):
        rows = [PublishedRow(n, line, numbers_of(line)) for n, line in enumerate(table, 1)]
        printed = {"out": ["1 0.12345 7.5", "2 0.23456 8.5", "3 0.34567 9.5"]}
        found = first_miss(rows, printed, PrintRules())
        return found and found.row.line

    assert miss("1, 0.123", "3, 0.346") is None
    assert miss("1, 0.123", "3, 0.345") == 2
    assert miss("3, 0.346", "1, 0.123") == 2
    assert miss("0.123, 1") == 1


@pytest.mark.parametrize("port", ["RUN ON today\n1.5", "  RUN  ON today\n1.5", "1.5\nRUN ON"])
def test_an_ignored_line_may_be_spaced_otherwise_in_the_port(port):
    ignored = (re.compile("^ RUN ON"),)
    assert not score(" RUN ON 3 MAY\n 1.5", port, ignored=ignored).differences
    assert score(" RUN ON 3 MAY\n 1.6", port, ignored=ignored).differences


def test_a_ports_line_that_only_looks_as_if_it_did_not_count_is_compared():
    assert not score("1TITLE\n    1\n    0", "TITLE\n1\n0", has_carriage_control=True).differences
    assert score("1TITLE\n    1", "TITLE\n0", has_carriage_control=True).differences
    assert not score("1PAGE 2\n  1 2.5", "1 2.5", ignored=(re.compile("^1"),)).differences


@pytest.mark.parametrize("steps", [1, 3, 4, 7, 8])
def test_what_follows_a_log_of_unsteady_length_is_judged(steps):
    def log(count, root):
        return ["START 1.0", *(f"STEP {n}" for n in range(count)), f"ROOT {root}", "DONE"]

    rules = PrintRules()
    noise = PrintNoise.of(log(4, 2.5), [log(3, 2.5), log(5, 2.5)], rules)
    assert bool(compare_lines(log(4, 2.5), log(steps, 2.5), rules, noise).differences) == (
        steps > 7
    )
    assert compare_lines(log(4, 2.5), log(steps, 2.7), rules, noise).differences
    assert compare_lines(log(4, 2.5), log(steps, 2.5)[:-2], rules, noise).differences
    assert compare_lines(log(4, 2.5), [*log(steps, 2.5), "MORE"], rules, noise).differences


@pytest.mark.parametrize("others", [[(5, 6, 4), (3, 4, 6)], [(5, 4, 5)], [(5, 5, 5), (3, 5, 4)]])
def test_the_answers_between_unsteady_logs_are_judged(others):
    def log(counts, roots=(2.5, 2.5, 3.5)):
        cases = (
            [
                f"CASE {case}",
                *(line for n in range(count) for line in (f"STEP {n}", "OK")),
                f"ROOT {root}",
            ]
            for case, (count, root) in enumerate(zip(counts, roots, strict=False))
        )
        return [line for case in cases for line in case]

    def differences(lines):
        return compare_lines(log((4, 5, 5)), lines, rules, noise).differences

    rules = PrintRules()
    noise = PrintNoise.of(log((4, 5, 5)), list(map(log, others)), rules)
    for counts in others:
        right = log(counts)
        assert not differences(right)
        for place in (n for n, line in enumerate(right) if line.startswith(("ROOT", "CASE"))):
            assert differences([*right[:place], *right[place + 1 :]])
            assert differences([*right[:place], right[place] + "9", *right[place + 1 :]])
    (found,) = differences(log(others[0], (2.5, 2.7, 3.5)))
    assert found.detail == "the port has 2.7 where the Fortran has 2.5"


def test_a_result_that_some_rounding_lacks_is_judged_where_a_port_has_it():
    def log(count, *ending):
        return ["CASE 1", *(f"{n} 0.5" for n in range(count)), *ending, "DONE"]

    def agrees(lines):
        return not compare_lines(own, lines, PrintRules(), noise).differences

    own, others = log(4, "ROOT 2.50"), [log(3, "ROOT 2.51"), log(5, "ROOT 2.50"), log(9, "FAILED")]
    noise = PrintNoise.of(own, others, PrintRules())
    assert all(map(agrees, others))
    assert not agrees(log(5, "ROOT 2.70"))
    assert not agrees(log(5, "ROOT 2.50", "ROOT 2.50"))
    assert not agrees(log(5, "ROOT 2.50", "SOMETHING ELSE"))
    assert not agrees(log(90, "ROOT 2.50"))


def test_a_table_that_follows_a_log_in_the_same_format_is_judged():
    def printed(count, table=("1 0.145", "2 0.310")):
        return [*(f"{n} {0.5**n:.3f}" for n in range(count)), *table, "DONE"]

    def agrees(lines):
        return not compare_lines(printed(5), lines, PrintRules(), noise).differences

    noise = PrintNoise.of(printed(5), [printed(4), printed(6), printed(5)], PrintRules())
    assert all(agrees(printed(count)) for count in (4, 5, 6))
    for table in [("1 0.109", "2 0.310"), ("1 0.145",), ("0 0.145", "1 0.310")]:
        assert not agrees(printed(5, table))


def test_the_last_line_that_differs_unjudged_is_kept_to_be_shown():
    own = ["X 1.000", "STEPS 301", "END 5"]
    noise = PrintNoise.of(own, [["X 1.000", "STEPS 300", "END 5"]], PrintRules())
    found = compare_lines(own, ["X 1.000", "STEPS 302", "END 5"], PrintRules(), noise)
    assert (found.differences, found.last_doubt) == ([], ("STEPS 301", "STEPS 302"))


def test_only_noise_that_goes_on_from_line_to_line_is_taken_for_chaos():
    def agrees(first, second):
        noise = PrintNoise.of(["R 1.000", "R 1.000"], [[f"R {first}", "R 1.010"]], PrintRules())
        port = [f"R {first}", f"R {second}"]
        return not compare_lines(["R 1.000", "R 1.000"], port, PrintRules(), noise).differences

    assert agrees("1.010", "1.500")
    assert not agrees("1.000", "1.500")


def test_headings_of_pages_may_move_among_rows_that_are_still_judged():
    def paged(count, last=7.5):
        lines = [*(f"IT {n}" for n in range(count)), "ROW 1 6.5", f"ROW 2 {last}", "ROW 3 8.5"]
        return [one for n, line in enumerate(lines) for one in ["PAGE"] * (n % 3 == 0) + [line]]

    noise = PrintNoise.of(paged(4), [paged(5), paged(3)], PrintRules())
    assert not compare_lines(paged(4), paged(5), PrintRules(), noise).differences
    assert compare_lines(paged(4), paged(5, 7.7), PrintRules(), noise).differences


def test_a_port_may_spill_over_a_field_that_the_fortran_fills_with_asterisks():
    assert score(" 10***", " 101000").unjudged == 1
    assert not score(" 10***", " 101000").differences
    assert score(" 10***", " 111000").differences


def test_a_wrong_number_among_fields_that_run_together_is_named():
    (found,) = score("  1100-181.269  0.0000", "1 100 -181.269 0.001").differences
    assert "0.001" in found.detail


def test_a_published_number_does_not_stand_before_its_words():
    def is_met(row):
        printed = {"out": ["TOTAL = 1000.0 YIELD = 0.085"]}
        return not first_miss([PublishedRow(1, row, numbers_of(row))], printed, PrintRules())

    assert is_met("Yield 0.085")
    assert not is_met("Yield 1000.0")


@pytest.mark.parametrize(
    "row",
    [
        "\u22122.5 1234.5",
        "\u20132.5¹ \uff11234.5",
        '-2.5,"1,234.5"',
        "-2,5;1.234,5",
        "-2,5\t1\u202f234,5",
        "-25 \u00d7 10⁻¹ 1.2345x10^3",
    ],
)
def test_a_published_table_may_be_typeset(tmp_path, row):
    (tmp_path / "table.txt").write_text(row, encoding="utf-8")
    readings = read_published(tmp_path / "table.txt", PrintRules())

    def is_met(line):
        return any(not first_miss(rows, {"out": [line]}, PrintRules()) for rows in readings)

    assert is_met("-2.500 1234.500")
    assert not is_met("2.500 1234.500")
    assert not is_met("-2.500 1234.700")


def test_a_row_that_is_printed_too_early_is_told_from_one_that_is_not_printed():
    rows = [PublishedRow(n, line, numbers_of(line)) for n, line in enumerate(["2.5", "1.5"], 1)]
    assert first_miss(rows, {"out": ["1.5", "2.5"]}, PrintRules()).is_out_of_order
    assert not first_miss(rows, {"out": ["1.6", "2.5"]}, PrintRules()).is_out_of_order


@pytest.mark.parametrize(
    ("row", "is_met"),
    [
        ("Total head: 15.8 m", True),
        ("Total head 4", False),
        ("head, 4", False),
        ("flux 2.5", True),
        ("flux 4", False),
        # These are in the table's own words.
        ("Sum of the losses 15.8", True),
        ("Pipe 4", True),
    ],
)
def test_a_row_must_stand_in_a_line_with_its_words_if_there_is_one(row, is_met):
    lines = ["1PIPE LOSSES OF PLANT 2", "0TOTAL HEAD = 15.77", " PIPES 4", "step 10 flux 2.5E+00"]
    printed = {"out": lines, "file": ["4 1.5"]}
    miss = first_miss([PublishedRow(1, row, numbers_of(row))], printed, PrintRules())
    assert (miss is None) == is_met
    assert is_met or miss.nearest in (lines[1], lines[3])
