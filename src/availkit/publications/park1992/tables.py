"""Park and Park's Tables 4.1 to 4.3."""

from availkit.harness.tables.computation import MODERN_ONLY, Run, Values, computes
from availkit.publications.printed import inputs
from availkit.pyport.bayes.conjugate import Prior, update
from availkit.pyport.bayes.posterior import posterior_mean
from availkit.pyport.likelihood.exponential import maximum_likelihood


@computes("park1992/4.1", "park1992/4.2", "park1992/4.3", by=MODERN_ONLY)
def estimates(run: Run) -> Values:
    """The true availability, and the estimates from the example's first cycles."""
    example = inputs("park1992", "example")
    cycles, shape = example["cycles"], example["down_time_shape"]
    up, down = example["up"][:cycles], example["down"][:cycles]
    values = {
        "true A": example["mean_up"] / (example["mean_up"] + shape * example["down_time_scale"]),
        "MLE": maximum_likelihood(up, down),
    }
    for family, make in (("noninformative", Prior.noninformative), ("conjugate", Prior)):
        for column, parameters in run.table.inputs.get(family, {}).items():
            prior = make(*parameters)
            posterior = update(cycles, sum(up), cycles, sum(down), prior, down_time_shape=shape)
            values[column] = posterior_mean(*posterior)
    return {("availability", column): float(value) for column, value in values.items()}
