"""TRAP at work: the parabolas that it adds up, and its error as they narrow."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from scipy.integrate import quad

from availkit.checks import Floats
from availkit.plotting.figure import COLOURS, log_scale
from availkit.publications.catalogue import routines
from availkit.publications.routine import RestoredRoutine
from availkit.report.figures.panel import Slider, at_step, panel

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Each program's TRAP, with the routine that it integrates.
INTEGRANDS = {"trap": "fx1", "mccahon-trap": "mccahon-fx1"}

_PANELS = (*range(4, 22, 2), 24, 30, 40, 60, 80)
_START = 10


@dataclass(frozen=True)
class _Integral:
    height: Callable[[float], float]
    lower: float
    upper: float

    def at(self, count: int) -> tuple[Floats, Floats]:
        """The ends of so many equal panels, and the integrand there."""
        nodes = np.linspace(self.lower, self.upper, count + 1)
        return nodes, np.array([self.height(node) for node in nodes])


def rule_at_work(trap: RestoredRoutine, legacy_ran: bool) -> Slider:
    """The routine's worked case with data, run with each number of panels."""
    case = next(case for case in trap.published() if case["cycles"])
    integrand = routines()[INTEGRANDS[trap.name]]
    fixed = {field.name: case[field.name] for field in integrand.inputs if field.name != "z"}
    integral = _Integral(lambda z: integrand.port(z=z, **fixed), case["lower"], case["upper"])
    exact = quad(integral.height, integral.lower, integral.upper, epsabs=0, epsrel=1e-12)[0]

    run = trap.legacy if legacy_ran else trap.port
    results = np.array([run(**{**case, "panels": count}) for count in _PANELS])
    errors = abs(results / exact - 1)
    steps = [
        {
            "panels, M": str(count),
            "TRAP gives": f"{result:.7g}",
            "exact": f"{exact:.7g}",
            "error": f"{100 * error:.2g}%",
        }
        for count, result, error in zip(_PANELS, results, errors, strict=True)
    ]
    drawings = [
        panel(
            "parabolas",
            "The integrand, and a parabola through each three nodes. More panels fit it better.",
            partial(_parabolas, integral=integral),
        ),
        panel(
            "errors",
            "The error falls, unevenly at first, as the panels grow in number.",
            partial(_errors, errors=errors),
        ),
    ]
    return Slider("Number of panels", steps, _PANELS.index(_START), drawings)


def _parabolas(axes: "Axes", integral: _Integral) -> None:
    z, curve = integral.at(200)
    peak = curve.max()
    for step, count in enumerate(_PANELS):
        nodes, heights = integral.at(count)
        for first in range(0, count, 2):
            three = slice(first, first + 3)
            parabola = np.polynomial.Polynomial.fit(nodes[three], heights[three] / peak, 2)
            between, arc = parabola.linspace(max(5, 240 // count))
            shade = ("#8fc1de", "#cfe4f1")[first // 2 % 2]
            at_step(step, axes.fill_between(between, arc, color=shade, lw=0))
        size = 5 if count <= 20 else 2.5
        at_step(step, *axes.plot(nodes, heights / peak, "o", color=COLOURS[1], ms=size, zorder=3))
    axes.plot(z, curve / peak, color="black", linewidth=1.2, label="FX1")
    axes.plot([], [], "o", color=COLOURS[1], label="where TRAP calls it")
    axes.fill_between([], [], color="#8fc1de", lw=0, label="area that TRAP adds")
    axes.set(
        title="A parabola for each two panels", xlabel="z, from A to B", ylabel="FX1 / its peak"
    )
    axes.set(xlim=(z[0], z[-1]), ylim=(None, 1.15))
    axes.locator_params(nbins=5)
    axes.legend(loc="upper right")


def _errors(axes: "Axes", errors: Floats) -> None:
    axes.plot(_PANELS, 100 * errors, ".-")
    for step, (count, error) in enumerate(zip(_PANELS, errors, strict=True)):
        at_step(step, *axes.plot(count, 100 * error, "o", color=COLOURS[1], ms=9))
    log_scale(axes, "x")
    log_scale(axes, "y")
    axes.minorticks_off()
    axes.set_xticks([4, 10, 20, 40, 80])
    axes.set(title="The error that is left, in per cent", xlabel="panels")
