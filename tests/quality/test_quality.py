"""No slip passes and no right port fails. `python -m scripts.quality` tries more seeds."""

import pytest

from availkit.harness.ports.cases import complete_case
from availkit.harness.ports.exams import LiveExam
from availkit.harness.ports.judging import Judge
from availkit.harness.ports.runners.user_functions import plain
from tests.quality.suite import MODULES, RECORD, Subject, quietly

pytestmark = [pytest.mark.fortran, pytest.mark.slow]


@pytest.fixture(scope="module", params=MODULES)
def subject(request, tmp_path_factory):
    return Subject(request.param, tmp_path_factory.mktemp("subject"))


@pytest.mark.parametrize("seed", [0, RECORD])
def test_each_port_gets_the_verdict_that_it_deserves(subject, seed):
    assert subject.misjudged(seed) == {}


def test_each_slip_is_a_real_one_within_the_ranges(subject):
    routine = subject.routine
    slips = [one for one in subject.entrants if one.witness]
    with LiveExam(routine, 40, seed=0) as exam, quietly():
        # The judge takes each output's usual size from these.
        ordinary = exam.first_batch
        for slip in slips:
            case = complete_case(routine, plain(slip.witness))
            assert routine.admits(case), slip.name
            (question,) = exam.ask([(case, None)])
            right = next(one for one in subject.entrants if one.name == slip.function)
            marks = [
                Judge(exam, ordinary).add([question], port.results([case]))[0]
                for port in (right.port(routine), slip.port(routine))
            ]
            assert (marks[0].agrees, marks[1].is_wrong) == (True, True), slip.name
