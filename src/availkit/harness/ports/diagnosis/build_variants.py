"""How many digits of a routine's answers survive other ways of compiling it."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from random import Random

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import build
from availkit.harness.fortran.building.precision import HIGHER_PRECISION, bound_to_precision
from availkit.harness.fortran.building.variants import (
    FORGETFUL,
    PLAIN,
    POISONED,
    BuildVariant,
    build_variants,
)
from availkit.harness.fortran.compiler import find_compiler
from availkit.harness.fortran.running.worker import FortranAbortedError, Worker
from availkit.harness.ports.agreement import MAX_DIGITS, differences
from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.routine import Answer, Case, FortranBinding, Routine
from availkit.harness.ports.search.drawing import CaseMaker
from availkit.harness.ports.search.draws import DrawSource

_GENERATED_CASES = 30
_DOES_NOT_COMPILE = "it does not compile"
#: An answer, or why there is none.
_Reply = Answer | str


@dataclass(frozen=True)
class BuildResult:
    """One way of compiling, against the usual build."""

    name: str
    #: By output, the fewest digits that any case keeps. Empty if there is a `problem`.
    digits: dict[str, float]
    problem: str | None


@dataclass(frozen=True)
class BuildReport:
    """The results of all the ways, and what they show the answers to depend on."""

    results: list[BuildResult]
    reads_uninitialised: bool
    needs_saved_locals: bool
    depends_on_earlier_calls: bool

    @property
    def is_sound(self) -> bool:
        """Whether the answers depend on the arguments alone."""
        return not (
            self.reads_uninitialised or self.needs_saved_locals or self.depends_on_earlier_calls
        )


def own_cases(routine: Routine) -> list[Case]:
    """Cases for when the user gives none: the known ones, and some that the Fortran answers."""
    assert routine.fortran is not None
    cases = [complete_case(routine, known.case) for known in routine.known_cases()]
    maker, rng = CaseMaker(routine), Random(0)
    for _ in range(_GENERATED_CASES):
        with suppress(FortranAbortedError):
            routine.fortran.answer(case := maker.make(DrawSource(rng)))
            cases.append(case)
    if not cases:
        raise InputError(f"the Fortran of {routine.name} gave no answer to any generated input")
    return cases


def compare_builds(routine: Routine, cases: Sequence[Case]) -> BuildReport:
    """Run the cases on every build."""
    assert routine.fortran is not None
    fortran, every = routine.fortran, build_variants()
    try:
        usual = [fortran.answer(case) for case in cases]
    except FortranAbortedError as error:
        raise InputError(f"the Fortran gives no answer to this case: {error}") from None
    find_compiler()
    with ThreadPoolExecutor() as pool:
        replies = list(pool.map(partial(_replies, fortran, cases), every))
    plain, poisoned, forgetful = (replies[every.index(w)] for w in (PLAIN, POISONED, FORGETFUL))
    if unusable := next(
        (one for one in (plain, poisoned, forgetful) if _DOES_NOT_COMPILE in str(one[0])), None
    ):
        raise InputError(f"cannot compare the builds of {routine.name}: {unusable[0]}")
    return BuildReport(
        [
            _result(routine, variant.name, usual, own)
            for variant, own in zip(every, replies, strict=True)
        ],
        reads_uninitialised=poisoned != plain,
        needs_saved_locals=poisoned == plain != forgetful,
        depends_on_earlier_calls=_replies(fortran, cases, PLAIN, again=True) != plain,
    )


def _replies(
    fortran: FortranBinding, cases: Sequence[Case], variant: BuildVariant, *, again: bool = False
) -> list[_Reply]:
    """With `again`, each case comes after another one and after itself, in the same run."""
    if variant.options is HIGHER_PRECISION and (reason := bound_to_precision(fortran.code)):
        return [f"it was not run, because {reason}"]
    try:
        built = build(fortran.code, variant.options)
    except InputError as error:
        complaints = [line for line in str(error).splitlines() if "error" in line.lower()]
        return [f"{_DOES_NOT_COMPILE}: {next(iter(complaints), error)}"]
    with Worker(built) as worker:
        runs = [
            fortran.run_after(worker, [cases[place - 1], case] if again else [], case)
            for place, case in enumerate(cases)
        ]
    return [str(run.error) if run.answer is None else run.answer for run in runs]


def _result(routine: Routine, name: str, usual: list[Answer], replies: list[_Reply]) -> BuildResult:
    digits = dict.fromkeys((field.name for field in routine.outputs), MAX_DIGITS)
    for expected, reply in zip(usual, replies, strict=False):
        if isinstance(reply, str):
            return BuildResult(name, {}, reply)
        for found in differences(routine, expected, reply):
            digits[found.output] = min(digits[found.output], found.digits)
    return BuildResult(name, digits, None)
