import os

import pytest
from click.testing import CliRunner
from hypothesis import settings

from availkit.cli import main
from availkit.wrappers.extension import is_built

settings.register_profile("quick", max_examples=50, derandomize=True, deadline=None, database=None)
settings.load_profile("quick")


def pytest_runtest_setup(item):
    if item.get_closest_marker("fortran") and not is_built():
        if os.environ.get("CI"):
            pytest.fail("the Fortran is not built, and CI never skips it")
        pytest.skip("the Fortran is not built")


@pytest.fixture(scope="session", autouse=True)
def private_build_cache(tmp_path_factory):
    """No test reads or fills the user's own cache. The processes of one run share this one."""
    base = tmp_path_factory.getbasetemp()
    shared = base.parent if os.environ.get("PYTEST_XDIST_WORKER") else base
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AVAILKIT_CACHE", str(shared / "builds"))
        yield


@pytest.fixture
def cli():
    """Run the command line in this process. A traceback fails the test."""

    def run(*arguments, stdin=None):
        words = [str(argument) for argument in arguments]
        return CliRunner().invoke(main, words, input=stdin, catch_exceptions=False)

    return run
