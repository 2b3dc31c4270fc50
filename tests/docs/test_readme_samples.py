import pytest

from tests.docs.samples import pages_of, run_page


@pytest.mark.fortran
@pages_of("readme")
@pytest.mark.slow
def test_samples_run(page, tmp_path):
    run_page(page, tmp_path)
