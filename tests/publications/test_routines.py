"""Every routine's description, held to the routine."""

from importlib import resources

import numpy as np
import pytest

from availkit.harness.fortran.building.compiling import BuildOptions, build
from availkit.harness.fortran.running.worker import Worker
from availkit.harness.ports.agreement import differences
from availkit.harness.ports.noise import Care, measure_noise
from availkit.harness.ports.references import ReferenceBuild
from availkit.harness.tables.golden import Kind
from availkit.publications.catalogue import routines
from availkit.publications.comparison import compare
from availkit.publications.printed import errata
from availkit.publications.sweep import sweep

each_routine = pytest.mark.parametrize("routine", routines().values(), ids=routines())
EXAMPLES = {id_: entry for id_, entry in errata().items() if entry.example}


def cases(routine, count):
    rng = np.random.default_rng(0)
    return [*routine.published(), *(routine.generate(rng) for _ in range(count))]


@pytest.mark.fortran
@each_routine
@pytest.mark.slow
def test_port_equals_the_fortran(routine):
    assert all(list(case) == [f.name for f in routine.inputs] for case in cases(routine, 5))
    trial = sweep(routine, 30, seed=1)
    assert (trial.failure, trial.recorded_by, trial.generated.cases) == (None, None, 30)


@each_routine
def test_source_holds_the_named_units(routine):
    publication, name = routine.source.split("/")
    text = (resources.files("availkit") / "legacy_fortran" / publication / name).read_text()
    for unit in routine.units:
        assert any(f"{kind} {unit}" in text for kind in ("PROGRAM", "SUBROUTINE", "FUNCTION"))


@each_routine
def test_diagnoses_name_defects_of_this_routine(routine):
    assert list(routine.published())
    for case in cases(routine, 10) if routine.diagnose else ():
        for diagnosis in routine.diagnose(case):
            assert errata()[diagnosis.erratum].kind is Kind.DEFECT
            assert routine.name in errata()[diagnosis.erratum].routines


@pytest.mark.fortran
@each_routine
@pytest.mark.slow
def test_wherever_modern_parts_a_defect_is_named(routine):
    for case in cases(routine, 30)[-40:]:
        comparison = compare(routine, case)
        assert comparison.modern_agrees or comparison.diagnoses, case


@pytest.mark.fortran
@pytest.mark.parametrize("erratum", EXAMPLES.values(), ids=EXAMPLES)
def test_example_shows_the_defect(erratum):
    example = erratum.example
    routine = routines()[example.routine]
    case = {field.name: example.input.get(field.name, field.default) for field in routine.inputs}
    legacy = routine.answer(routine.legacy, case)[example.output]
    modern = routine.answer(routine.modern, case)[example.output]
    assert modern == pytest.approx(example.right, rel=1e-9)
    assert legacy != pytest.approx(example.right, rel=1e-5)
    assert erratum.id in [diagnosis.erratum for diagnosis in routine.diagnose(case)]


@pytest.mark.fortran
@each_routine
def test_a_worker_gives_what_the_extension_gives(routine):
    with (
        Worker(build(routine.fortran.code, BuildOptions(("-O2",)))) as worker,
        ReferenceBuild(routine.fortran) as reference,
    ):
        chosen = cases(routine, 3)[-4:]
        answers = [routine.answer(routine.legacy, case) for case in chosen]
        noises = measure_noise(routine, reference, chosen, answers, Care.QUICK)
        runs = routine.fortran.run(worker, chosen)
    for answer, run, noise in zip(answers, runs, noises, strict=True):
        assert all(d.within_tolerance for d in differences(routine, answer, run.answer, noise))
