"""Spending many cases on the Fortran alone, to find the few that a port should get.

The search is the same for every port, and for every machine: its budget is counted in cases.
"""

import math
import warnings
from collections import Counter
from collections.abc import Iterable, Sequence
from functools import partial
from heapq import nsmallest
from random import Random
from statistics import fmean

from availkit.errors import InputError
from availkit.harness.fortran.running.comparisons import outcomes_of, read_comparisons
from availkit.harness.fortran.running.worker import EndlessError, Worker
from availkit.harness.ports.routine import Case, FortranRun, Routine
from availkit.harness.ports.search import mutations
from availkit.harness.ports.search.approach import approach, exact_ties
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.draws import Draws, DrawSource, number_count
from availkit.harness.ports.search.factors import odd_factors
from availkit.harness.ports.search.frontier import Frontier, Goal
from availkit.harness.ports.search.jumps import hunt_jump
from availkit.harness.ports.search.specimens import Specimen, Tactic, Trials

#: A case counts once more for so many numbers drawn, comparisons made, or bytes of them reported.
_NUMBERS, _STEPS, _BYTES = 60, 8000, 4000
_ENDLESS_COST, _ABORTED_COST = 400, 10
#: Of the budget, the share that the port may get: of extreme cases, and of those on edges.
_EXTREME_SHARE, _EDGE_SHARE, _CONTEXT_SHARE = 0.05, 0.14, 0.05
_TIE_SHARE, _VARIETY_SHARE = 0.08, 0.08
#: The budget is shared among the tactics like this. Blind changes take the rest.
_STEERED_SHARE, _JUMP_SHARE = 0.55, 0.2
#: Of the batches of blind changes, so many go through the values of a whole number.
_SWEEP_SHARE = 0.3
_AT_ONCE, _BLIND_BATCH, _MOST_PARENTS = 24, 100, 300
#: The port gets up to so many cases for each way of a comparison, since one may hide a fault.
_FOR_EACH_WAY = 6
#: While there is room it gets more, since a slip at a rare way may show only beside another.
_FOR_VARIETY, _VARIED_AT_ONCE, _SCARCEST_WAYS = 60, 3, 8
#: A tactic takes about so many cases, which the budget must be able to pay for.
_USUAL_STEPS = 50
_MOST_REMEMBERED = 20_000
_NOT_RUN = FortranRun(None)


