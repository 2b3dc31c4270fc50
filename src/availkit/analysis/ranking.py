"""From a user's decision matrix and the options of `availkit rank` to the methods' results."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from availkit import checks
from availkit.checks import Floats, Integers
from availkit.errors import InputError
from availkit.files.readers.matrices.table import Matrix
from availkit.option_names import option
from availkit.pyport import ranking
from availkit.pyport.ranking import Decision, Ranking
from availkit.pyport.ranking.decision import Flags
from availkit.pyport.ranking.outranking import Outranking
from availkit.pyport.ranking.scaling import lacks_ratios
from availkit.suggestions import did_you_mean
from availkit.wording import quoted

METHODS = ("additive", "assignment", "electre", "topsis", "dominance")


@dataclass(frozen=True)
class Choice:
    """What the methods made of a matrix."""

    matrix: Matrix
    decision: Decision
    #: By method, and last their "average" if there are several.
    rankings: dict[str, Ranking]
    #: Whether the row's alternative dominates the column's; None if that was not asked for.
    dominates: Flags | None
    notes: tuple[str, ...]
    warnings: tuple[str, ...]

    @property
    def order(self) -> Integers:
        """The alternatives' positions, from the best down."""
        return np.argsort(self._standing, kind="stable")

    @property
    def best(self) -> list[str]:
        """The alternative in first place, or all that share it."""
        first = np.flatnonzero(self._standing == self._standing.min())
        return [self.matrix.alternatives[index] for index in first]

    @property
    def _standing(self) -> Floats:
        """The last ranking's ranks or, with dominance alone, whether each is dominated."""
        if self.rankings:
            return list(self.rankings.values())[-1].ranks
        return np.array(np.any(np.asarray(self.dominates), axis=0), dtype=np.float64)


def named(text: str) -> list[str]:
    """The methods in a comma-separated list."""
    names = [name.strip().lower() for name in text.split(",")]
    for name in names:
        if name not in (*METHODS, "all"):
            hint = did_you_mean(name, METHODS) or f"; choose from {', '.join(METHODS)} or all"
            raise InputError(f"no method is named {quoted(name)}{hint}")
    return [name for name in METHODS if name in names or "all" in names]


def choose(
    matrix: Matrix,
    methods: Sequence[str],
    *,
    weights: Sequence[float] | None,
    cost: Sequence[str],
    entropy: bool,
    rating: Sequence[str],
    concordance: float | None,
    discordance: float | None,
) -> Choice:
    """Run the methods. The keywords are the command's options."""
    for setting, threshold in (
        (option("concordance"), concordance),
        (option("discordance"), discordance),
    ):
        checks.real(setting, threshold or 0, low=0, high=1)
    decision = _decision(matrix, weights, _columns(matrix, cost, option("cost")), entropy)
    ratings = _columns(matrix, rating, option("rating"))
    _refuse(matrix, ratings & ((matrix.values < 0) | (matrix.values > 1)), "a rating is 0 to 1")
    rankers: dict[str, Callable[[], Ranking]] = {
        "additive": lambda: ranking.additive_weighting(decision, ratings),
        "assignment": lambda: ranking.linear_assignment(decision),
        "electre": lambda: ranking.electre(decision, concordance, discordance),
        "topsis": lambda: ranking.topsis(decision),
    }
    try:
        dominates = ranking.dominance(decision) if "dominance" in methods else None
        rankings = {name: rankers[name]() for name in methods if name in rankers}
    except InputError as error:
        raise InputError(
            f"{matrix.source}: {error} ({option('method', 'additive,topsis')})"
        ) from None
    if len(rankings) > 1:
        rankings["average"] = ranking.average_ranking([r.ranks for r in rankings.values()])

    notes, warnings = list(matrix.notes), list(matrix.warnings)
    if weights is None and matrix.weights is None and not entropy:
        notes.append(f"No weights were given, so they are equal; {option('weights')} sets them.")
    if weights is not None and matrix.weights is not None:
        notes.append(f"{option('weights')} replaces the file's weights.")
    if matrix.benefit is None and not cost:
        warnings.append(
            "More is taken as better in every attribute. "
            f"If less is better in some, name them with {option('cost')}."
        )
    warnings += _cautions(matrix, decision, rankings, ratings)
    return Choice(matrix, decision, rankings, dominates, tuple(notes), tuple(warnings))


def _decision(
    matrix: Matrix, weights: Sequence[float] | None, costs: Flags, entropy: bool
) -> Decision:
    if weights is not None and len(weights) != len(matrix.attributes):
        raise InputError(
            f"{option('weights')} has {len(weights)} numbers, and {matrix.source} has "
            f"{len(matrix.attributes)} attributes: {', '.join(map(quoted, matrix.attributes))}"
        )
    for weight in weights or ():
        checks.real(f"each of {option('weights')}", weight, low=0)
    benefit = ~costs if matrix.benefit is None else matrix.benefit & ~costs
    decision = Decision(matrix.values, matrix.weights if weights is None else weights, benefit)
    if not entropy:
        return decision
    _refuse(matrix, matrix.values < 0, f"{option('entropy')} takes no negative values")
    return Decision(matrix.values, ranking.entropy_weights(decision), benefit)


def _columns(matrix: Matrix, lists: Sequence[str], setting: str) -> Flags:
    """The attributes that an option names, in any letter case, with or without their units."""
    headings = [name.casefold() for name in matrix.attributes]
    bare = [re.sub(r"\s*[(\[].*[)\]]$", "", heading) for heading in headings]
    chosen = np.zeros(len(headings), np.bool_)
    for text in lists:
        for name in [text] if text.casefold() in headings + bare else text.split(","):
            wanted = name.strip().casefold()
            matches = np.array(headings if wanted in headings else bare) == wanted
            if matches.sum() != 1:
                known = ", ".join(map(quoted, matrix.attributes))
                count = "several attributes" if matches.any() else "no attribute"
                raise InputError(
                    f"{setting}: {matrix.source} has {count} named {quoted(name)}; it has {known}"
                )
            chosen |= matches
    return chosen


def _refuse(matrix: Matrix, wrong: Flags, rule: str) -> None:
    if wrong.any():
        row, column = np.argwhere(wrong)[0]
        raise InputError(
            f"{matrix.source}: {quoted(matrix.alternatives[row])} has "
            f"{matrix.values[row, column]:g} for {quoted(matrix.attributes[column])}, but {rule}"
        )


def _cautions(
    matrix: Matrix, decision: Decision, rankings: dict[str, Ranking], ratings: Flags
) -> Iterator[str]:
    if len(matrix.alternatives) == 1:
        yield "There is only one alternative."
        return
    constants = (matrix.values == matrix.values[0]).all(axis=0)
    by_range = lacks_ratios(decision) & ~ratings
    for name, is_constant, is_by_range in zip(matrix.attributes, constants, by_range, strict=True):
        if is_constant:
            yield f"{quoted(name)} is the same for every alternative, so it cannot separate them."
        elif is_by_range and "additive" in rankings:
            yield (
                f"{quoted(name)} has a negative value or a cost of 0, so additive weighting "
                "scales it from its worst to its best, and not by ratios."
            )
    electre = rankings.get("electre")
    if isinstance(electre, Outranking) and not electre.outranks.any():
        yield (
            "By ELECTRE no alternative outranks another, so all tie. "
            f"Try {option('concordance')} below "
            f"{electre.least_concordance:.4g} or {option('discordance')} above "
            f"{electre.most_discordance:.4g}."
        )
