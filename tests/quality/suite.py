"""Runs the quality suite: small routines, each with right ports and with the slips of porters.

A module under routines/ has SOURCES, a DESCRIPTION, the RIGHT ports, and SLIPS. A slip is an edit
of one port's text, with an input on which it shows. No check is ever given that input.
"""

import ast
import json
import warnings
from collections import Counter
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from availkit.errors import InputError
from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.exams import LiveExam
from availkit.harness.ports.records.recorded_exam import RecordedExam
from availkit.harness.ports.records.renewing import renew
from availkit.harness.ports.records.staleness import standing_of
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import sit
from availkit.routine_names import find_routine
from scripts.faults.apart import EndlessError, cpu_limit

MODULES = {
    f"{path.parent.name}/{path.stem}": path
    for path in sorted(Path(__file__).with_name("routines").glob("*/*.py"))
}
#: Stands for the check against the record alone, in the place of a seed.
RECORD = "record"
_CPU_SECONDS = 60


class Entrant(NamedTuple):
    name: str
    #: The text of the whole module, and the name of the port in it.
    text: str
    function: str
    #: Only a slip has one.
    witness: dict | None

    def port(self, routine):
        code = compile(self.text, "port.py", "exec")

        def loaded():
            names = {"__name__": "port"}
            exec(code, names)
            return names[self.function]

        return Reloading(routine, loaded) if routine.sequence else FunctionPort(routine, loaded())


class Reloading(FunctionPort):
    """Starts each sequence afresh by running its module again, which is quicker than a fork."""

    def __init__(self, routine, loaded):
        super().__init__(routine, loaded())
        self._answer = lambda calls: self._calling.in_this_process(loaded())(calls)


class Subject:
    """One routine of the suite, written into a folder."""

    def __init__(self, name, folder):
        text, names = MODULES[name].read_text(), {}
        exec(text, names)
        for file, source in {**names["SOURCES"], "port.py": text}.items():
            (folder / file).write_text(source)
        head = f"format = 1\nsources = {json.dumps(list(names['SOURCES']))}\n"
        (folder / "it.toml").write_text(head + names["DESCRIPTION"])
        self.routine = find_routine(folder / "it.toml")

        def name_of(port):
            return next(key for key, value in names.items() if value is port)

        self.entrants = [
            Entrant(name_of(port), text, name_of(port), None) for port in names["RIGHT"]
        ]
        for slip, (port, old, new, witness) in names["SLIPS"].items():
            edited = _edited(text, name_of(port), old, new)
            self.entrants.append(Entrant(slip, edited, name_of(port), witness))

    def verdicts(self, seed):
        """By entrant: "passed", "failed" or "no verdict". All of them sit one exam."""
        if seed == RECORD:
            renew(self.routine, check_only=False, afresh=True)
            exam = RecordedExam(standing_of(self.routine))
        else:
            exam = LiveExam(self.routine, DEFAULT_CASES, seed)
        with exam:
            return {entrant.name: self._verdict(exam, entrant) for entrant in self.entrants}

    def misjudged(self, seed):
        """The entrants that get another verdict than they deserve, each with that verdict."""
        verdicts = self.verdicts(seed)
        deserved = {one.name: "failed" if one.witness else "passed" for one in self.entrants}
        return {name: found for name, found in verdicts.items() if found != deserved[name]}

    def counts(self):
        return Counter("slips" if one.witness else "right ports" for one in self.entrants)

    def _verdict(self, exam, entrant):
        try:
            with quietly(), cpu_limit(_CPU_SECONDS):
                trial = sit(exam, entrant.port(self.routine), DEFAULT_CASES, explains=False)
        except EndlessError:
            return "failed"
        except InputError as error:
            if "no verdict" not in str(error):
                raise
            return "no verdict"
        return "passed" if trial.has_passed else "failed"


@contextmanager
def quietly():
    """A port's own warnings are not the suite's."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="port|numpy|scipy")
        yield


def _edited(text, function, old, new):
    node = next(one for one in ast.parse(text).body if getattr(one, "name", None) == function)
    own = ast.get_source_segment(text, node)
    assert own.count(old) == 1, (function, old)
    return text.replace(own, own.replace(old, new))
