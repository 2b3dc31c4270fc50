"""A record: the compiled Fortran's answers on stored cases. See docs/records.md."""

import hashlib
import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import asdict, dataclass, field
from enum import StrEnum
from pathlib import Path
from typing import Any, Self

from availkit.errors import InputError
from availkit.harness.fortran.building.compiling import FortranCode
from availkit.harness.fortran.compiler import find_compiler
from availkit.harness.fortran.reading.sources import SourceFile
from availkit.harness.fortran.running import comparisons
from availkit.harness.fortran.running.coverage import Coverage, Site
from availkit.harness.ports.agreement import Noise
from availkit.harness.ports.records import first_format
from availkit.harness.ports.records.lines import read_lines, write_lines
from availkit.harness.ports.references import Constants
from availkit.harness.ports.routine import Answer, Case, Caveat, Parameter
from availkit.harness.ports.values import (
    INTEGER,
    Complex,
    Field,
    ListOf,
    Logical,
    Real,
    Struct,
    Text,
    ValueType,
)

FORMAT = 2
_SCALARS = {one.words: one for one in (Real(), INTEGER, Complex(), Logical(), Text())}


class Purpose(StrEnum):
    """Why a case is in a record."""

    PUBLISHED = "published"
    CAPTURED = "captured"
    EXAMPLE = "example"
    COVERAGE = "coverage"
    EDGE = "edge"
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
        return cls(find_compiler().version, list(code.flags), sources_digest(code.sources))


@dataclass(frozen=True)
class RecordedCase:
    """One case, with each reference's answer and that answer's noise."""

    purpose: Purpose
    case: Case
    answers: Mapping[Constants, Answer]
    noises: Mapping[Constants, Noise]
    #: Its sites are places in the record's `sites`.
    path: comparisons.Path = frozenset()
    half_units: Mapping[str, float] = field(default_factory=dict)

    @property
    def answer(self) -> Answer:
        """That of the Fortran as it is compiled."""
        return self.answers[Constants.AS_COMPILED]

    @property
    def noise(self) -> Noise:
        """That answer's."""
        return self.noises[Constants.AS_COMPILED]


@dataclass(frozen=True)
class RecordedFields:
    """The fields and the precision of a user's routine, whose sources may be gone."""

    inputs: tuple[Field, ...]
    outputs: tuple[Field, ...]
    is_single: bool
    #: The inputs that a whole sequence shares.
    shared: tuple[str, ...] = ()
    parameters: Sequence[Parameter] | str = "its record does not say what that would take"


@dataclass(frozen=True)
class Record:
    """The stored cases of one routine."""

    routine: str
    origin: Origin
    coverage: Coverage | None
    cases: tuple[RecordedCase, ...]
    #: These two are only for a routine with a description.
    interface: RecordedFields | None = None
    settings: Mapping[str, Any] | None = None
    caveats: tuple[Caveat, ...] = ()
    #: The line of each comparison that the cases' paths tell of, where it is known.
    sites: tuple[Site | None, ...] = ()


def sources_digest(sources: Iterable[SourceFile]) -> str:
    """What a record keeps of its sources, so that an edit shows."""
    texts = "\0".join(text for source in sources for text in _texts(source.written or source))
    return hashlib.sha256(texts.encode(errors="surrogateescape")).hexdigest()


def _texts(source: SourceFile) -> list[str]:
    return [source.text, *(text for _, included in source.includes for text in _texts(included))]


