import pytest

from availkit.harness.golden import measured_units, publications, tables
from scripts.units.measuring import measure


@pytest.mark.fortran
@pytest.mark.parametrize("publication", publications())
def test_the_stored_units_are_what_spoiling_the_fortran_shows(publication):
    stored = {
        id_: {
            unit: {key for key in tables()[id_].results if tables()[id_].is_among(cells, key)}
            for unit, cells in units.items()
        }
        for id_, units in measured_units(publication).items()
    }
    assert stored == measure(publication), "run: .venv/bin/python -m scripts.units"
