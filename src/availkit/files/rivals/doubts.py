"""A doubt about a reading: what the contents show, and the readings that would fit them."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from enum import Enum, auto

from availkit.errors import InputError
from availkit.files.readers.undecided import UndecidedError

#: Options by their keywords. None takes an option away.
OptionValues = Mapping[str, str | tuple[str, ...] | None]

#: Answers that are nearer than this, relative to their size, are not worth a question.
NOTABLE_DIFFERENCE = 0.01


@dataclass(frozen=True)
class Rival:
    """A reading, as the options that give it."""

    options: OptionValues
    #: When it is the right one, as a clause to follow "if".
    condition: str


class Standing(Enum):
    """What the evidence leaves of the reading that is in doubt."""

    #: It may be right, so it is used, with a warning.
    POSSIBLE = auto()
    #: It is wrong, and the user has to say which is right.
    REFUTED = auto()
    #: The first rival clearly fits, so that is used.
    REPLACED = auto()


@dataclass(frozen=True)
class Doubt:
    """One question about a reading. It lapses if no rival gives another answer."""

    #: What the contents show, as a clause. Empty if the reading's own refusal says it.
    evidence: str
    rivals: Sequence[Rival]
    #: The options that confirm the reading that is in doubt.
    own: Rival | None = None
    standing: Standing = Standing.POSSIBLE
    #: Whether the evidence is to be told even so.
    never_lapses: bool = False
    #: Whether advice that leads to this doubt would mislead, unless it settles this one too.
    completes_advice: bool = False
    #: Whether the contents speak so against the reading that it is never advised.
    bars_advice: bool = False
    #: What the file lacks, as a sentence for when no rival can be advised.
    lack: str = ""
    #: Whether the rival leaves out rows, so that to use it needs a warning and not a note.
    drops_rows: bool = False
    #: How far the answers may differ and still be the same.
    tolerance: float = NOTABLE_DIFFERENCE


def each_doubt(tests: Iterable[Callable[[], Doubt | None]]) -> Iterator[Doubt]:
    """Run the tests as they are needed. A column that cannot be read is evidence of nothing."""
    for test in tests:
        doubt = None
        with suppress(InputError):
            doubt = test()
        if doubt:
            yield doubt


def joined(first: Rival, second: Rival) -> Rival | None:
    """Both at once; None if the second adds nothing, or changes an option of the first."""
    options = {**first.options, **second.options}
    if (shared := first.options.keys() & second.options.keys()) == {"exclude"}:
        old, new = (_several(one.options["exclude"]) for one in (first, second))
        if not set(old).isdisjoint(new):
            return None
        options["exclude"] = (*old, *new)
    elif shared:
        return None
    return Rival(options, f"{first.condition}, and {second.condition}")


def _several(value: str | tuple[str, ...] | None) -> tuple[str, ...]:
    return (value,) if isinstance(value, str) else value or ()


def doubt_choice(error: UndecidedError) -> Doubt:
    """The doubt that a reader raised itself."""
    rivals = [Rival({error.setting: value}, when) for value, when in error.choices.items()]
    return Doubt("", rivals, standing=Standing.REFUTED, never_lapses=True, completes_advice=True)
