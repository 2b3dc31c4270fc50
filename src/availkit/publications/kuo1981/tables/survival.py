"""Kuo's table of survival probabilities."""

from availkit.harness.tables.computation import ALL, Run, Values, computes
from availkit.publications.kuo1981 import modern_survival as modern
from availkit.publications.restored import historic_module


@computes("kuo1981/17", by=ALL)
def survival_probabilities(run: Run) -> Values:
    """The three columns that the program of Appendix 3 prints."""
    program = modern if run.is_modern else historic_module(run.implementation, "kuo1981_survival")
    times, _, kaplan_meier, susarla_van_ryzin, _, _, dirichlet = program.curves(**run.table.inputs)
    printed = (kaplan_meier, susarla_van_ryzin, dirichlet)
    return {
        (f"{t:.1f}", column): float(value)
        for column, values in zip(run.table.columns, printed, strict=True)
        for t, value in zip(times, values, strict=True)
    }
