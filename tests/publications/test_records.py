"""The stored answers: that they are the Fortran's, that they reach it all, and that they bite."""

from importlib import import_module
from pathlib import Path

import pytest

from availkit import InputError
from availkit.harness.ports.records.format import sources_digest
from availkit.harness.ports.records.renewing import renew
from availkit.harness.ports.records.staleness import standing_of
from availkit.harness.ports.runners.functions import FunctionPort
from availkit.harness.ports.trial import run_trial
from availkit.harness.programs.records import renew_program
from availkit.publications.catalogue import routines
from availkit.publications.defects import defects_to_keep
from availkit.publications.programs import whole_program
from availkit.publications.restored import program_of, program_sources
from availkit.publications.sweep import sweep
from availkit.wrappers.programs import PROGRAMS
from scripts.builds import ROOT
from scripts.faults.patching import patch_module
from scripts.faults.sizes import size_of, stated_limits, wrong_above

each_routine = pytest.mark.parametrize("routine", routines().values(), ids=routines())

#: The lines that no single call on valid input can wholly reach, by the reason.
UNREACHABLE = {
    "the loop always leaves by GO TO, at the integration limit": [
        "DO 10 J = 1, 99",
        "DO 20 J = 1, 99",
        "ODD = ODD + 4.0D0*TRAP(DXJ, 0.07D0, 60, FX)",
        "EVEN = EVEN + 2.0D0*TRAP(DXJ, 0.07D0, 60, FX)",
        "ODD = ODD + 4.0D0*TRAP(DYJ, 0.02D0, 80, FX1)",
        "EVEN = EVEN + 2.0D0*TRAP(DYJ, 0.02D0, 80, FX1)",
    ],
    "no valid input makes the loop empty": ["DO 10 I = 2, LAST, 2", "DO 10 I = 1, N, 2"],
    "there are only six laws": ["GO TO (10, 20, 30, 40, 50, 60), LAW"],
    "only a second call finds the last answer": [
        "IF (Q .EQ. QLAST .AND. F .EQ. FLAST) GO TO 20",
        "IF (P .EQ. PLAST) GO TO 30",
    ],
}


@pytest.mark.fortran
@each_routine
def test_the_fortran_gives_its_recorded_answers(routine):
    assert renew(routine, check_only=True).moved == []


@pytest.mark.fortran
@pytest.mark.parametrize("program", PROGRAMS.values(), ids=PROGRAMS)
def test_a_program_prints_what_is_recorded(program):
    renewal = renew_program(whole_program(program), check_only=True)
    assert (renewal.moved, renewal.holds) == ([], True)


@each_routine
def test_the_record_is_of_these_sources_and_the_port_passes_it(routine):
    trial = sweep(routine, 0, records_only=True)
    assert trial.recorded_by.sources_sha256 == sources_digest(program_sources(program_of(routine)))
    assert trial.failure is None
    assert trial.published.cases
    assert trial.total.agreements >= 20


def test_the_records_reach_every_line_and_branch_that_can_be_reached():
    missed = []
    for routine in routines().values():
        coverage = standing_of(routine).record.coverage
        assert coverage.reached
        for site in coverage.missed_lines + coverage.one_way_lines:
            missed.append((ROOT / site.file).read_text().splitlines()[site.line - 1].strip())
    assert set(missed) == {line for lines in UNREACHABLE.values() for line in lines}
    assert len(missed) == 12


@each_routine
def test_the_record_spans_every_size_up_to_each_stated_limit(routine):
    cases = [stored.case for stored in standing_of(routine).record.cases]
    for name, limit in stated_limits(routine).items():
        sizes = {size_of(case, name) for case in cases}
        assert max(sizes) == limit
        assert {size.bit_length() for size in sizes} >= set(range(4, limit.bit_length()))


def test_the_records_are_small():
    assert sum(f.stat().st_size for f in ROOT.glob("legacy_fortran/*/records/*")) < 3_000_000


@pytest.mark.parametrize("records_only", [True, pytest.param(False, marks=pytest.mark.fortran)])
@pytest.mark.parametrize(
    ("name", "field"), [("meth1", "times"), ("meth3", "times"), ("meth4", "censorings")]
)
@pytest.mark.parametrize("size", [60, 1999])
@pytest.mark.slow
def test_a_port_that_is_wrong_only_on_long_inputs_fails(name, field, size, records_only):
    routine = routines()[name]
    port = FunctionPort(routine, wrong_above(routine, field, size))
    assert run_trial(routine, port, 0, records_only=records_only, explains=False).failure


