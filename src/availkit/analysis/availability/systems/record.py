"""What a log shows of a whole system: when it was down, and whether outages coincide."""

from collections.abc import Mapping

import numpy as np

from availkit.analysis.availability.results.system import ObservedSystem
from availkit.analysis.availability.systems.components import Components
from availkit.files.values.clocks import Clock
from availkit.pyport.systems.overlaps import Outages, closest_pair, peak, system_outages
from availkit.pyport.systems.structure import DecisionDiagram
from availkit.wording import counted, number, quoted

# For each of two tests, so that at most about 1% of independent systems get a warning.
_SIGNIFICANCE = 0.005
# A long log shows up dependence too slight to matter. This many times chance is enough to.
_NOTABLE_EXCESS = 1.25


def observe(
    components: Components, diagram: DecisionDiagram
) -> tuple[ObservedSystem | None, list[str]]:
    """The system's record while all its components were observed, and the warnings due."""
    histories = components.histories
    timelines = {name: one.timeline for name, one in histories.items() if one.timeline}
    if not (clock := histories[diagram.components[0]].clock):
        return None, []
    if any(timeline.gaps for timeline in timelines.values()):
        return None, [
            "The components' rows leave gaps, in which their states are not known. So the log "
            "shows neither the system's outages nor whether the components fail together."
        ]
    windows = {timeline.window for timeline in timelines.values()}
    opens, closes = max(w[0] for w in windows), min(w[1] for w in windows)
    if closes <= opens:
        return None, [
            "The log has no time at which all components were observed, so it shows neither the "
            "system's outages nor whether the components fail together."
        ]
    outages = {
        name: Outages(one.starts, one.starts + one.down).within(opens, closes)
        for name, one in timelines.items()
    }
    lengths = system_outages(components.structure, outages).lengths
    shares = np.array([[outages[name].lengths.sum()] for name in diagram.components])
    observed = ObservedSystem(
        window=(clock.show(opens), clock.show(closes)),
        unavailability=float(lengths.sum() / (closes - opens)),
        outages=len(lengths),
        total_down=float(lengths.sum() / clock.ticks_per_unit),
        coincide=bool(evidence := _coincidence(outages, (opens, closes), clock)),
    )
    if not evidence:
        return observed, []
    expected = diagram.unavailability(shares / (closes - opens))[0] * (closes - opens)
    effect = "too high" if lengths.sum() > expected else "off"
    return observed, [
        f"Outages coincide more than independence allows: {evidence}. The system was down for "
        f"{clock.show_length(int(lengths.sum()))}, where independent components would give "
        f"{clock.show_length(round(expected))}, so the estimate and its limits may be {effect}. "
        "Look for a common cause, and log it as a component of its own, in series."
    ]


def _coincidence(outages: Mapping[str, Outages], window: tuple[int, int], clock: Clock) -> str:
    """The evidence of dependence, as a clause; empty if there is none."""
    names, each = list(outages), list(outages.values())
    if len(names) < 2:
        return ""
    pair = closest_pair(each, window)
    if pair.p_value < _SIGNIFICANCE and pair.met > _NOTABLE_EXCESS * pair.expected:
        return (
            f"{counted(pair.met, 'outage')} of {quoted(names[pair.component])} overlapped one of "
            f"{quoted(names[pair.other])}, where chance alone would give "
            f"{number(float(f'{pair.expected:.2g}'))}"
        )
    if (most := peak(each, window)).p_value < _SIGNIFICANCE:
        return f"{most.components} components were down together at {clock.show(most.moment)}"
    return ""
