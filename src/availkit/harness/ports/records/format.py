"""A record: the compiled Fortran's answers on stored cases. See docs/records.md."""

import hashlib
import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, Self

import numpy as np

from availkit.errors import InputError
from availkit.files.writing import write_file
from availkit.harness.fortran.building.compiling import FortranCode, compiler_version
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.agreement import Noise
from availkit.harness.ports.cases import typed
from availkit.harness.ports.routine import Answer, Case, Field, Provenance, Routine, Type

FORMAT = 1


class Purpose(StrEnum):
    """Why a case is in a record."""

    PUBLISHED = "published"
    EXAMPLE = "example"
    COVERAGE = "coverage"
    SIZE = "size"
    GENERATED = "generated"


@dataclass(frozen=True)
class Origin:
    """What gave a record's answers."""

    compiler: str
    flags: list[str]
    sources_sha256: str

    @classmethod
    def of(cls, code: FortranCode) -> Self:
        """This machine's compiler, and the sources as they are now."""
        return cls(compiler_version("gfortran"), list(code.flags), sources_digest(code.sources))

    def sources_changed(self, code: FortranCode) -> bool:
        """Whether the sources have been edited since they gave the answers."""
        return self.sources_sha256 != sources_digest(code.sources)


@dataclass(frozen=True)
class RecordedCase:
    """One case, with the Fortran's answer and that answer's noise."""

    purpose: Purpose
    case: Case
    answer: Answer
    noise: Noise

    def noise_source(self, case: Case, answer: Answer) -> Noise:
        """The stored noise, in the form that `differences` asks for it."""
        return self.noise


@dataclass(frozen=True)
class RecordedFields:
    """A routine's fields and precision."""

    inputs: tuple[Field, ...]
    outputs: tuple[Field, ...]
    is_single: bool


@dataclass(frozen=True)
class Record:
    """The stored cases of one routine."""

    routine: str
    origin: Origin
    coverage: Coverage
    cases: tuple[RecordedCase, ...]
    #: For a user's own routine, whose sources may be gone by the time that this is read.
    interface: RecordedFields | None = None


def interface_of(routine: Routine) -> RecordedFields | None:
    """What a routine's record must say of it."""
    if routine.provenance is not Provenance.ADOPTED:
        return None
    return RecordedFields(routine.inputs, routine.outputs, routine.is_single)


def sources_digest(sources: Iterable[SourceFile]) -> str:
    """What a record keeps of its sources, so that an edit shows."""
    texts = "\0".join(text for source in sources for text in _texts(source))
    return hashlib.sha256(texts.encode(errors="surrogateescape")).hexdigest()


def _texts(source: SourceFile) -> list[str]:
    return [source.text, *(text for _, included in source.includes for text in _texts(included))]


def notes_on(routine: Routine, record: Record | None) -> list[str]:
    """A routine's own notes and, for a user's routine, whether its record is out of date."""
    notes = list(routine.notes())
    fortran = routine.fortran if routine.provenance is Provenance.ADOPTED else None
    if fortran and routine.record and record and record.origin.sources_changed(fortran.code()):
        notes.append(f"The sources have changed since {routine.record.name} was written.")
    return notes


def stored_record(routine: Routine) -> Record | None:
    """A routine's record as its file has it, if there is one."""
    return read_record(routine.record) if routine.record and routine.record.exists() else None


def current_record(routine: Routine) -> Record | None:
    """A routine's record, if it has one. Its cases must fit the routine's description."""
    if (record := stored_record(routine)) is None:
        return None
    cases = []
    for number, stored in enumerate(record.cases, 2):
        try:
            case, answer = (
                _typed(routine.inputs, stored.case),
                _typed(routine.outputs, stored.answer),
            )
            for name, noise in stored.noise.items():
                np.broadcast_to(noise, np.shape(answer[name]))
        except (KeyError, ValueError) as error:
            advice = f"`availkit record {routine.name} --afresh` replaces the record"
            raise InputError(f"{routine.record}, line {number}: {error}; {advice}") from None
        # A description's ranges may have been narrowed since.
        if stored.purpose is Purpose.PUBLISHED or not routine.domain or routine.domain.admits(case):
            cases.append(replace(stored, case=case, answer=answer))
    return replace(record, cases=tuple(cases))


def _typed(fields: Sequence[Field], values: Mapping[str, Any]) -> dict[str, Any]:
    names = [field.name for field in fields]
    if not isinstance(values, dict) or values.keys() != set(names):
        raise InputError(f"this case does not have the fields {', '.join(names)}")
    return {field.name: typed(field, values[field.name]) for field in fields}


