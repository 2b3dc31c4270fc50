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
        (HEADER + "A,1,2\nB,high,3\n", "row 3, column 'price': 'high' is not a finite number"),
        (HEADER + "A,1,2\nA,2,3\n", "row 3.*names an earlier alternative"),
        (HEADER + BODY + "weight,1,-1\n", "row 4, column 'flow'.*negative weight"),
        (HEADER + BODY + "weight,1,1\nweights,2,1\n", "rows 4 and 5 both give weights"),
        (HEADER + BODY + "type,cost,big\n", "row 4, column 'flow': 'big' is not benefit or cost"),
        ("p,x,x\nA,1,2\n", "several columns 'x'"),
    ],
)
def test_bad_matrices_are_refused(content, message):
    with pytest.raises(InputError, match=message):
        matrix(content)