#: For each defect, the module of our port that keeps it, and edits that drop it alone.
MENDS = {
    "mccahon1980/integration-limit": ("mccahon1980", "= 0.02, 0.07", "= 0.04, 0.14"),
    "mccahon1980/series-cut-short": ("mccahon1980", "SERIES_TERMS = 30", "SERIES_TERMS = 100"),
    "mccahon1980/series-diverges": (
        "mccahon1980",
        '    return check.finite("Brender\'s series", quiet + series)',
        "    return float(np.clip(quiet + series, 0, 1))",
    ),
    "mccahon1980/simpson-grid": ("simpson", "    a, b = np.b", "    panels *= 2\n    a, b = np.b"),
    "kuo1981/coarse-grid": ("simpson", "    a, b = np.b", "    panels *= 2\n    a, b = np.b"),
    "kuo1981/class-limits-rounded": (
        "kuo1981_summary",
        "(emx[:, None] <= limits[1:])",
        "(emx[:, None] <= limits[1:] + 1e-6)",
    ),
    "kuo1981/integration-limit": ("kuo1981_bayes", "= 0.07, 0.018", "= 0.09, 0.024"),
    "kuo1981/absolute-tolerance": ("kuo1981_survival", "TOLERANCE = 1e-10", "TOLERANCE = 0"),
    "kuo1981/dfg-last-term-only": (
        "kuo1981_survival",
        "math.pow(-1, ties - 1) * math.log(top / (top - 1))",
        "sum((-1) ** i * math.comb(ties - 1, i) * math.log1p(1 / (remaining + i))"
        " for i in range(ties)) if ties < 5 else (-1) ** (ties - 1) * math.log(top / (top - 1))",
    ),
    "kuo1981/meth1-tail-as-cdf": ("kuo1981_survival", "dfo = da1", "dfo = 1 - da1"),
    "kuo1981/meth3-tie-order": (
        "kuo1981_survival",
        "    dep = 1.0\n",
        "    dep, y = 1.0, y[np.lexsort((-y, xi))]\n",
    ),
    "kuo1981/meth4-censoring-at-failure": (
        "kuo1981_survival",
        "int(y[xi >= time].sum())",
        "int(y[xi > time].sum()) + count",
    ),
    "kuo1981/meth4-failures-first": (
        "kuo1981_survival",
        "_meth4(mixed, y, k1,",
        "_meth4(sort1(xi[np.argsort(-y, kind='stable')], k1), -np.sort(-y), k1,",
    ),
    "kuo1981/meth4-tied-censorings": (
        "kuo1981_survival",
        "np.concatenate([xi, times[len(xi) :]])",
        "times",
    ),
    "kuo1981/meth6-first-time-skipped": ("kuo1981_survival", " if jct > 1 else 0", ""),
    "kuo1981/meth6-head-for-tail": ("kuo1981_survival", "weight - da1(", "da1("),
    "kuo1981/sort1-crosses-start": ("kuo1981_survival", "while j > 0", "while j > first - 1"),
    "aba1981/biweight-stops-early": ("aba1981", "single(0.0001)", "single(0)"),
    "aba1981/biweight-variance-pole": ("aba1981", "(slope - 1)", "np.maximum(slope - 1, 1)"),
    "aba1981/down-time-of-one": ("aba1981", "        term[:, x[k] == 0] = 0\n", ""),
    "aba1981/level-from-availability": ("aba1981", "(1 + single(cnf)) / 2", "1 - alpha / 2"),
    "aba1981/negative-variance": (
        "aba1981",
        "(fourths - xvar**2 - yvar**2)",
        "np.maximum(fourths - xvar**2 - yvar**2, 0)",
    ),
}


@pytest.mark.parametrize(
    ("name", "defect"),
    [(name, entry.id) for name, one in routines().items() for entry in defects_to_keep(one)],
)
def test_a_port_that_drops_a_defect_which_it_is_told_to_keep_fails(name, defect, monkeypatch):
    module_name, kept, mended = MENDS[defect]
    module = import_module(f"availkit.pyport.historic.{module_name}")
    source = Path(module.__file__).read_text()
    assert kept in source
    patch_module(module, source.replace(kept, mended), monkeypatch.setattr)
    routine = routines()[name]

    def answers_all(**case):
        """Where the mended code overflows it has the Fortran's answer, so only the mend fails."""
        try:
            return routine.port(**case)
        except InputError:
            return next(one.answer for one in standing_of(routine).record.cases if one.case == case)

    trial = run_trial(routine, FunctionPort(routine, answers_all), records_only=True)
    assert trial.failure.fault.symptom == "wrong"


def test_a_port_is_not_told_to_keep_what_is_only_a_loss_of_digits():
    kept = [entry.id for entry in defects_to_keep(routines()["meth4"])]
    assert "kuo1981/meth4-tied-censorings" in kept
    assert "kuo1981/meth4-cancellation" not in kept
