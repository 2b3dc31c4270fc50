import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from availkit import InputError
from availkit.publications.printed import inputs, tables
from availkit.pyport.historic import kuo1981_bayes as port
from availkit.wrappers import kuo1981_bayes as legacy
from availkit.wrappers.programs import find_program, run_program

pytestmark = pytest.mark.fortran

SET_2 = [tables()["kuo1981/3"].column(name)[:-1] for name in ("on time", "off time")]
PRIORS = list(inputs("kuo1981", "priors-as-run").values())[:3]
POINT = {"repair_rate": 0.01, "t": 200, "up_total": 1042, "down_total": 104.2}
INTEGRAL = {"lower": 0.01, "upper": 0.07, "panels": 60, **POINT, "cycles": 0}


def deck(replaced):
    cards = dict(enumerate(find_program("kuo1981-bayes").published_deck().splitlines(), 1))
    return "\n".join((cards | replaced).values())


def printed(output, lead):
    return re.findall(rf"{lead}\s+(\d\.\d{{3}})\n", output)


def test_published_deck_runs_set_2_under_three_priors_at_two_times():
    output = run_program("kuo1981-bayes")
    runs = [(prior, t) for prior in PRIORS for t in (200, 400)]
    bayes = [f"{port.bayes(*SET_2, **prior, t=t):.3f}" for prior, t in runs]
    assert printed(output, "WITH THE SAMPLE DATA IS") == bayes
    assert printed(output, r"D\+03 IS") == [f"{port.mle(*SET_2, t)[0]:.3f}" for _, t in runs]
    assert f"OF ETA IS {1 / 132.42:.6f}" in output
    assert f"OF BETA IS {1 / 350.8:.6f}" in output
    assert re.search(r"\n +5 +152\.60 +1028\.00\n", output)
    assert "WITHOUT" not in output


def test_switch_prints_the_estimates_without_data_of_tables_15_and_16():
    output = run_program("kuo1981-bayes", deck({2: " 5 1"}))
    published = [
        tables()[f"kuo1981/{table}"].printed["mean", f"prior {prior}, no data"]
        for prior in (1, 2, 3)
        for table in (15, 16)
    ]
    # The first is the erratum prior-1-without-data.
    assert printed(output, "WITHOUT THE SAMPLE DATA IS") == ["0.927", *published[1:]]


def test_program_takes_as_many_cycles_as_its_arrays_hold():
    cards = ["100.00", "50", *[" 100.00 120.00"] * 50, *["   100.0   100.0"] * 3]
    output = run_program("kuo1981-bayes", "\n".join(cards))
    expected = f"{port.bayes([100] * 50, [120] * 50, 100, 100, 100):.3f}"
    assert printed(output, "WITH THE SAMPLE DATA IS")[0] == expected


@pytest.mark.parametrize(
    ("cards", "message"),
    [
        ({1: "-20.00"}, "card 1: T"),
        ({2: "51"}, "card 2: N"),
        ({2: " 0"}, "card 2: N"),
        ({2: " 5 2"}, "card 2: the switch"),
        ({2: " 5 1 1"}, "card 2: '1' stands after column 4"),
        ({3: " 251.00 -54.40"}, "card 3: the off time"),
        ({3: " 251.00"}, "card 3: columns 8-14"),
        (dict.fromkeys(range(3, 8), " 251.00   0.00"), "card 7: the total down time"),
        ({8: "0.00D+000.12D+04"}, "card 8: U"),
        ({9: "0.10D+030.80D+05"}, "card 9: FX1 overflows"),
        ({2: " 5 1", 9: "0.10D+030.20D+05"}, "card 9: FX overflows"),
        ({10: ""}, "card 10: the deck ends where the program reads prior 3"),
        ({11: "0.10D+030.10D+04"}, "card 11: the program stops"),
    ],
)
def test_bad_cards_are_refused_by_name(cards, message):
    with pytest.raises(InputError, match=message):
        run_program("kuo1981-bayes", deck(cards))


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: legacy.mle([1] * 51, [1] * 51, 1), "room for 50"),
        (lambda: legacy.mle([1, 2], [1], 1), "lengths"),
        (lambda: legacy.mle([0], [1], 1), "total up time"),
        (lambda: legacy.mle([1], [1], -1), "t must"),
        (lambda: legacy.bayes([1], [1], 0, 1, 1), "prior_up"),
        (lambda: legacy.bayes([2e3] * 50, [2e3] * 50, 1, 1, 1), "underflows"),
        (lambda: legacy.bayes([1e5], [1], 1, 1, 1), "FX1 overflows"),
        (lambda: legacy.bayes_no_data(2e4, 1, 1), "FX overflows"),
        (lambda: legacy.fx(0.005, **POINT), "z must"),
        (lambda: legacy.fx1(0.02, **POINT, cycles=51), "cycles"),
        (lambda: legacy.trap(**INTEGRAL | {"panels": 61}), "even"),
        (lambda: legacy.trap(**INTEGRAL | {"panels": 2}), "panels"),
        (lambda: legacy.trap(**INTEGRAL | {"upper": 0.005}), "upper"),
        (lambda: legacy.fx1(0.02, **POINT, cycles=0), "cycles"),
    ],
)
def test_bad_arguments_are_refused_by_name(call, message):
    with pytest.raises(InputError, match=message):
        call()


sizes = st.floats(0, 1e300) | st.floats(0, 1e4) | st.floats(0, 0.1)


@pytest.mark.parametrize("module", [legacy, port])
@given(st.lists(sizes, min_size=5, max_size=5), st.integers(1, 50))
def test_any_input_gives_finite_numbers_or_a_refusal(module, values, cycles):
    a, b, c, d, e = values
    for function, arguments in (
        (module.mle, ([a] * cycles, [b] * cycles, c)),
        (module.bayes, ([a] * cycles, [b] * cycles, c, d, e)),
        (module.bayes_no_data, (a, b, c)),
        (module.trap, (a, a + b, 4, a, c, d, cycles, e)),
        (module.fx, (a + b, a, c, d, e)),
    ):
        try:
            result = function(*arguments)
        except InputError:
            continue
        assert np.isfinite(result).all()