def read_record(path: Path) -> Record:
    """The record in a file. Raises InputError, naming the line, if it is damaged."""
    header, *rows = read_lines(path, (first_format.FORMAT, FORMAT))
    is_first, cases, number = header["format"] == first_format.FORMAT, [], 1
    try:
        header = first_format.upgraded_header(header) if is_first else header
        interface = _interface(header["interface"]) if "interface" in header else None
        record = Record(
            header["routine"],
            Origin(**header["origin"]),
            header["coverage"] and coverage_from(header["coverage"]),
            (),
            interface,
            dict(header["description"]) if interface else None,
            tuple(Caveat(str(n), str(b), bool(d)) for n, b, d in header.get("caveats", ())),
            tuple(map(site_from, header.get("sites", ()))),
        )
        for number, row in enumerate(rows, 2):  # noqa: B007
            cases.append(_case(first_format.upgraded_row(row, header) if is_first else row, header))
    except (LookupError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{path}, line {number}: the record is damaged ({error!r})") from None
    return Record(**{**vars(record), "cases": tuple(cases), "coverage": record.coverage or None})


def write_record(path: Path, record: Record) -> None:
    """Write a record whole, or not at all."""
    header: dict[str, Any] = {
        "format": FORMAT,
        "routine": record.routine,
        "origin": asdict(record.origin),
        "coverage": record.coverage and stored_coverage(record.coverage),
        "sites": [site and f"{site.file}:{site.line}" for site in record.sites],
    }
    if any(_differs_as_written(stored) for stored in record.cases):
        header["as_written"] = True
    if record.caveats:
        header["caveats"] = record.caveats
    if interface := record.interface:
        sides = {"inputs": interface.inputs, "outputs": interface.outputs}
        header["interface"] = vars(interface) | {
            side: list(map(_field_document, fields)) for side, fields in sides.items()
        }
        header["description"] = record.settings
    write_lines(path, header, map(case_document, record.cases))


def case_document(stored: RecordedCase) -> dict[str, Any]:
    """A case as its line of the file has it."""

    def answered(constants: Constants) -> dict[str, Any]:
        noise = stored.noises[constants]
        allowances = {
            name: list(map(allowance_document, own)) for name, own in noise.allowances.items()
        }
        extras = {"allowance": allowances, "fragile": noise.is_fragile}
        return {"output": stored.answers[constants]} | {k: v for k, v in extras.items() if v}

    row = {"purpose": stored.purpose, "input": stored.case, **answered(Constants.AS_COMPILED)}
    if _differs_as_written(stored):
        is_answered = Constants.AS_WRITTEN in stored.answers
        row["as_written"] = answered(Constants.AS_WRITTEN) if is_answered else None
    if stored.half_units:
        row["half_unit"] = stored.half_units
    relations = [0] * (max(stored.path, default=-8) // 8 + 1)
    for outcome in stored.path:
        relations[outcome // 8] |= outcome % 8
    return row | {"path": "".join(map(str, relations))} if relations else row


def _differs_as_written(stored: RecordedCase) -> bool:
    """A reference that gave no answer has its noise noted all the same."""
    written = stored.answers.get(Constants.AS_WRITTEN)
    return Constants.AS_WRITTEN in stored.noises and written != stored.answer


def _case(row: Mapping[str, Any], header: Mapping[str, Any]) -> RecordedCase:
    parts = {Constants.AS_COMPILED: row}
    if header.get("as_written") and (written := row.get("as_written", row)):
        parts[Constants.AS_WRITTEN] = written
    noises = {
        constants: Noise(
            {name: list(map(float, own)) for name, own in part.get("allowance", {}).items()},
            bool(part.get("fragile")),
        )
        for constants, part in parts.items()
    }
    path = frozenset(
        8 * site + relation
        for site, digit in enumerate(row.get("path", ""))
        for relation in comparisons.RELATIONS
        if int(digit) & relation
    )
    answers = {constants: dict(part["output"]) for constants, part in parts.items()}
    half_units = {name: float(value) for name, value in row.get("half_unit", {}).items()}
    return RecordedCase(
        Purpose(row["purpose"]), dict(row["input"]), answers, noises, path, half_units
    )


def allowance_document(allowance: float) -> Any:
    """Two digits are enough. JSON has no infinity, so that is written as text."""
    short = float(f"{allowance * 1.05:.1e}")
    return short or 0 if math.isfinite(short) else "inf"


def site_from(text: str | None) -> Site | None:
    """From FILE:LINE."""
    file, _, line = (text or "").rpartition(":")
    return Site(file, int(line)) if text else None


def _field_document(one: Field) -> dict[str, Any]:
    def type_document(kind: ValueType) -> Any:
        if isinstance(kind, Struct):
            return {"components": list(map(_field_document, kind.fields))}
        return {"list": type_document(kind.item)} if isinstance(kind, ListOf) else kind.words

    described = {key: getattr(one, key) for key in ("name", "fortran", "help", "default")}
    return described | {"type": type_document(one.type)}


def _field(stored: Mapping[str, Any]) -> Field:
    def value_type(document: Any) -> ValueType:
        if isinstance(document, str):
            return _SCALARS[document]
        if "list" in document:
            return ListOf(value_type(document["list"]))
        return Struct(tuple(map(_field, document["components"])))

    name, fortran, meaning = (str(stored[key]) for key in ("name", "fortran", "help"))
    return Field(name, fortran, value_type(stored["type"]), meaning, stored["default"])


def _interface(document: Mapping[str, Any]) -> RecordedFields:
    inputs, outputs = (tuple(map(_field, document[side])) for side in ("inputs", "outputs"))
    shared = tuple(document.get("shared", ()))
    parameters = document.get("parameters", RecordedFields.parameters)
    if not isinstance(parameters, str):
        parameters = [Parameter(*one) for one in parameters]
    return RecordedFields(inputs, outputs, bool(document["is_single"]), shared, parameters)


def stored_coverage(coverage: Coverage) -> dict[str, Any]:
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


def coverage_from(document: Mapping[str, Mapping[str, str]]) -> Coverage:
    """The reverse of `stored_coverage`."""

    def sites(parts: Sequence[str]) -> frozenset[Site]:
        return frozenset(
            Site(file, *map(int, word.split(":")))
            for file, lists in document.items()
            for part in parts
            for word in lists[part].split()
        )

    return Coverage(sites(["reached", "missed"]), sites(["reached"]))
