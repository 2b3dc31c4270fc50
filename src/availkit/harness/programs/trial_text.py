"""A whole program's trial in words."""

from collections.abc import Iterator, Sequence
from pathlib import PurePath

from availkit.harness.fortran.running.coverage import Site
from availkit.harness.ports.references import Constants
from availkit.harness.ports.shortening import shortened
from availkit.harness.ports.trial_text import (
    agreement_line,
    briefs_of,
    coverage_lines,
    disagreement_line,
    records_note,
    unreached,
    wrapped,
)
from availkit.harness.programs.comparing import LineScore
from availkit.harness.programs.deck_marks import DeckFailure, DeckMark
from availkit.harness.programs.program import WholeProgram
from availkit.harness.programs.trial import ProgramTrial
from availkit.wording import counted

_BEFORE, _AFTER, _WIDEST, _MOST_SHOWN = 2, 1, 58, 3
_CONSTANTS = {
    Constants.AS_COMPILED: "The port was judged against the Fortran as it is compiled, with its "
    "single-precision variables and constants.",
    Constants.AS_WRITTEN: "The port was judged against the Fortran with every variable and "
    "constant in double precision. As compiled, the Fortran prints slightly different numbers.",
}


def describe_program_trial(trial: ProgramTrial) -> str:
    """The marks, what they rest on, and the verdict."""
    lines = deck_lines(trial)
    if trial.recorded_by:
        lines.insert(0, wrapped("", records_note(trial.recorded_by)))
    if trial.coverage:
        lines += coverage_lines(trial.coverage, "the program", trial.program.source)
    lines += [wrapped("note: ", note) for note in program_notes(trial)]
    lines.append(program_verdict(trial))
    for mark in trial.failures[:_MOST_SHOWN]:
        lines += describe_deck_failure(trial.program, mark)
    return "\n".join(lines)


def deck_lines(trial: ProgramTrial) -> list[str]:
    """How the port did on each."""
    return [wrapped(f"{mark.deck.name}: ", _deck_words(mark)) for mark in trial.marks]


def program_rule(program: WholeProgram) -> str:
    """The rule that a port is held to, in words."""
    relative, absolute = program.rules.tolerance
    files = "every file that the Fortran writes"
    if program.writes is not None:
        files = ", ".join(program.writes) or "no file"
    return (
        f"Standard output is compared, and so is {files}. Each line must have the same words and "
        "numbers, in order. Spacing and blank lines do not count. A whole number must be equal. "
        "Any other must agree to the last digit that the Fortran prints, or to a relative error of "
        f"{relative:.2g}{f' or an absolute one of {absolute:.2g}' * bool(absolute)}, or within the "
        "Fortran's own rounding error."
    )


def program_notes(trial: ProgramTrial) -> list[str]:
    """Each in full."""
    return [*([_CONSTANTS[trial.constants]] if trial.constants else []), *trial.notes]


def program_weaknesses(trial: ProgramTrial) -> list[str]:
    """In a few words each, what a passing port was not held to."""
    total = LineScore()
    for mark in trial.marks:
        total.add(mark.score)
    was = "was" if total.unjudged == 1 else "were"
    unjudged = [f"{total.unjudged:,} of {total.numbers:,} numbers {was} not judged"]
    return [*unreached(trial.coverage), *unjudged[: total.unjudged], *briefs_of(trial.caveats)]


def program_verdict(trial: ProgramTrial) -> str:
    """On one line."""
    subject, decks = f"the port of {trial.program.name}", counted(len(trial.marks), "deck")
    if symptoms := [mark.failure.symptom for mark in trial.marks if mark.failure]:
        return disagreement_line(trial, subject, symptoms, f" on {len(symptoms)} of {decks}")
    reference = "the Fortran's record has" if trial.recorded_by else "the Fortran does"
    claim = f"{subject} prints what {reference} on {decks}"
    return agreement_line(trial, claim, program_weaknesses(trial))


def describe_deck_failure(program: WholeProgram, mark: DeckMark) -> Iterator[str]:
    """Both print-outs at their first difference, and the statement that printed it."""
    failure = mark.failure
    assert failure is not None
    where = f", {failure.print_out}, line {failure.place + 1}" if failure.print_out else ""
    yield f"\nOn {mark.deck.name}{where}:"
    yield wrapped("  fault:  ", failure.detail)
    if failure.print_out:
        yield from (f"  {line}".rstrip() for line in side_by_side(failure))
    if failure.write:
        statement = statement_at(program, failure.write)
        place = f"{PurePath(failure.write.file).name}:{failure.write.line}"
        yield f"  by:     {place}{': ' * bool(statement)}{statement}"
    if later := failure.differing - 1:
        yield f"  Later, {counted(later, 'more line')} differ{'s' * (later == 1)}."


def side_by_side(failure: DeckFailure) -> Iterator[str]:
    """Lines that are too wide for that stand one above the other."""
    sides = [
        [_line_near(lines, place, step) for step in range(-_BEFORE, _AFTER + 1)]
        for lines, place in (
            (failure.lines, failure.place),
            (failure.port_lines, failure.port_place),
        )
    ]
    marks = [">" if step == 0 else " " for step in range(-_BEFORE, _AFTER + 1)]
    width = max(len("Fortran"), *map(len, sides[0]))
    if max(width, *map(len, sides[1])) <= _WIDEST:
        yield f"  {'Fortran':{width}} | port"
        rows = zip(marks, *sides, strict=True)
        yield from (f"{mark} {own:{width}} | {other}" for mark, own, other in rows if own or other)
        return
    for mark, *both in zip(marks, *sides, strict=True):
        for side, line in zip(("Fortran", "port"), both, strict=True):
            yield from [f"{mark} {side:7} | {line[:400]}"] * bool(line)


def statement_at(program: WholeProgram, site: Site) -> str:
    """Its text, if the sources are here."""
    sources = (one for one in program.code.sources if one.name == site.file) if program.code else ()
    own = (s for one in sources for s in one.statements if s.first_line <= site.line <= s.last_line)
    return next((" ".join(statement.text.split()) for statement in own), "")


def _line_near(lines: Sequence[str], place: int, step: int) -> str:
    """So many lines that are not blank before or after a place."""
    if not step:
        return lines[place].expandtabs() if place < len(lines) else "(no line)"
    others = lines[place + 1 : place + 50] if step > 0 else lines[max(0, place - 50) : place][::-1]
    return "".join(
        [line for line in others if line.strip()][abs(step) - 1 : abs(step)]
    ).expandtabs()


def _deck_words(mark: DeckMark) -> str:
    score = mark.score
    if mark.failure:
        return "differs" if mark.failure.print_out else "fails"
    words = f"{score.numbers - score.unjudged:,} of {counted(score.numbers, 'number')} agree"
    if score.within_noise:
        words += f", {score.within_noise:,} only within the Fortran's own rounding error"
    if score.last_doubt:
        own, theirs = (shortened(" ".join(line.split()), _WIDEST) for line in score.last_doubt)
        words += (
            f"; the last line that rounding moves too far to judge is {theirs!r} in the port, "
            f"and {own!r} in the Fortran"
        )
    if mark.published:
        words += f"; both sides print the {counted(mark.published, 'published number')}"
    return words
