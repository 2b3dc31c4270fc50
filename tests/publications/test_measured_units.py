import pytest

from availkit.publications.printed import publications, tables
from scripts.units.measuring import measure


@pytest.mark.fortran
@pytest.mark.slow
@pytest.mark.parametrize("publication", publications())
def test_the_stored_units_are_what_spoiling_the_fortran_shows(publication):
    stored = {
        id_: {
            unit: {key for key in table.results if table.is_among(cells, key)}
            for unit, cells in table.measured_units.items()
        }
        for id_, table in tables().items()
        if table.publication.key == publication and table.measured_units
    }
    assert stored == measure(publication), "run: .venv/bin/python -m scripts.units"
