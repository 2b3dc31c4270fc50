"""A system's structure, and its exact unavailability from those of independent components."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from availkit.checks import Floats
from availkit.errors import InputError

# The names that may be visited in building a diagram. That takes a few seconds.
_MOST_WORK = 5_000_000
_MOST_DECISIONS = 20_000
# The numbers that a diagram's nodes hold at once.
_BLOCK_VALUES = 2**22


class Gate(NamedTuple):
    """Up while at least `needed` of its inputs are: all in series, and one in parallel."""

    needed: int
    inputs: tuple["Structure", ...]


#: A component's name, or a gate.
Structure = str | Gate


def mentions(structure: Structure) -> Iterator[str]:
    """List the components in a system's structure.

    Parameters
    ----------
    structure : Gate or str
        A system, or the name of one component.

    Returns
    -------
    iterator of str
        The names from left to right, each as often as it appears.
    """
    if isinstance(structure, str):
        yield structure
    else:
        for one in structure.inputs:
            yield from mentions(one)


class DecisionDiagram:
    """A structure as a series of questions: is this component up?

    No path asks twice about a component, so one that appears in several places counts once. The
    unavailability is a sum of positive terms, and keeps its digits however small it is.

    >>> diagram = DecisionDiagram(Gate(1, (Gate(2, ("a", "b")), Gate(2, ("a", "c")))))
    >>> diagram.components, diagram.unavailability(np.array([[0.5], [0.25], [0.25]])).tolist()
    (('a', 'b', 'c'), [0.53125])
    """

    def __init__(self, structure: Structure) -> None:
        self.components = tuple(dict.fromkeys(mentions(structure)))
        row_of = {name: row for row, name in enumerate(self.components)}
        questions = _questions(structure)
        node_of = {state: node for node, state in enumerate([True, False, *questions])}
        # Nodes 0 and 1 are the answers "up" and "down". Each later one leads to earlier ones.
        self._decisions = [
            (node_of[state], row_of[name], node_of[if_up], node_of[if_down])
            for state, (name, if_up, if_down) in questions.items()
        ]

    def unavailability(self, components: Floats) -> Floats:
        """The system's for each column, from the components', which are a row each."""
        return np.concatenate([self._chances(block)[-1].copy() for block in self._cut(components)])

    def savings(self, components: Floats) -> Floats:
        """How far the system's unavailability would fall if each component in turn never failed.

        This is the component's improvement potential: its unavailability times its Birnbaum
        importance. The result has the shape of `components`.
        """
        return np.hstack([block * self._birnbaum(block) for block in self._cut(components)])

    def _cut(self, components: Floats) -> list[Floats]:
        width = _BLOCK_VALUES // len(self._decisions)
        return [components[:, i : i + width] for i in range(0, components.shape[1], width)]

    def _chances(self, down: Floats) -> Floats:
        """The chance that the system is down, from each node on."""
        up = 1 - down
        chances = np.empty((len(self._decisions) + 2, down.shape[1]))
        chances[0], chances[1] = 0, 1
        for node, row, if_up, if_down in self._decisions:
            chances[node] = up[row] * chances[if_up] + down[row] * chances[if_down]
        return chances

    def _birnbaum(self, down: Floats) -> Floats:
        chances = self._chances(down)
        reached, importance = np.zeros_like(chances), np.zeros_like(down)
        reached[-1] = 1
        for node, row, if_up, if_down in reversed(self._decisions):
            importance[row] += reached[node] * np.maximum(chances[if_down] - chances[if_up], 0)
            reached[if_up] += reached[node] * (1 - down[row])
            reached[if_down] += reached[node] * down[row]
        return importance


def _questions(
    structure: Structure,
) -> dict[Structure, tuple[str, Structure | bool, Structure | bool]]:
    """Each structure that can be left, the smallest first: what to ask, and what is left then."""
    questions, sizes = {}, {}
    waiting: list[Structure | bool] = [structure]
    work = 0
    while waiting:
        state = waiting.pop()
        if isinstance(state, bool) or state in sizes:
            continue
        names = list(mentions(state))
        sizes[state] = len(names)
        work += len(names)
        if work > _MOST_WORK or len(sizes) > _MOST_DECISIONS:
            raise InputError(
                "the system has too many combinations to work out exactly; "
                "write it with smaller kofn groups, or with fewer repeated components"
            )
        branches = _given(state, names[0], is_up=True), _given(state, names[0], is_up=False)
        questions[state] = (names[0], *branches)
        waiting += branches
    return {state: questions[state] for state in sorted(sizes, key=sizes.__getitem__)}


def _given(structure: Structure, name: str, *, is_up: bool) -> Structure | bool:
    """What is left once a component's state is known; True or False if that settles it."""
    if isinstance(structure, str):
        return is_up if structure == name else structure
    inputs = [_given(one, name, is_up=is_up) for one in structure.inputs]
    needed = structure.needed - inputs.count(True)
    unsettled = tuple(one for one in inputs if not isinstance(one, bool))
    if not 0 < needed <= len(unsettled):
        return needed <= 0
    return Gate(needed, unsettled) if len(unsettled) > 1 else unsettled[0]
