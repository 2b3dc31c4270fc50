"""The three empirical Bayes routines, of which only the argument lists were printed."""

from functools import partial

import numpy as np

from availkit.harness.ports.routine import Case
from availkit.harness.ports.search import generators
from availkit.harness.ports.values import INTEGER, REAL, REALS, ROWS, Field
from availkit.publications.kuo1981 import modern_survival as modern
from availkit.publications.kuo1981.routines.survival import cases
from availkit.publications.routine import Provenance
from availkit.pyport import survival
from availkit.pyport.historic import kuo1981_survival as port
from availkit.wrappers import kuo1981_survival as legacy

_reconstructed = partial(
    cases.restored, provenance=Provenance.RECONSTRUCTED, source="kuo1981/empirical_bayes.f"
)

_CROWD = 300
_WEIGHT = Field("weight", "AR", REAL, cases.WEIGHT.help, default=1.0)
_ONE_UNIT = (
    Field("times", "XI", REALS, f"one time for each of 2 to {legacy.MOST_UNITS} units"),
    cases.OBSERVED,
    Field("unit", "ID", INTEGER, "whose curve to estimate, from 1 to n", default=1),
    cases.T,
    _WEIGHT,
)
_ONE_UNIT_FORMULA = (
    r"\hat S(t) = \frac{w\,S_0(t) + [t < z] + [t \ge z,\ \mathrm{censored}]"
    r" \min(1, S_0(t)/S_0(z))}{w + 1}, \qquad "
)


def _meth2_case(rng: np.random.Generator) -> Case:
    times, t, _ = cases.lifetimes(rng, least=2)
    count = generators.size(rng, 1, len(times) - 1)
    cuts = np.sort(rng.choice(np.arange(1, len(times)), count, replace=False))
    samples = [part.tolist() for part in np.split(np.array(times), cuts)]
    return {"samples": samples, "t": t, "weight": cases.weight(rng)}


def _one_unit_case(rng: np.random.Generator, setting: str) -> Case:
    times, t, rate = cases.lifetimes(rng, least=2)
    observed, unit = cases.labels(rng, len(times), 0, 1), generators.size(rng, 1, len(times))
    if rng.random() < 0.4:
        # Just after the unit's own censoring, where METH5's guess may have risen.
        observed[unit - 1], t = 0, times[unit - 1] * float(rng.choice([1, 1.02, 1.1]))
    if rng.random() < 0.15 and len(times) + _CROWD <= legacy.MOST_UNITS:
        # A crowd of early failures brings the guess close to 0.
        times, observed = times + [0.0] * _CROWD, observed + [1] * _CROWD
    return {
        "times": times,
        "observed": observed,
        "unit": unit,
        "t": t,
        "weight": cases.weight(rng),
        setting: rate if setting == "censoring_rate" else cases.weight(rng),
    }


def _worked(**setting: float) -> list[Case]:
    """Nothing was published, so this is the first censored unit of Table 17's sample."""
    return [{**cases.table_17(), "unit": 6, "t": 7.0, "weight": 1.0, **setting}]


ROUTINES = (
    _reconstructed(
        name="meth2",
        summary="Korwar and Hollander's empirical Bayes estimate, from several samples",
        units=("METH2",),
        formula=r"\hat S_i(t) = \frac{p_i}{N - 1} \sum_{l \ne i} S_l(t) + (1 - p_i)\,S_i(t),"
        r" \qquad p_i = \frac{w}{w + m_i}",
        inputs=(
            Field(
                "samples",
                "X",
                ROWS,
                f"2 to {legacy.MOST_UNITS} lists of failure times, none empty, with no more in all",
            ),
            cases.T,
            _WEIGHT,
        ),
        outputs=(Field("survival", "H", REALS, f"for each sample, {cases.SURVIVAL}"),),
        legacy=legacy.meth2,
        port=port.meth2,
        modern=modern.meth2,
        modern_code=(survival.korwar_hollander,),
        published=lambda: [
            {"samples": [[2.0, 6.0], [7.0], [1.0, 3.0, 5.0]], "t": 4.0, "weight": 2.0}
        ],
        generate=_meth2_case,
        examples=lambda: [{"samples": [[time] for time in cases.most_times()], "t": 40.0}],
    ),
    _reconstructed(
        name="meth5",
        summary="Empirical Bayes estimate for one unit, with a known censoring distribution",
        units=("METH5", "DGUES5", "DUNIT"),
        formula=_ONE_UNIT_FORMULA + r"S_0(t) = \min\left(1, \frac{N_{>}(t)}{(n-1)\,H(t)}\right)",
        inputs=(
            *_ONE_UNIT,
            Field(
                "censoring_rate",
                "-DOH",
                REAL,
                "a unit escapes censoring until t with chance H(t) = exp(-censoring_rate t)",
                default=0.1,
            ),
        ),
        outputs=(Field("survival", "DEK", REAL, cases.SURVIVAL),),
        legacy=legacy.meth5,
        port=port.meth5,
        modern=modern.meth5,
        modern_code=(survival.known_censoring,),
        published=partial(_worked, censoring_rate=0.1),
        generate=partial(_one_unit_case, setting="censoring_rate"),
    ),
    _reconstructed(
        name="meth7",
        summary="Phadia's empirical Bayes estimate for one unit, with unknown censoring",
        units=("METH7", "DGUES7", "DUNIT"),
        formula=_ONE_UNIT_FORMULA + r"S_0(t) = \frac{N_{>}(t)}{n-1} \prod_{c \le t}"
        r" \frac{N_{>}(c) + k_c + C}{N_{>}(c) + C}",
        inputs=(
            *_ONE_UNIT,
            Field("offset", "CT", REAL, "added to each count at risk, 1e-6 to 1e6", default=1.0),
        ),
        outputs=(Field("survival", "DEU", REAL, cases.SURVIVAL),),
        legacy=legacy.meth7,
        port=port.meth7,
        modern=modern.meth7,
        modern_code=(survival.phadia,),
        published=partial(_worked, offset=1.0),
        generate=partial(_one_unit_case, setting="offset"),
    ),
)
