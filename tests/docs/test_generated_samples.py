import pytest

from tests.docs.samples import pages_of, run_page


@pytest.mark.fortran
@pytest.mark.slow
@pages_of("generated")
def test_samples_run(page, tmp_path):
    run_page(page, tmp_path)
