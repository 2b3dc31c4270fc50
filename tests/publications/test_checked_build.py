import json

import pytest

from availkit.publications.catalogue import routines
from scripts.builds import ROOT, Installation

pytestmark = [pytest.mark.fortran, pytest.mark.slow]

OVERRUN = """
import numpy as np
from availkit.wrappers.extension import fortran
with fortran("kuo1981_summary") as shim:
    shim.call_avgv(np.ones(121, np.float32))
"""


@pytest.fixture(scope="module")
def checked(tmp_path_factory):
    return Installation(ROOT, tmp_path_factory.mktemp("checked"), "-Dchecked=true")


def test_the_build_does_check_bounds(checked):
    assert "above upper bound" in checked.python("-c", OVERRUN).stderr


def test_no_stored_case_leaves_an_array(checked):
    run = checked.python("-m", "availkit", "record", "--check", "--json")
    assert run.returncode == 0, run.stderr + run.stdout
    assert {entry["name"] for entry in json.loads(run.stdout)["records"]} >= set(routines())
