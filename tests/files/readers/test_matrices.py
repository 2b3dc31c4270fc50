import pytest

from availkit.errors import InputError
from tests.files.reading import matrix

HEADER, BODY = "pump,price,flow\n", "A,1200.5,7\nB,950,6\n"


@pytest.mark.parametrize(
    "content",
    [
        HEADER + BODY + "weight,3,1\ndirection,cost,benefit\n",
        HEADER + "type,min,max\nWeights:,3,1\n" + BODY,
        HEADER + BODY + "Weight,3,1\n,min,max\n",
        HEADER + ",-,+\n" + BODY + "weight (%),3,1\n",
        "Choice of pump\n\n;price (min);flow (max)\nA;1.200,5 €;7\nB;950 €;6\nweights;3;1\n",
        "price (cost),flow (benefit),pump\n1200.5,7,A\n950,6,B\n3,1,weight\n",
    ],
)
def test_layouts_of_a_matrix(content):
    one = matrix(content)
    assert (one.alternatives, one.values.tolist()) == (("A", "B"), [[1200.5, 7], [950, 6]])
    assert (one.weights.tolist(), one.benefit.tolist()) == ([3, 1], [False, True])
    assert not one.warnings


@pytest.mark.parametrize(
    "content", [HEADER + BODY, HEADER + ",$,-\n" + BODY, "pump,repair (min),flow\n" + BODY, BODY]
)
def test_weights_and_directions_are_optional(content):
    one = matrix(content)
    assert (one.values.tolist(), one.weights, one.benefit) == ([[1200.5, 7], [950, 6]], None, None)


def test_names_that_look_like_something_else():
    assert matrix("method,bias,cost\nMean,1,2\nMedian,3,4\n").alternatives == ("Mean", "Median")
    assert matrix("model,bias\n100,1\n200,3\n", name_column="model").alternatives == ("100", "200")
    assert matrix("site,2022,2023\nA,1,2\nB,3,4\n").attributes == ("2022", "2023")
    assert "'note', which holds no numbers" in matrix("p,x,note\nA,1,new\nB,2,old\n").warnings[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "A,1,2\nB,,3\n", "row 3, column 'price': the cell is empty"),
        (HEADER + "A,1,2\nB,high,3\n", "row 3, column 'price': 'high' cannot be read as a number"),
        (HEADER + "A,1,2\nA,2,3\n", "row 3.*is also the name in an earlier row"),
        (HEADER + BODY + "weight,1,-1\n", "row 4, column 'flow'.*negative weight"),
        (HEADER + BODY + "weight,1,1\nweights,2,1\n", "rows 4 and 5 both give weights"),
        (
            HEADER + BODY + "type,cost,big\n",
            "row 4, column 'flow': 'big' does not say whether more or less",
        ),
        ("p,x,x\nA,1,2\n", "several columns named 'x'"),
    ],
)
def test_bad_matrices_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        matrix(content)


@pytest.mark.parametrize(
    "row",
    [
        "type,-1,1",
        "Criteria types,-1.0,+1.0",
        "impact,−1,1",
        ",-1,1",
        "benefit,0,1",
        "is_cost,TRUE,FALSE",
        "Higher is better?,no,yes",
        "better,↓,↑",
    ],
)
def test_directions_in_codes(row):
    for content in (f"{HEADER}{BODY}{row}\n", f"{HEADER}{row}\n{BODY}"):
        one = matrix(content)
        assert (one.alternatives, one.benefit.tolist()) == (("A", "B"), [False, True])
        assert not one.warnings


@pytest.mark.parametrize("row", ["type,0,1", "direction,2,1", "cost,-1,1", "type,,1"])
def test_codes_that_are_used_both_ways_are_refused(row):
    with pytest.raises(InputError, match=r"row 4, column 'price'.*1 and -1"):
        matrix(f"{HEADER}{BODY}{row}\n")


@pytest.mark.parametrize("row", ["crit,-1,1", "w,0.7,0.3", "w,70,30", "Ideal,900,8", "goal,900,8"])
def test_a_row_that_may_be_a_setting_draws_a_warning(row):
    content, name = f"{HEADER}{BODY}{row}\n", row.partition(",")[0]
    (warning,) = matrix(content).warnings
    assert "Row 4 was ranked" in warning
    assert f"--exclude pump={name}" in warning
    assert not matrix(content, exclude=(f"pump={name}",)).warnings


def test_scores_of_1_and_minus_1_are_not_directions():
    one = matrix(HEADER + "Type A,1,-1\nType B,0,1\nType C,-1,0\n")
    assert (len(one.alternatives), one.benefit, one.warnings) == (3, None, ())


@pytest.mark.parametrize("directions", [("min", "max"), ("-1", "1")])
def test_attributes_in_rows_are_refused(directions):
    with pytest.raises(InputError, match="transpose"):
        matrix("what,type,A,B\nprice,{},12,9\nflow,{},7,6\n".format(*directions))


@pytest.mark.parametrize("heading", ["ID", "pump_id", "supplierID", "Part number", "No.", "#"])
def test_a_numeric_id_is_no_attribute(heading):
    for content, names in (
        (f"{heading},price,flow\n310,12,7\n204,9,6\n", ("310", "204")),
        (f"{heading},price,flow,note\n310,12,7,new\n204,9,6,new\n", ("310", "204")),
        (f"price,flow,{heading}\n12,7,310\n9,6,204\n", ("310", "204")),
        (f"pump,{heading},price,flow\nA,310,12,7\nB,204,9,6\n", ("A", "B")),
    ):
        one = matrix(content)
        assert (one.alternatives, one.attributes) == (names, ("price", "flow"))


def test_a_first_column_of_whole_numbers():
    body = ",price\n1,12\n2,9\n3,10\n"
    assert matrix("model" + body + "type,-1\n").alternatives == ("1", "2", "3")
    counted = matrix("lot" + body)
    assert (counted.attributes, "as the names" in counted.warnings[0]) == (("price",), True)
    assert "--name-column lot" in matrix("lot,price\n31,12\n20,9\n").warnings[0]


def test_measures_that_are_named_like_ids_stay():
    headings = ("octane number", "No. of doors", "comfort index", "grid", "pipe ID (mm)")
    assert (
        matrix(f"car,{','.join(headings)}\nA,95,3,1,1,20\nB,98,5,2,2,25\n").attributes == headings
    )


@pytest.mark.parametrize("heading", ["uid", "Asset tag", "code"])
def test_an_id_after_the_names_is_no_attribute(heading):
    assert matrix(f"name,{heading},flow\nA,107,3\nB,233,5\n").attributes == ("flow",)


@pytest.mark.parametrize(
    ("cells", "warning"),
    [
        (("95%", "90"), "no % sign in row 3"),
        (("$95", "90 €"), "mixes currencies ('$', '€')"),
        (("95%", "0.9"), None),
        (("$95", "90"), None),
    ],
)
def test_numbers_on_different_scales_are_warned_of(cells, warning):
    warnings = matrix("pump,score\nA,{}\nB,{}\n".format(*cells)).warnings
    assert [warning in text for text in warnings] == ([True] if warning else [])
