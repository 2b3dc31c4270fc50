"""Running a whole program on a card deck, in a process of its own because it ends with STOP."""

import re
import subprocess
import warnings
from dataclasses import dataclass
from importlib import import_module, resources

from availkit.errors import InputError
from availkit.wrappers.cards import CardWarning, Deck
from availkit.wrappers.extension import require_built

TIME_LIMIT_SECONDS = 300

# What a line printer did with the first character of each line; a new page becomes a blank line.
_CARRIAGE_CONTROL = {"1": "\n", "0": "\n"}


@dataclass(frozen=True)
class Program:
    """A main program of one of the publications."""

    name: str
    summary: str
    deck_path: str
    #: Its files under legacy_fortran/, the main program's first.
    sources: tuple[str, ...] = ()

    @property
    def module(self) -> str:
        """The name of its modules in `wrappers` and `pyport.historic`."""
        return self.name.replace("-", "_")

    def published_deck(self) -> str:
        """The deck that holds the publication's inputs."""
        folder = resources.files("availkit") / "legacy_fortran"
        publication, name = self.deck_path.split("/")
        return (folder / publication / name).read_text(encoding="ascii")


PROGRAMS = {
    program.name: program
    for program in (
        Program(
            "kuo1981-bayes",
            "Appendix 1: MLE and Bayes estimates",
            "kuo1981/bayes.deck",
            ("kuo1981/bayes.f",),
        ),
        Program(
            "kuo1981-summary",
            "Appendix 2: mean, variance, histogram",
            "kuo1981/summary.deck",
            ("kuo1981/summary.f",),
        ),
        Program(
            "kuo1981-survival",
            "Appendix 3: survival curves",
            "kuo1981/survival.deck",
            ("kuo1981/survival.f", "kuo1981/empirical_bayes.f"),
        ),
        Program(
            "mccahon1980",
            "Appendix F: three estimators",
            "mccahon1980/estimates.deck",
            ("mccahon1980/estimates.f",),
        ),
        Program(
            "aba1981",
            "Appendix A: coverage simulation",
            "aba1981/simulation.deck",
            ("aba1981/simulation.f", "aba1981/substitutes.f"),
        ),
    )
}


def find_program(name: str) -> Program:
    """The program that a user named."""
    if name not in PROGRAMS:
        raise InputError(f"no program is named {name!r}; choose from {', '.join(PROGRAMS)}")
    return PROGRAMS[name]


def run_program(name: str, deck: str | None = None, deck_name: str = "the deck") -> str:
    """Run a program on the text of a deck (the published one by default) and return its print-out.

    Raises InputError, naming the card, for a deck that the program cannot take. A number that
    lacks its decimal point is read as the program reads it, with a CardWarning.
    """
    program = find_program(name)
    require_built()
    cards = Deck(program.published_deck() if deck is None else deck, deck_name)
    import_module(f"availkit.wrappers.{program.module}").check_deck(cards)
    cards.end()
    for warning in cards.warnings:
        warnings.warn(warning, CardWarning, stacklevel=2)

    executable = resources.files("availkit.wrappers") / f"{program.module}-program"
    try:
        run = subprocess.run(
            [str(executable)],
            input=cards.text,
            capture_output=True,
            text=True,
            timeout=TIME_LIMIT_SECONDS,
            check=False,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{deck_name}: {name} ran for over {TIME_LIMIT_SECONDS} s") from None
    if run.returncode:
        cause = re.search(r"runtime error: (.*)", run.stderr)
        reason = cause[1] if cause else f"status {run.returncode}"
        raise InputError(f"{deck_name}: {name} stopped: {reason}")
    if overflow := re.search(r".*\b(NaN|Inf|Infinity)\b.*", run.stdout):
        line = " ".join(overflow[0].split())
        raise InputError(f"{deck_name}: the values overflow {name}'s arithmetic: {line!r}")
    return as_printed(run.stdout)


def as_printed(output: str) -> str:
    """A program's output as a line printer laid it out."""
    lines = (_CARRIAGE_CONTROL.get(line[:1], "") + line[1:].rstrip() for line in output.split("\n"))
    return "\n".join(lines).strip("\n") + "\n"