class Search:
    """Searches one routine, on a worker of a watched build."""

    def __init__(self, routine: Routine, worker: Worker, rng: Random) -> None:
        assert routine.fortran is not None
        self.frontier = Frontier(rng)
        self._routine, self._fortran, self._worker, self._rng = (
            routine,
            routine.fortran,
            worker,
            rng,
        )
        self._maker, self._factors = CaseMaker(routine), odd_factors(routine.fortran.code)
        is_gentle = routine.generate and not routine.refuses_bad_input
        every = mutations.FOR_SEQUENCES if routine.sequence else mutations.EVERY
        self._mutations = mutations.GENTLE if is_gentle else every
        self._parents: list[Specimen] = []
        self._found: list[Specimen] = []
        self._given: set[int] = set()
        self._ways_given: Counter[int] = Counter()
        #: For each way, the latest case given that takes it.
        self._takers: dict[int, Specimen] = {}
        self._spent: Counter[str] = Counter()
        self._room: Counter[str] = Counter()
        self._queue: list[Goal] = []
        self._sizes: dict[tuple[str, bool], tuple[float, float]] = {}

    def trace(self, specimens: Sequence[Specimen]) -> None:
        """Give each of some cases its `run` and its `cost`, however long it takes."""
        self._worker.most_steps = 0
        self._run(specimens)

    def watch(self, specimens: Sequence[Specimen]) -> None:
        """Trace cases that the port gets anyway, and learn from them."""
        self.trace(specimens)
        self._note_given(specimens)
        self.frontier.take_in([one for one in specimens if one.run.answer is not None])
        self._add_parents(one for one in specimens[:_MOST_PARENTS] if one.run.answer is not None)

    def explore(self, budget: float) -> list[Specimen]:
        """Spend about so many cases, and give those that the port should get."""
        self._found, self._spent = [], Counter()
        if not self._parents:
            return []
        longest = max(parent.run.steps for parent in self._parents)
        self._worker.most_steps = 100 * longest + 10**6
        shares = {"extreme": _EXTREME_SHARE, "edge": _EDGE_SHARE, "context": _CONTEXT_SHARE}
        shares["variety"] = _VARIETY_SHARE
        # A port that keeps state is started afresh for each case, which takes long.
        room = budget / 3 if self._routine.sequence else budget
        self._room = Counter({kind: int(share * room) for kind, share in shares.items()})
        self._give_extremes(budget)
        if mutations.rounded in self._mutations:
            self._give_exact_ties(budget)
        active: list[tuple[str, Tactic, Trials]] = []
        usual_cost = fmean(parent.cost for parent in self._parents)
        rounds, at_once = 0, max(2, min(_AT_ONCE, int(budget / _USUAL_STEPS / usual_cost)))
        while (spent := self._spent.total()) < budget or any(t.are_found for _, _, t in active):
            rounds += 1
            if rounds % 8 == 0 or not active:
                self._queue = self.frontier.open_goals()
            if spent < budget:
                active += self._new_tactics(at_once - len(active), budget)
            if not active or self._spent["blind"] < (1 - _STEERED_SHARE - _JUMP_SHARE) * spent:
                self._try_blind_changes()
            active = self._advance(active)
        return self._found

    def _give_extremes(self, budget: float) -> None:
        """A port may have an edge that the Fortran lacks, so these go to it whatever they reach."""
        parents = [one.draws for one in self._parents if one.draws is not None]
        cheaper = sorted(parents, key=number_count)[: len(parents) * 2 // 3 + 1]
        sizes = list(mutations.small_sizes(cheaper, self._rng))
        self._rng.shuffle(sizes)
        if mutations.rounded in self._mutations:
            sizes[:0] = mutations.ladder(cheaper, self._rng)
        while self._room["extreme"] > 0 and self._spent.total() < 4 * _EXTREME_SHARE * budget:
            changed = [
                self._rng.choice(self._mutations[2:])(self._rng.choice(cheaper), self._rng)
                for _ in range(20)
            ]
            tried = self._tried([*sizes[:10], *changed], "blind")
            self._give(filter(None, tried), "extreme")
            del sizes[:10]

    def _give_exact_ties(self, budget: float) -> None:
        """On round numbers, a tie is no luck of rounding, and so a port can be held to it."""
        start, rng = self._spent.total(), self._rng
        while self._spent.total() - start < _TIE_SHARE * budget:
            parents = [self._cheap_parent(self._parents) for _ in range(20)]
            # Arrays take their lengths first, since what they gain would not be round.
            sized = (
                self._made(mutations.binary_fractions(one.draws or {}, rng)) for one in parents
            )
            changed = [
                mutations.binary_fractions(one.draws or {}, rng, are_sizes_kept=True)
                for one in sized
                if one
            ]
            changed += (
                mutations.multiples_of(rng.choice(self._factors), one.draws or {}, rng)
                for one in parents[: 8 * bool(self._factors)]
            )
            tried = [one for one in self._tried(changed, "blind") if one]
            self._give(self.frontier.with_new_ties(tried), "edge")

    def _new_tactics(self, vacancies: int, budget: float) -> list[tuple[str, Tactic, Trials]]:
        started: list[tuple[str, Tactic]] = []
        while self._queue and len(started) < vacancies:
            goal = self._queue.pop()
            start = self.frontier.start_on(goal)
            if start and start.cost * _USUAL_STEPS < budget:
                started.append(("steered", self._approach(goal, start)))
        if self._spent["jumps"] < _JUMP_SHARE * (self._spent.total() if started else budget):
            hunt = partial(hunt_jump, answer_type=self._routine.answer_type, rng=self._rng)
            started += [
                ("jumps", hunt(self._cheap_parent(self._parents))) for _ in range(min(vacancies, 4))
            ]
        first = ((kind, tactic, next(tactic, None)) for kind, tactic in started)
        return [(kind, tactic, trials) for kind, tactic, trials in first if trials]

    def _approach(self, goal: Goal, start: Specimen) -> Tactic:
        if goal.takes_turn_for_ties() and mutations.rounded in self._mutations:
            return exact_ties(start, goal.read, self._rng)
        return approach(start, goal.read, self._rng)

    def _advance(
        self, active: list[tuple[str, Tactic, Trials]]
    ) -> list[tuple[str, Tactic, Trials]]:
        made = [[self._made(draws) for draws in trials.draws] for _, _, trials in active]
        self._learn([one for own in made for one in own if one], "steered")
        going = []
        for (kind, tactic, trials), specimens in zip(active, made, strict=True):
            self._spent[kind] += _cost(specimens)
            if trials.are_found:
                self._give(filter(None, specimens), "edge")
            try:
                going.append((kind, tactic, tactic.send(specimens)))
            except StopIteration:
                continue
        return going

    def _try_blind_changes(self) -> None:
        rng, rare = self._rng, self.frontier.rare_cases(20)
        changed: list[Draws] = []
        if rare and rng.random() < _SWEEP_SHARE:
            # The rarest lie deepest in a condition, where the next remainder is tested.
            (start,) = rng.choices(rare, [1 / rank for rank in range(1, len(rare) + 1)])
            changed = mutations.swept(start.draws or {}, rng) if start.cost < 10 else []
        scarce = nsmallest(_SCARCEST_WAYS, self._takers, key=self._ways_given.__getitem__)
        rare += [one for way in scarce * 3 if (one := self._takers[way]).draws]
        planned = float(len(changed))
        while planned < _BLIND_BATCH:
            parent = self._cheap_parent(rare if rare and rng.random() < 0.5 else self._parents)
            planned += parent.cost
            draws = parent.draws or {}
            for mutate in rng.choices(self._mutations, k=rng.choice((1, 1, 2, 3))):
                draws = mutate(draws, rng)
            if rare and rng.random() < 0.15:
                draws = mutations.spliced(parent.draws or {}, rng.choice(rare).draws or {}, rng)
            changed.append(draws if rng.random() < 0.9 else {})
        self._tried(changed, "blind")

    def _tried(self, changed: Sequence[Draws], kind: str) -> list[Specimen | None]:
        made = [self._made(draws) for draws in changed]
        self._learn([one for one in made if one], kind)
        self._spent[kind] += _cost(made)
        return made

    def _made(self, draws: Draws) -> Specimen | None:
        made = remade(self._maker, draws, self._rng)
        if made is None:
            return None
        try:
            return Specimen(*made, self._fortran.request(made[0]), _NOT_RUN)
        except InputError:
            return None

    def _learn(self, specimens: list[Specimen], kind: str) -> None:
        self._run(specimens)
        answered = [one for one in specimens if one.run.answer is not None]
        if not answered:
            return
        new_ways, new_contexts = self.frontier.take_in(answered)
        self._give(new_ways, None)
        self._give(new_contexts, "context")
        self._add_parents([*new_ways, *new_contexts])
        if kind == "blind":
            # Those that were steered lie too close together to tell the port anything more.
            ways = self._ways_of(answered)
            self._give(self._for_scarce_ways(ways, _FOR_EACH_WAY, 1), None)
            if self._room["variety"] > 0:
                varied = self._for_scarce_ways(ways, _FOR_VARIETY, _VARIED_AT_ONCE)
                self._give(varied, "variety")
            new_sizes = [one for one in answered if self._has_new_size(one)]
            self._give(new_sizes, "context")
            self._add_parents(new_sizes)

    def _has_new_size(self, specimen: Specimen) -> bool:
        """Whether an output is larger, or smaller, than it has been so far."""
        is_new = False
        for name, value in (specimen.run.answer or {}).items():
            while isinstance(value, list) and value:
                value = value[-1]
            if type(value) in (int, float) and value:
                least, most = self._sizes.get((name, value > 0), (math.inf, 0))
                if not least <= abs(value) <= most:
                    self._sizes[name, value > 0] = min(least, abs(value)), max(most, abs(value))
                    is_new = True
        return is_new

    @staticmethod
    def _ways_of(specimens: Sequence[Specimen]) -> dict[int, list[Specimen]]:
        ways, owners = outcomes_of(*read_comparisons([one.run.comparisons for one in specimens]))
        takers: dict[int, list[Specimen]] = {}
        for way, owner in zip(ways.tolist(), owners.tolist(), strict=True):
            takers.setdefault(way, []).append(specimens[owner])
        return takers

    def _for_scarce_ways(
        self, takers: dict[int, list[Specimen]], enough: int, at_once: int
    ) -> list[Specimen]:
        """Those of the scarcest ways first."""
        given = self._ways_given
        scarce = sorted((way for way in takers if given[way] < enough), key=given.__getitem__)
        return list(dict.fromkeys(one for way in scarce for one in takers[way][-at_once:]))

    def _run(self, specimens: Sequence[Specimen]) -> None:
        runs = self._fortran.run(self._worker, [one.request for one in specimens])
        overhead = self._fortran.overhead
        for specimen, run in zip(specimens, runs, strict=True):
            specimen.run = run
            cost = overhead + run.callbacks + run.steps / _STEPS + len(run.comparisons) / _BYTES
            for draw in (specimen.draws or {}).values():
                cost += len(draw.values) / _NUMBERS
            if run.answer is None and not run.steps:
                cost += _ENDLESS_COST if isinstance(run.error, EndlessError) else _ABORTED_COST
            specimen.cost = cost

    def _give(self, specimens: Iterable[Specimen], share: str | None) -> None:
        given = []
        for specimen in specimens:
            if specimen.run.answer is None or (share and self._room[share] <= 0):
                continue
            if (key := hash(repr(specimen.case))) not in self._given:
                self._given.add(key)
                given.append(specimen)
                if share:
                    self._room[share] -= specimen.cost  # type: ignore[assignment]
        if given:
            self._found += given
            self._note_given(given)

    def _note_given(self, specimens: Sequence[Specimen]) -> None:
        if len(self._given) > _MOST_REMEMBERED:
            self._given.clear()
        some = specimens[: 4 * _MOST_PARENTS]
        for way, takers in self._ways_of(some).items():
            self._ways_given[way] += len(takers)
            self._takers[way] = takers[-1]

    def _add_parents(self, specimens: Iterable[Specimen]) -> None:
        for specimen in (one for one in specimens if one.draws is not None):
            if len(self._parents) < _MOST_PARENTS:
                self._parents.append(specimen)
            else:
                self._parents[self._rng.randrange(_MOST_PARENTS)] = specimen

    def _cheap_parent(self, parents: Sequence[Specimen]) -> Specimen:
        return min(self._rng.choices(parents, k=2), key=lambda parent: parent.cost)


def remade(maker: CaseMaker, draws: Draws, rng: Random) -> tuple[Case, Draws] | None:
    """The case that changed draws make, and the draws that it took. None if they make none."""
    source = DrawSource(rng, draws)
    try:
        if not maker.has_generator:
            return maker.make(source), source.draws
        with warnings.catch_warnings():
            # A generator was not written for all that its draws may be changed to.
            warnings.simplefilter("ignore")
            return maker.make(source), source.draws
    except (InputError, ArithmeticError, ValueError):
        return None


def _cost(specimens: Sequence[Specimen | None]) -> int:
    return max(1, round(sum(one.cost if one else 1 for one in specimens)))
