"""A routine of a user's own, as its description has it."""

import ast
import hashlib
import json
import math
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import PurePath
from typing import Any

from availkit.errors import InputError
from availkit.harness.adopted.audit import Audit
from availkit.harness.adopted.calling import Caller
from availkit.harness.adopted.captured import captured_cases
from availkit.harness.adopted.description import CALLS, SIZES, Description, plain_numbers
from availkit.harness.adopted.known_cases import known_cases
from availkit.harness.adopted.ranges import is_within
from availkit.harness.fortran.running.data_files import sought_files
from availkit.harness.ports.nesting import flattened
from availkit.harness.ports.records.format import read_record
from availkit.harness.ports.routine import SEQUENCE, Case, Caveat, KnownCase, Routine

_RECORDED_KEYS = ("setup", "flags", SIZES, SEQUENCE, CALLS, "valid_if", "tolerance")
_TINY, _LEAST_SQUARED = re.compile(r"\b\d+\.?\d*[DE]-\d{2,3}"), 1e-150


@dataclass(frozen=True, kw_only=True)
class AdoptedRoutine(Routine):
    """Its name is the path of its description."""

    description: Description
    has_single: bool
    #: The files that are compiled, as the description's folder has them.
    source_names: tuple[str, ...]
    #: What is known of its sources without running them.
    source_caveats: Callable[[], Iterable[Caveat]]

    @property
    def is_single(self) -> bool:
        """Whether any of its variables is in single precision."""
        return self.has_single

    @cached_property
    def smallest_named(self) -> float:
        """A range that reaches 1e200 asks for care with large and small numbers alike."""
        entries = self.description.arguments.values()
        ends = [one.get(key) for one in entries for key in ("min", "max", "value")]
        ends += [choice for one in entries for choice in one.get("choices", ())]
        sizes = [abs(end) for end in ends if isinstance(end, float) and end]
        smallest = min((min(size, 1 / size) for size in sizes), default=math.inf)
        return 0.0 if smallest < 1e-60 else smallest

    @cached_property
    def tiny_constants(self) -> Sequence[float]:
        """Not those whose squares underflow, where a right port may order a product otherwise."""
        sources = self.fortran.code.sources if self.fortran else ()
        codes = (s.code for source in sources for unit in source.units for s in unit.statements)
        written = {one.replace("D", "E") for code in codes for one in _TINY.findall(code)}
        return [one for one in map(float, written) if one >= _LEAST_SQUARED]

    @property
    def callbacks(self) -> Mapping[str, str]:
        """Each with the whole path of its file."""
        return {
            name: str(self.description.beside(entry["callback"]).absolute())
            for name, entry in self.description.arguments.items()
            if "callback" in entry
        }

    @cached_property
    def settings(self) -> Mapping[str, Any]:
        """In JSON's terms."""
        given = self.description.settings
        settings = {
            "routine": given["routine"].upper(),
            "outputs": self.description.outputs,
            "arguments": self.description.arguments,
            **{key: given[key] for key in _RECORDED_KEYS if given.get(key)},
        }
        if cases := [one.get("input", {}) for one in given.get("cases", ())]:
            settings["cases"] = cases
        if given.get("files"):
            settings["files"] = self.description.digests(given["files"])
        if given.get("captured"):
            settings["captured"] = self.description.digests([given["captured"]])
        settings["source_files"] = self.description.digests(self.source_names)
        functions = [
            given.get("generator"),
            *(e.get("callback") for e in settings["arguments"].values()),
        ]
        if digests := [self._digest(target) for target in functions if target]:
            settings["functions"] = digests
        return plain_numbers(settings)  # type: ignore[no-any-return]

    def known_cases(self) -> Sequence[KnownCase]:
        """Raises InputError if the Fortran, where it can run, misses a printed answer."""
        return self._known_cases

    def captured_cases(self) -> Sequence[Case]:
        """Those of the file that `captured` names."""
        name = self.description.settings.get("captured")
        return captured_cases(self.description.beside(name), self) if name and self.fortran else ()

    def admits(self, case: Case) -> bool:
        """What a generator allows, we cannot tell."""
        given = self.description.settings
        entries = {} if "generator" in given else dict(self.description.arguments)
        entries |= {key: given[key] for key in (CALLS, SEQUENCE) if key in given} | given[SIZES]
        return all(
            is_within(entry, scope[name], scope)
            for call in self.calls_of(case)
            for scope in [flattened(call) | ({SEQUENCE: case[SEQUENCE]} if self.sequence else {})]
            for name, entry in entries.items()
            if name in scope
        )

    def caveats(self) -> Iterable[Caveat]:
        """Those of its sources."""
        return self.source_caveats()

    def edge_cases(self) -> Iterable[Case]:
        """With its sources gone, those of its record."""
        stored = read_record(self.record).cases if self.record and not self.fortran else ()
        return [one.case for one in stored]

    def audit(self, cases: Sequence[Case]) -> Iterable[Caveat]:
        """What the description leaves out, as the running Fortran shows it."""
        assert isinstance(self.fortran, Caller)
        return Audit(self.fortran, cases).caveats()

    def advice(self, reason: str) -> str:
        """Mostly the ranges are too wide."""
        assert isinstance(self.fortran, Caller)
        sought = sought_files(self.fortran.worker.folder)
        if missing := [
            name for name, is_made in sought.items() if not is_made or "End of" in reason
        ]:
            # A file that is listed by another path would not get the folder that the Fortran names.
            paths = map(PurePath, missing)
            tops = (
                p if p.is_absolute() or ".." in p.parts else PurePath(*p.parts[:1]) for p in paths
            )
            listed = json.dumps(list(dict.fromkeys(map(str, tops))))
            return (
                f"It looked for the file {missing[0]}, which is not in the folder where it runs. "
                f"Add files = {listed} to the TOML file, with the path from there"
            )
        return "Narrow the ranges under [arguments] to inputs that the routine accepts"

    def generator_error(self, cause: str) -> InputError:
        """It names the line of `generator`."""
        return self.description.error(("generator",), f"in a generated case, {cause}")

    @cached_property
    def _known_cases(self) -> Sequence[KnownCase]:
        return known_cases(self.description, self) if self.fortran else ()

    def _digest(self, target: str) -> str:
        """Of the function alone, since the port may be in the same file."""
        file, _, name = target.rpartition(":")
        text = target
        with suppress(OSError, SyntaxError, ValueError):
            source = self.description.beside(file).read_bytes().decode(errors="replace")
            for node in ast.parse(source).body:
                if isinstance(node, ast.FunctionDef) and node.name == name:
                    text = " ".join((ast.get_source_segment(source, node) or "").split())
        return hashlib.sha256(text.encode()).hexdigest()[:16]
