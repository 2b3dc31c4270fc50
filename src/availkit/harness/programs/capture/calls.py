"""Running the program with its probes, and reading the calls that were kept."""

import math
import struct
from collections.abc import Iterator, Mapping, Sequence
from enum import StrEnum
from typing import Any, NamedTuple

import numpy as np

from availkit.errors import InputError
from availkit.harness.adopted.interface import Interface
from availkit.harness.adopted.members import Member
from availkit.harness.fortran.building.compiling import BuildOptions, build_program
from availkit.harness.ports.values import nested
from availkit.harness.programs.capture.probes import BOUNDS_STEP, CAPTURING, capturing_code
from availkit.harness.programs.printing import RunningProgram
from availkit.harness.programs.program import InputDeck, WholeProgram
from availkit.harness.programs.running import ProgramRun, run_on_deck, scratch_folder

_PROBES_SLOW = 10


class Reason(StrEnum):
    """Why a call was kept, in the order of runtime/capture.c. The last are dropped first."""

    BRANCH = "branch"
    EXTREME = "extreme"
    SAMPLE = "sample"


class RealCall(NamedTuple):
    """One call. A variable that was absent or not allocated is None."""

    deck: str
    number: int
    reason: Reason
    before: dict[str, Any]
    after: dict[str, Any]
    #: Of each array that was allocated before the call.
    lower_bounds: dict[str, list[int]]


class Capture(NamedTuple):
    """The calls that were kept, of so many."""

    calls: list[RealCall]
    total: int
    #: How many that reach a new branch or hold an extreme were too large to keep as well.
    dropped: int


def capture_calls(
    program: WholeProgram,
    interface: Interface,
    leaves: Sequence[Member],
    lengths: Mapping[str, str],
) -> Capture:
    """On every deck. Raises InputError if a run fails, or prints otherwise than with no probes."""
    assert program.code is not None
    running, name = RunningProgram(program), interface.procedure.name.upper()
    built = build_program(capturing_code(program.code, interface, leaves, lengths), CAPTURING)
    calls, total, dropped = [], 0, 0
    for deck in program.decks:
        plain = running.run(deck)
        with scratch_folder() as folder:
            file = folder / "calls"
            limit, where = _PROBES_SLOW * program.time_limit, {"AVAILKIT_CALLS": str(file)}
            run = run_on_deck(program, [built.executable], deck, limit, where)
            content = file.read_bytes() if file.exists() else b""
        if not content.endswith(struct.pack("q", -1)) and (run.status == plain.status or content):
            raise InputError(
                f"on {deck.name}, the calls of {name} could not be written to {folder.parent}. "
                "Is that disk full, or are its arguments very large?"
            )
        _refuse_if_disturbed(program, deck, plain, run, limit)
        total += struct.unpack_from("q", content)[0]
        dropped += struct.unpack("q", content[-16:-8])[0]
        calls += _read_calls(content, deck.name, leaves)
    if not calls:
        decks = ", ".join(deck.name for deck in program.decks)
        what = f"stops within {name}" if total else f"never calls {name}"
        raise InputError(
            f"the program {program.name} {what} on {decks}, so there is nothing to capture"
        )
    return Capture(calls, total, dropped)


def _refuse_if_disturbed(
    program: WholeProgram, deck: InputDeck, plain: ProgramRun, probed: ProgramRun, limit: float
) -> None:
    """A line that two plain runs differ in, such as one with the time, shows nothing."""
    assert program.code is not None
    if probed.status != plain.status:
        ending = probed.ending(limit) or "ended otherwise"
        raise InputError(f"on {deck.name}, the program {ending} while its calls were captured")
    if probed.contents == plain.contents:
        return
    executable = build_program(program.code, BuildOptions()).executable
    later = run_on_deck(program, [executable], deck, program.time_limit).lines
    printed = probed.lines
    for name, lines in plain.lines.items():
        own, again = printed.get(name, []), later.get(name, [])
        steady = (n for n, line in enumerate(lines) if again[n : n + 1] == [line])
        places = [n for n in steady if own[n : n + 1] != [lines[n]]]
        if places or len(own) != len(lines) == len(again):
            raise InputError(
                f"on {deck.name}, the program prints otherwise while its calls are captured, from "
                f"line {min([*places, len(lines)]) + 1} of {name}. It may use a variable that it "
                "has not set, or go outside an array: `availkit compare --builds` can tell"
            )


def _read_calls(content: bytes, deck: str, leaves: Sequence[Member]) -> list[RealCall]:
    calls, start = {}, 8
    while start < len(content) - 16:
        number, why, size, before = struct.unpack_from("4q", content, start)
        own, start = content[start + 32 : start + 32 + size], start + 32 + size
        sides = _values(own[:before], leaves), _values(own[before:], leaves)
        bounds = _lower_bounds(own[:before], leaves)
        calls[number] = RealCall(deck, number, list(Reason)[why], *sides, bounds)
    return [calls[number] for number in sorted(calls)]


_Entry = tuple[int, tuple[int, ...] | None, bytes]


def _entries(content: bytes) -> Iterator[_Entry]:
    start = 0
    while start < len(content):
        leaf, rank, size = struct.unpack_from("3q", content, start)
        extents = struct.unpack_from(f"{max(rank, 0)}q", content, start + 24)
        start += 24 + 8 * len(extents) + size
        yield leaf, None if rank < 0 else extents, content[start - size : start]


def _lower_bounds(content: bytes, leaves: Sequence[Member]) -> dict[str, list[int]]:
    found = {}
    for number, _, data in _entries(content):
        depth, leaf = divmod(number, BOUNDS_STEP)
        if depth:
            found[leaves[leaf].path[depth - 1].name] = np.frombuffer(data, "i8").tolist()
    return found


def _values(content: bytes, leaves: Sequence[Member]) -> dict[str, Any]:
    entries = (entry for entry in _entries(content) if entry[0] < BOUNDS_STEP)

    def value(entry: _Entry, outer_arrays: int) -> Any:
        leaf, extents, data = entry
        if extents is None:
            return None
        if not outer_arrays:
            return _decoded(leaves[leaf], extents, data)
        items = [value(next(entries), outer_arrays - 1) for _ in range(math.prod(extents))]
        return None if None in items else nested(items, extents)

    found = {}
    for entry in entries:
        path = leaves[entry[0]].path
        found[path[-1].name] = value(entry, sum(bool(one.variable.dimensions) for one in path[:-1]))
    return found


def _decoded(leaf: Member, extents: tuple[int, ...], data: bytes) -> Any:
    variable, count = leaf.variable, math.prod(extents)
    if variable.type == "character":
        each = len(data) // count if count else 0
        texts = [
            data[n * each : (n + 1) * each].decode("latin-1").rstrip(" \0") for n in range(count)
        ]
        return np.array(texts, object).reshape(extents, order="F").tolist()
    is_real = variable.type in ("real", "complex")
    flat = np.frombuffer(data, f"{'f' if is_real else 'i'}{variable.kind}")
    if variable.type == "complex":
        return np.moveaxis(flat.reshape((2, *extents), order="F"), 0, -1).tolist()
    array = flat.reshape(extents, order="F")
    return (array != 0 if variable.type == "logical" else array).tolist()
