"""Runs inside a build with a fault in it: `sweep SOURCE...` or `answers SIDE SOURCE...`."""

import json
import sys

import numpy as np

from availkit.harness.ports.defaults import DEFAULT_CASES
from availkit.harness.ports.routine import Routine
from availkit.harness.ports.trial import sweep
from availkit.publications.catalogue import routines

#: Ten times the sweep, from another seed, to learn whether a fault that it missed does anything.
DEEP_CASES = 10 * DEFAULT_CASES
DEEP_SEED = 1


def answers(routine: Routine, side: str) -> list[object]:
    """What one side makes of many cases."""
    rng = np.random.default_rng(DEEP_SEED)
    cases = [routine.generate(rng) for _ in range(DEEP_CASES)]
    return [[case, routine.answer(getattr(routine, side), case)] for case in cases]


def main(task: str, *words: str) -> None:
    """Exit with status 1 if the sweep finds a fault, or print the answers as JSON."""
    chosen = [routine for routine in routines().values() if routine.source in words]
    if task == "sweep":
        sys.exit(any(sweep(routine, DEFAULT_CASES).failure for routine in chosen))
    json.dump({routine.name: answers(routine, words[0]) for routine in chosen}, sys.stdout)


if __name__ == "__main__":
    main(*sys.argv[1:])
