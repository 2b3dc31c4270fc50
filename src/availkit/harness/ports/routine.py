"""What the engine needs to know of a routine, whoever wrote it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, NamedTuple

import numpy as np

from availkit.errors import AvailkitError, InputError
from availkit.harness.fortran.building.compiling import Build, FortranCode
from availkit.harness.fortran.running.worker import Worker
from availkit.harness.ports.nesting import Steps
from availkit.harness.ports.values import INTEGER, Field, ListOf, Range, Struct

#: A routine's arguments, or its results, by field name. The values are plain JSON values.
Case = dict[str, Any]
Answer = dict[str, Any]

#: Relative tolerances: twelve digits in double precision, a few roundings in single.
DOUBLE = 1e-12
SINGLE = 8 * float(np.finfo(np.float32).eps)
#: The input that says how many calls a sequence has.
SEQUENCE = "sequence"


class Tolerance(NamedTuple):
    """A number agrees if its error is within either."""

    relative: float
    absolute: float = 0.0


class Validity(NamedTuple):
    """A condition on the Fortran's outputs. Where it fails, only those that it names count."""

    text: str
    names: frozenset[str]
    holds: Callable[[Answer], bool]

    def applied(self, answer: Answer) -> Answer:
        """One call's answer, with None for the outputs that do not count."""
        if self.holds(answer):
            return answer
        return {name: value if name in self.names else None for name, value in answer.items()}


class CallSequence(NamedTuple):
    """A case is several calls in a row, and has a list with an item for each call."""

    length: Range
    #: The inputs that have one value for the whole sequence: those of its set-up.
    shared: frozenset[str] = frozenset()


class KnownCase(NamedTuple):
    """A case that a publication or a manual gives."""

    case: Case
    #: By output, half a unit in the last place of the printed answer, where there is one.
    half_units: Mapping[str, float] = {}


class Caveat(NamedTuple):
    """Something that makes a verdict weaker than it looks."""

    note: str
    #: A few words for the verdict's own line, if it belongs there.
    brief: str = ""
    #: Whether the Fortran itself may not be doing what its author meant, which excuses a port.
    doubts_the_fortran: bool = False


class NamedPort(NamedTuple):
    """A port as an option or a description names it."""

    #: "function", "command" or "library".
    kind: str
    target: str
    #: What its paths are relative to, and where it runs.
    folder: Path = Path()


class Parameter(NamedTuple):
    """A variable as a function in a library gets it."""

    name: str
    #: Such as "double" or "int32_t".
    c_type: str
    extents: Sequence[int | str]
    steps: Steps
    is_input: bool
    is_output: bool
    #: Whether it is the function's value, and so no parameter.
    is_result: bool = False
    is_complex: bool = False
    is_logical: bool = False
    #: The room of a text.
    length: int = 0

    @property
    def words(self) -> str:
        """Its direction and its shape."""
        ways = " and ".join(["in"] * self.is_input + ["out"] * self.is_output) or "work space"
        shape = " by ".join(map(str, [*[2] * self.is_complex, *self.extents]))
        return ", ".join(filter(None, [ways, shape, f"room for {self.length}" * bool(self.length)]))


class FortranRun(NamedTuple):
    """What a build of the Fortran made of a case."""

    answer: Answer | None
    #: Why there is no answer.
    error: AvailkitError | None = None
    #: As a worker reports them.
    steps: int = 0
    exceptions: int = 0
    comparisons: bytes = b""
    #: How often it called back into Python.
    callbacks: int = 0


class FortranBinding(ABC):
    """What lets the engine compile a routine's Fortran in its own ways, and call the result."""

    @property
    def overhead(self) -> int:
        """What a case costs beyond the Fortran's own work, as a multiple of the least."""
        return 1

    @property
    @abstractmethod
    def code(self) -> FortranCode:
        """The sources."""

    def check_available(self) -> None:  # noqa: B027
        """Raise FortranMissingError if `answers` lacks anything here but a compiler."""

    def prepare(self) -> None:  # noqa: B027
        """Make `answers` ready. It raises the plainest error if the sources do not compile."""

    @abstractmethod
    def request(self, case: Case) -> Any:
        """A case in the form that `answers` and `run` take. Raises InputError if it is unsound."""

    @abstractmethod
    def answers(self, requests: Sequence[Any]) -> list[FortranRun]:
        """Run the build that a port is held to."""

    @abstractmethod
    def run(
        self, worker: Worker, requests: Sequence[Any], seeds: Sequence[int] = ()
    ) -> list[FortranRun]:
        """Run another build. Each case starts afresh."""

    @abstractmethod
    def run_after(self, worker: Worker, earlier: Sequence[Case], case: Case) -> FortranRun:
        """Run a case after others, with whatever those leave in COMMON and SAVE variables."""

    def build_as_written(self) -> Build | None:
        """The build with its constants as they were written, if that is another one."""
        return None

    def answer(self, case: Case) -> Answer:
        """One answer of the build that a port is held to. Raises the reason if there is none."""
        (run,) = self.answers([self.request(case)])
        if run.answer is None:
            raise run.error or AssertionError
        return run.answer


