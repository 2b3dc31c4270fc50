"""Lesson 1: maximum likelihood against Bayes, on Kuo's Set 1."""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from availkit.checks import Floats
from availkit.plotting.figure import BAND_OPACITY, COLOURS, GREY
from availkit.publications.printed import tables
from availkit.pyport.bayes.conjugate import Posterior, Prior, update
from availkit.pyport.bayes.generalized_beta import GeneralizedBeta
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.bayes.transient_posterior import unavailability_quantile
from availkit.pyport.likelihood.exponential import exponential_availability, maximum_likelihood
from availkit.report.evidence import Evidence
from availkit.report.figures.panel import Slider, at_step, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SAMPLES = 20_000
#: How many times too short the poor prior takes the mean up time to be.
_PESSIMISM = 4
_STUBBORN = 10
#: The slider's priors expect so many times the true mean up time.
_FACTORS = 2.0 ** np.arange(-3, 3.5, 0.5)


def set_1() -> tuple[Floats, Floats]:
    """The up and down times of Kuo's Table 2, without the means under them."""
    table = tables()["kuo1981/2"]
    return np.array(table.column("on time")[:-1]), np.array(table.column("off time")[:-1])


def facts(evidence: Evidence) -> dict[str, Any]:
    """The estimates from one sample, and their errors over many."""
    up, down = set_1()
    priors = tables()["kuo1981/4"]
    mtbf, mttr = priors.number("4", "ν, mean on time"), priors.number("4", "μ, mean off time")
    truth = mtbf / (mtbf + mttr)
    good = _prior(mtbf, mttr)
    stubborn = _prior(mtbf / _PESSIMISM, mttr, _STUBBORN)
    posterior = _posterior(up, down, good)

    rng = np.random.default_rng(evidence.seed)
    ups, downs = (rng.exponential(mean, (_SAMPLES, len(up))) for mean in (mtbf, mttr))
    priors_tried = {factor: _prior(factor * mtbf, mttr) for factor in _FACTORS}
    by_prior = {
        factor: np.asarray(posterior_mean(*_posterior(ups, downs, prior)))
        for factor, prior in priors_tried.items()
    }
    mle = np.asarray(maximum_likelihood(ups, downs))
    estimates = {
        "Maximum likelihood": mle,
        "Bayes, right prior": by_prior[1],
        "Bayes, wrong prior": by_prior[1 / _PESSIMISM],
    }
    posteriors = [_posterior(up, down, prior) for prior in priors_tried.values()]

    def error(values: Floats) -> float:
        return math.sqrt(((values - truth) ** 2).mean())

    return {
        "up": up,
        "down": down,
        "mtbf": mtbf,
        "mttr": mttr,
        "truth": truth,
        "mle": maximum_likelihood(up, down),
        "bayes": posterior_mean(*posterior),
        "interval": GeneralizedBeta(*posterior).interval(0.95),
        "samples": _SAMPLES,
        "pessimism": _PESSIMISM,
        "errors": {
            name: (values.mean(), values.std(), error(values)) for name, values in estimates.items()
        },
        "mle_at_200": maximum_likelihood(up, down, 200),
        "bayes_at_200": posterior_mean(*posterior, 200),
        "chance_of_target": GeneralizedBeta(*posterior).sf(0.9),
        "stubborn": posterior_mean(*_posterior(up, down, stubborn)),
        "slider": Slider(
            "Mean up time that the prior expects",
            [
                {
                    "expected up time": f"{factor * mtbf:,.0f}",
                    "Bayes, this sample": f"{posterior_mean(*own):.4f}",
                    "error, Bayes": f"{error(by_prior[factor]):.4f}",
                    "error, max. likelihood": f"{error(mle):.4f}",
                }
                for factor, own in zip(_FACTORS, posteriors, strict=True)
            ],
            list(_FACTORS).index(1),
            [
                panel(
                    "one-sample",
                    "Availability falls from 1 to its steady state. The Bayes estimate moves with "
                    "the prior, inside a wide band.",
                    partial(
                        _one_sample, sample=(up, down), posteriors=posteriors, means=(mtbf, mttr)
                    ),
                ),
                panel(
                    "many-samples",
                    "The estimates of many samples. A prior narrows their spread, and shifts it.",
                    partial(_many_samples, mle=mle, bayes=list(by_prior.values()), truth=truth),
                ),
            ],
        ),
    }


def _prior(mtbf: float, mttr: float, cycles: float = 1) -> Prior:
    return Prior(cycles, cycles * mtbf, cycles, cycles * mttr)


def _posterior(up: Floats, down: Floats, prior: Prior) -> Posterior:
    return update(up.shape[-1], up.sum(axis=-1), down.shape[-1], down.sum(axis=-1), prior)


def _one_sample(
    axes: "Axes",
    sample: tuple[Floats, Floats],
    posteriors: list[Posterior],
    means: tuple[float, float],
) -> None:
    t = 600 * np.linspace(0, 1, 16) ** 2
    axes.plot(t, maximum_likelihood(*sample, t), "--", color=COLOURS[1], label="Maximum likelihood")
    axes.plot([], [], color=COLOURS[0], label="Bayes, with 95% limits")
    for step, posterior in enumerate(posteriors):
        lower, upper = (1 - unavailability_quantile(posterior, tail, t) for tail in (0.975, 0.025))
        band = axes.fill_between(t, lower, upper, color=COLOURS[0], alpha=BAND_OPACITY, lw=0)
        at_step(step, band, *axes.plot(t, posterior_mean(*posterior, t), color=COLOURS[0]))
    truth = exponential_availability(1 / means[0], 1 / means[1], t)
    axes.plot(t, truth, ":", color=GREY, label="Truth")
    axes.set(title="This sample", xlabel="time t", ylabel="A(t)", xlim=(0, 600), ylim=(0.7, 1))
    axes.legend(loc="lower left")


def _many_samples(axes: "Axes", mle: Floats, bayes: list[Floats], truth: float) -> None:
    edges = np.linspace(0.6, 1, 41)

    def shares(values: Floats) -> tuple[Floats, Floats]:
        return (edges[1:] + edges[:-1]) / 2, 100 * np.histogram(values, edges)[0] / len(values)

    axes.plot(*shares(mle), "--", color=COLOURS[1], label="Maximum likelihood")
    axes.plot([], [], color=COLOURS[0], label="Bayes")
    for step, values in enumerate(bayes):
        at_step(step, *axes.plot(*shares(values), color=COLOURS[0]))
    axes.axvline(truth, linestyle=":", color=GREY, label="Truth")
    axes.set(title=f"{_SAMPLES:,} samples like it", xlabel="steady-state estimate")
    axes.set(ylabel="% of samples", xlim=(0.6, 1), ylim=(0, None))
    axes.locator_params(nbins=5)
    axes.legend(loc="upper left")
