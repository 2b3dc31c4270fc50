"""What applies when the user says nothing. The help shows these, so they need no heavy import."""

from typing import Final

LEVEL = 0.95
SIDE: Final = "both"
SEED = 0
AVAILABILITY_METHOD = "bayes"
SURVIVAL_METHOD = "kaplan-meier"
ALL_METHODS = "all"
#: The gamma shape of exponential times.
SHAPE = 1.0
WINSORIZE = 0
GROUP_SIZE = 1
SIMULATED_CYCLES = 15
REPLICATIONS = 10_000