def read_record(path: Path) -> Record:
    """The record in a file. Raises InputError, naming the line, if it is damaged."""
    header, *rows = read_lines(path)
    cases = []
    number = 1
    try:
        origin = Origin(**header["origin"])
        coverage = _coverage(header["coverage"])
        interface = _interface(header["interface"]) if "interface" in header else None
        for number, row in enumerate(rows, 2):  # noqa: B007
            noise = {n: np.asarray(v, dtype=float) for n, v in row.get("noise", {}).items()}
            cases.append(RecordedCase(Purpose(row["purpose"]), row["input"], row["output"], noise))
        return Record(header["routine"], origin, coverage, tuple(cases), interface)
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}, line {number}: the record is damaged ({error!r})") from None


def write_record(path: Path, record: Record) -> None:
    """Write a record whole, or not at all."""
    header: dict[str, Any] = {
        "routine": record.routine,
        "origin": asdict(record.origin),
        "coverage": _coverage_document(record.coverage),
    }
    if record.interface:
        header["interface"] = asdict(record.interface)
    write_lines(path, header, map(case_document, record.cases))


def case_document(stored: RecordedCase) -> dict[str, Any]:
    """A case as its line of the file has it."""
    noise = {name: _two_digits(value) for name, value in stored.noise.items() if np.any(value)}
    row = {"purpose": stored.purpose, "input": stored.case, "output": stored.answer}
    return row | {"noise": noise} if noise else row


def read_lines(path: Path) -> list[dict[str, Any]]:
    """The header and the rows of any record, as JSON objects."""
    try:
        lines = path.read_text(encoding="utf-8-sig").rstrip().splitlines()
    except (OSError, UnicodeError) as error:
        cause = error.strerror if isinstance(error, OSError) else "it is not UTF-8 text"
        raise InputError(f"cannot read the record {path}: {cause}") from None
    objects = []
    for number, line in enumerate(lines or [""], 1):
        try:
            objects.append(dict(json.loads(line)))
        except (TypeError, ValueError, RecursionError):
            raise InputError(f"{path}, line {number}: this is not a JSON object") from None
    header = objects[0]
    if header.get("format") != FORMAT:
        found = header.get("format")
        raise InputError(
            f"{path}, line 1: its format is {found!r}, and availkit reads only format {FORMAT}"
        )
    if header.get("rows") != len(objects) - 1:
        raise InputError(
            f"{path}, line 1: the record is damaged: its header says that there are "
            f"{header.get('rows')} rows, but {len(objects) - 1} follow"
        )
    return objects


def write_lines(path: Path, header: Mapping[str, Any], rows: Iterable[Mapping[str, Any]]) -> None:
    """Write any record: a header, and then one JSON object to a line."""
    body = list(rows)
    objects = [{"format": FORMAT, **header, "rows": len(body)}, *body]
    lines = (json.dumps(one, separators=(",", ":"), allow_nan=False) + "\n" for one in objects)
    write_file(path, "".join(lines).encode())


def _interface(document: Mapping[str, Any]) -> RecordedFields:
    def field(stored: dict[str, Any]) -> Field:
        items = stored["items"] and (Type(stored["items"][0]), int(stored["items"][1]))
        return replace(Field(**stored), type=Type(stored["type"]), choices=(), items=items)

    inputs, outputs = (tuple(map(field, document[side])) for side in ("inputs", "outputs"))
    return RecordedFields(inputs, outputs, bool(document["is_single"]))


def _two_digits(value: Any) -> Any:
    """Noise needs no more. JSON has no infinity, so that is written as text."""
    if np.ndim(value):
        return [_two_digits(item) for item in value]
    return "inf" if np.isinf(value) else float(f"{value:.1e}") or 0


def _coverage_document(coverage: Coverage) -> dict[str, Any]:
    """By file, the sites that were reached and those that were not: 12 is a line, 12:0 a branch."""

    def listed(sites: Iterable[Site], file: str) -> str:
        own = sorted(
            (s.line, -1 if s.branch is None else s.branch) for s in sites if s.file == file
        )
        return " ".join(f"{line}:{branch}" if branch >= 0 else str(line) for line, branch in own)

    missed = coverage.sites - coverage.reached
    return {
        file: {"reached": listed(coverage.reached, file), "missed": listed(missed, file)}
        for file in sorted({site.file for site in coverage.sites})
    }


def _coverage(document: Mapping[str, Mapping[str, str]]) -> Coverage:
    def sites(parts: Sequence[str]) -> frozenset[Site]:
        return frozenset(
            Site(file, *map(int, word.split(":")))
            for file, lists in document.items()
            for part in parts
            for word in lists[part].split()
        )

    return Coverage(sites(["reached", "missed"]), sites(["reached"]))
