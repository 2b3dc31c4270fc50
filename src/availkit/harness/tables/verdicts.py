"""The rules by which a printed cell gets its verdict. docs/verification.md states them."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import StrEnum
from typing import TypeVar

from availkit.harness.tables.computation import Implementation, Simulated, Value
from availkit.harness.tables.golden import LOST, Erratum, Key, Kind, Selection, Table

STANDARD_ERRORS = 4
_CLEARLY_CONSISTENT = 3
_NEAR_MISS = 2

# A value that lies exactly between two printed ones must not fail on its binary representation.
_TIE_SLACK = 1e-12
_Value = TypeVar("_Value", Simulated, Value)
_DECLARATIONS = (Kind.SCAN_DAMAGED, Kind.ERRATUM, Kind.UNREPRODUCIBLE)


class Verdict(StrEnum):
    """What became of a printed cell. Readers see its outcome, which `tallies` derives."""

    REPRODUCED = "reproduced"
    RECOVERED = "recovered"
    CONSISTENT = "consistent"
    SCAN_DAMAGED = "scan-damaged"
    ERRATUM = "erratum"
    UNREPRODUCIBLE = "unreproducible"
    FAILED = "failed"


class Basis(StrEnum):
    """What our answer for a cell comes from."""

    FORTRAN = "fortran"
    MODERN = "modern"
    ARITHMETIC = "arithmetic"
    REPRINT = "reprint"


@dataclass(frozen=True)
class Cell:
    """A printed cell with our answers and its verdict."""

    table: str
    row: str
    column: str
    printed: str
    values: Mapping[Implementation, Value]
    verdict: Verdict
    #: The entry of the errata behind the verdict or, failing that, behind modern's other answer.
    erratum: str | None
    #: Why the cell failed, by implementation; None stands for the golden files themselves.
    failures: Mapping[Implementation | None, str]
    #: None where we have no answer to compare.
    basis: Basis | None
    #: The Fortran program units that compute it.
    units: tuple[str, ...]
    #: Every entry of the errata that names it.
    errata: tuple[str, ...]
    #: Whether it served to infer its own inputs, and so agrees by construction.
    is_fitted: bool
    #: Whether the right answer is not what the old program gives.
    modern_differs: bool

    def plain(self, implementation: Implementation) -> float | str | None:
        """An implementation's answer, without its standard error."""
        value = self.values.get(implementation)
        return value.value if isinstance(value, Simulated) else value

    def shown(self, implementation: Implementation) -> str:
        """An implementation's answer, to two more places than were printed."""
        value = self.values.get(implementation)
        return "" if value is None else show(value, self.printed)


def agrees(value: Value, printed: str, allowance: float = 0.0) -> bool:
    """Whether `value` would be printed so, or for a simulation, could have been by chance."""
    if printed == LOST:
        return False
    if isinstance(value, str):
        return value == printed
    return _miss(value, printed, allowance) <= 0


def show(value: Value, printed: str) -> str:
    """`value` in the style of a printed cell, with two more places."""
    if isinstance(value, str):
        return value
    number = value.value if isinstance(value, Simulated) else value
    if printed == LOST or "e" in printed.lower():
        return f"{number:.7g}"
    places = -_last_place(printed)
    return f"{number:.0f}" if places == 0 and number % 1 == 0 else f"{number:.{places + 2}f}"


