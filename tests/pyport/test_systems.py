"""Structures against enumeration of every state, and overlaps against a count tick by tick."""

import itertools
import math

import numpy as np
import pytest
from scipy import stats

from availkit.errors import InputError
from availkit.pyport.systems.overlaps import Outages, closest_pair, peak, system_outages
from availkit.pyport.systems.structure import DecisionDiagram, Gate


def random_structure(rng, depth=3):
    """Seven names in up to 64 places, so most appear several times."""
    if depth == 0 or rng.random() < 0.2:
        return str(rng.choice(list("abcdefg")))
    inputs = tuple(random_structure(rng, depth - 1) for _ in range(rng.integers(1, 5)))
    return Gate(int(rng.integers(1, len(inputs) + 1)), inputs)


def is_up(structure, states):
    if isinstance(structure, str):
        return states[structure]
    return sum(is_up(one, states) * 1 for one in structure.inputs) >= structure.needed


def enumerated(structure, down):
    return sum(
        math.prod(1 - q if up else q for up, q in zip(states, down.values(), strict=True))
        for states in itertools.product([True, False], repeat=len(down))
        if not is_up(structure, dict(zip(down, states, strict=True)))
    )


def outages_of(is_down):
    edges = np.flatnonzero(np.diff(is_down, prepend=False, append=False))
    return Outages(edges[0::2], edges[1::2])


@pytest.mark.parametrize("seed", range(40))
def test_unavailability_and_savings_are_those_of_enumeration(seed):
    rng = np.random.default_rng(seed)
    structure = random_structure(rng)
    diagram = DecisionDiagram(structure)
    values = rng.random((len(diagram.components), 1))
    down = dict(zip(diagram.components, values[:, 0], strict=True))
    whole = enumerated(structure, down)
    savings = [whole - enumerated(structure, {**down, name: 0}) for name in down]
    assert diagram.unavailability(values)[0] == pytest.approx(whole, rel=1e-12)
    assert diagram.savings(values)[:, 0] == pytest.approx(savings, abs=1e-13)


def test_a_tiny_unavailability_keeps_its_digits():
    diagram = DecisionDiagram(Gate(2, ("a", "b", "c")))
    assert diagram.unavailability(np.full((3, 1), 1e-20)) / 3e-40 == pytest.approx(1)
    assert diagram.savings(np.full((3, 1), 1e-20)) / 2e-40 == pytest.approx(1)


def test_a_large_vote_over_several_blocks_is_binomial():
    down = np.linspace(0.01, 0.9, 5000)
    diagram = DecisionDiagram(Gate(40, tuple(map(str, range(80)))))
    found = diagram.unavailability(np.tile(down, (80, 1)))
    np.testing.assert_allclose(found, stats.binom.sf(40, 80, down), rtol=1e-11)


def test_a_structure_with_too_many_combinations_is_refused():
    names = tuple(map(str, range(40)))
    pairs = [Gate(1, pair) for pair in zip(names[:20], names[20:], strict=True)]
    with pytest.raises(InputError, match="too many combinations"):
        DecisionDiagram(Gate(2, (Gate(10, names), Gate(20, tuple(pairs)))))


@pytest.mark.parametrize("seed", range(20))
def test_outages_are_those_of_a_count_tick_by_tick(seed):
    rng = np.random.default_rng(seed)
    structure, up = random_structure(rng), {name: rng.random(200) < 0.6 for name in "abcdefg"}
    components = {name: outages_of(~states) for name, states in up.items()}
    found = system_outages(structure, components)
    np.testing.assert_array_equal(found, outages_of(~is_up(structure, up)))
    down = sum(~states * 1 for states in up.values())
    assert peak(list(components.values()), (0, 200))[:2] == (down.max(), down.argmax())


def test_the_expected_overlaps_are_the_mean_over_every_shift():
    a = Outages(np.array([100, 900, 1500]), np.array([300, 950, 1900]))
    b = Outages(np.array([200, 400, 1200, 1800]), np.array([350, 450, 1210, 1990]))
    pair = closest_pair([a, b], (0, 2000))
    own, other = ([a, b][i] for i in (pair.component, pair.other))
    is_down = np.zeros(2000, bool)
    for start, end in zip(*other, strict=True):
        is_down[start:end] = True
    met = [
        sum(np.roll(is_down, shift)[start:end].any() for start, end in zip(*own, strict=True))
        for shift in range(2000)
    ]
    assert pair.met == met[0] == 2
    # With whole shifts, each outage fits in each gap in one more way.
    assert pair.expected == pytest.approx(np.mean(met) + 3 * 4 / 2000)


def test_a_burst_inside_one_long_outage_is_one_coincidence():
    long = Outages(np.array([1000]), np.array([3000]))
    starts = np.arange(1100, 2900, 50)
    assert closest_pair([long, Outages(starts, starts + 5)], (0, 100_000)).p_value > 0.02