@dataclass(frozen=True, kw_only=True)
class Routine:
    """A Fortran routine that ports are held to."""

    #: Whether its Fortran refuses every invalid case, so that any change of a case may be tried.
    refuses_bad_input: ClassVar[bool] = False
    #: How much text of cases its record may hold, beyond those that it must have.
    record_bytes: ClassVar[int] = 400_000

    name: str
    summary: str
    #: Where its Fortran comes from.
    origin: str
    #: Its file, and the names of the program units that count towards coverage.
    source: str
    units: tuple[str, ...]
    #: Those of one call.
    inputs: tuple[Field, ...]
    outputs: tuple[Field, ...]
    #: Relative, for each output that has none in `tolerances`.
    tolerance: float
    tolerances: Mapping[str, Tolerance] = field(default_factory=dict)
    valid_if: Validity | None = None
    sequence: CallSequence | None = None
    #: The inputs that only say how long arrays are. A port does not get them.
    sizes: frozenset[str] = frozenset()
    #: Gives some inputs or all. The others are drawn as their fields say.
    generate: Callable[[np.random.Generator], Case] | None = None
    #: None where the sources are gone.
    fortran: FortranBinding | None = None
    #: What a function in a library takes for it, or else why none can stand for it.
    parameters: Sequence[Parameter] | str = "only a routine with a TOML file has a fixed shape"
    named_port: NamedPort | None = None
    #: Where the Fortran's answers are stored. The file need not exist yet.
    record: Path | None = None

    @property
    def is_single(self) -> bool:
        """Whether it computes in single precision."""
        return self.tolerance >= SINGLE

    @property
    def smallest_named(self) -> float:
        """The size down to which its ranges show that tiny inputs matter."""
        return 0.0

    @property
    def tiny_constants(self) -> Sequence[float]:
        """The tiny numbers in its Fortran, beside which inputs matter too, as at a guard."""
        return ()

    @property
    def callbacks(self) -> Mapping[str, str]:
        """By argument, the Python functions that the Fortran calls, each as FILE.py:NAME."""
        return {}

    @property
    def settings(self) -> Mapping[str, Any] | None:
        """What its description says that a record depends on, if it has a description."""
        return None

    def known_cases(self) -> Sequence[KnownCase]:
        """Those on which a port must agree, whatever their noise."""
        return ()

    def captured_cases(self) -> Sequence[Case]:
        """Calls that a real program has made."""
        return ()

    def edge_cases(self) -> Iterable[Case]:
        """Other cases that every port must get."""
        return ()

    def admits(self, case: Case) -> bool:
        """Whether a stored case is still among those that it is to be checked on."""
        return True

    def caveats(self) -> Iterable[Caveat]:
        """What every verdict on it should mention."""
        return ()

    def audit(self, cases: Sequence[Case]) -> Iterable[Caveat]:
        """What the Fortran does, on cases that it answers, that a check would overlook."""
        return ()

    def advice(self, reason: str) -> str:
        """What to do when most cases have no answer, for some such reason."""
        return ""

    def hints(self, case: Case, expected: Answer, actual: Answer) -> Iterable[str]:
        """What is known of why a port might give a wrong answer."""
        return ()

    def check_of(self, unit: str) -> str | None:
        """The name of another routine, which checks a unit that this one calls."""
        return None

    def generator_error(self, cause: str) -> InputError:
        """The error for a generator that gave an unsound case."""
        return InputError(f"in a generated case of {self.name}, {cause}")

    def tolerance_of(self, output: str) -> Tolerance:
        """That of one output."""
        return self.tolerances.get(output) or Tolerance(self.tolerance)

    @cached_property
    def case_type(self) -> Struct:
        """A whole case: the inputs or, for a sequence, lists of them."""
        if self.sequence is None:
            return Struct(self.inputs)
        count = Field(SEQUENCE, "", INTEGER, "how many calls", values=self.sequence.length)
        shared = self.sequence.shared
        return Struct((count, *(f if f.name in shared else _per_call(f) for f in self.inputs)))

    @cached_property
    def answer_type(self) -> Struct:
        """A whole answer, likewise."""
        return Struct(tuple(map(_per_call, self.outputs)) if self.sequence else self.outputs)

    def calls_of(self, case: Case) -> list[Case]:
        """The inputs of each call that a case makes."""
        if self.sequence is None:
            return [case]
        shared = self.sequence.shared
        return [
            {f.name: case[f.name] if f.name in shared else case[f.name][call] for f in self.inputs}
            for call in range(case[SEQUENCE])
        ]

    @property
    def port_inputs(self) -> tuple[Field, ...]:
        """Those that a port gets."""
        return tuple(one for one in self.inputs if one.name not in self.sizes)

    def port_calls_of(self, case: Case) -> list[Case]:
        """What a port gets in each call."""
        calls = self.calls_of(case)
        if not self.sizes:
            return calls
        return [{name: call[name] for name in call if name not in self.sizes} for call in calls]

    def case_of(self, calls: Sequence[Case]) -> Case:
        """The case that makes some calls."""
        if self.sequence is None:
            return calls[0]
        shared = self.sequence.shared
        return {SEQUENCE: len(calls)} | {
            name: calls[0][name] if name in shared else [call[name] for call in calls]
            for name in calls[0]
        }


def _per_call(one: Field) -> Field:
    return replace(one, type=ListOf(one.type), help=f"for each call: {one.help}")