def judge(table: Table, key: Key, values: Mapping[Implementation, Value]) -> Cell:
    """Give a cell its verdict.

    Legacy and port are held to the printed value; modern is, where the cell has no program.
    Where it has one, modern may differ only if a defect in the errata names the cell.
    """
    printed = table.printed[key]
    allowance = table.publication.allowance
    entries = table.entries(key)
    declarations = [
        pair for pair in entries if pair[0].kind in _DECLARATIONS and not pair[1].related
    ]
    pin = declarations[0][1].ours if declarations else None
    expected = pin or printed
    values = {
        name: _settled(value, expected, allowance, pinned=bool(pin))
        for name, value in values.items()
    }
    historic = {name: value for name, value in values.items() if name is not Implementation.MODERN}
    held = historic or values
    failures: dict[Implementation | None, str] = {}

    if declarations:
        erratum, selection = declarations[0]
        verdict, cited = Verdict(erratum.kind), erratum.id
        for name, value in held.items():
            if fault := _fault_in_declaration(erratum, selection, value, printed, allowance):
                failures[name] = fault
    else:
        recovery = _first(entries, Kind.RECOVERED)
        simulated = any(isinstance(value, Simulated) for value in held.values())
        exact = Verdict.RECOVERED if recovery else Verdict.REPRODUCED
        verdict, cited = Verdict.CONSISTENT if simulated else exact, recovery or ""
        if not held:
            failures[None] = (
                f"printed {printed}, but no code computes it, and no entry of the errata says why"
            )
        for name, value in held.items():
            if not agrees(value, printed, allowance):
                failures[name] = f"printed {printed}, but {name} gives {show(value, printed)}"

    modern = values.get(Implementation.MODERN)
    if modern is not None and pin:
        modern = _against_pin(modern)
    modern_differs = False
    if historic and modern is not None and not agrees(modern, expected, allowance):
        modern_differs = True
        if defect := _first(entries, Kind.DEFECT):
            cited = cited or defect
        elif not failures:
            failures[Implementation.MODERN] = (
                f"modern gives {show(modern, printed)} and not {expected}, and no defect in the "
                "errata explains that"
            )

    basis = _basis(table, key, values)
    return Cell(
        table.id,
        *key,
        printed,
        values,
        Verdict.FAILED if failures else verdict,
        cited or None,
        failures,
        basis,
        units=table.units(key) if basis is Basis.FORTRAN else (),
        errata=tuple(dict.fromkeys(erratum.id for erratum, _ in entries)),
        is_fitted=any(selection.fitted for _, selection in entries),
        modern_differs=modern_differs,
    )


def _basis(table: Table, key: Key, values: Mapping[Implementation, Value]) -> Basis | None:
    if not values:
        return None
    if table.is_among(table.arithmetic, key):
        return Basis.ARITHMETIC
    if table.is_among(table.reprint, key):
        return Basis.REPRINT
    return Basis.FORTRAN if Implementation.PORT in values else Basis.MODERN


def _fault_in_declaration(
    erratum: Erratum, selection: Selection, value: Value, printed: str, allowance: float
) -> str | None:
    ours = show(value, printed)
    best = value
    if isinstance(value, Simulated) and selection.ours is not None:
        clearly = value.published_error * _CLEARLY_CONSISTENT / STANDARD_ERRORS
        best = Simulated(float(selection.ours), 0.0, clearly)
    if agrees(best, printed, allowance):
        agreeing = show(best, printed)
        return f"printed {printed} agrees with {agreeing}, so {erratum.id} is not needed here"
    if selection.ours is None:
        return f"printed {printed}; {erratum.id} must store our value, {ours}, as `ours`"
    if not agrees(_against_pin(value), selection.ours, allowance):
        return (
            f"printed {printed}; {erratum.id} stores our value as {selection.ours}, "
            f"but we now get {ours}"
        )
    return None


def _miss(value: float | Simulated, printed: str, allowance: float) -> float:
    """How far `value` lies outside the tolerance."""
    tolerance = 0.5 * 10.0 ** _last_place(printed) + (allowance + _TIE_SLACK) * abs(float(printed))
    if isinstance(value, Simulated):
        tolerance += STANDARD_ERRORS * math.hypot(value.error, value.published_error)
        value = value.value
    return abs(value - float(printed)) - tolerance


def _against_pin(value: _Value) -> _Value:
    return replace(value, published_error=0.0) if isinstance(value, Simulated) else value


def _settled(value: Value, expected: str, allowance: float, *, pinned: bool) -> Value:
    """`value` or, after a near miss, that of a longer run."""
    if not isinstance(value, Simulated) or value.longer is None or expected == LOST:
        return value
    miss = _miss(_against_pin(value) if pinned else value, expected, allowance)
    return value.longer() if 0 < miss < _NEAR_MISS * value.error else value


def _first(entries: list[tuple[Erratum, Selection]], kind: Kind) -> str | None:
    return next((erratum.id for erratum, _ in entries if erratum.kind is kind), None)


def _last_place(printed: str) -> int:
    return int(Decimal(printed).as_tuple().exponent)
