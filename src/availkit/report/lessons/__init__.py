"""The lessons. Each is a Markdown template, and a module whose `facts` computes what it shows.

The template becomes both a web page and a notebook; `medium` names the macros for each.
The tests run a lesson's fenced blocks as they stand in the file, so those hold no template syntax.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from availkit.report.evidence import Evidence


@dataclass(frozen=True)
class Lesson:
    """One lesson; `name` is that of its two files."""

    number: int
    name: str
    title: str
    summary: str
    #: The routines that its exercises ask students to port.
    exercise_ports: tuple[str, ...] = ()

    @property
    def page(self) -> str:
        """Its web page, in the site."""
        return f"lessons/{self.number}-{self.name.replace('_', '-')}.html"

    @property
    def notebook(self) -> str:
        """Its notebook, beside the page so that the same links serve."""
        return self.page.removesuffix(".html") + ".ipynb"

    def facts(self, evidence: Evidence) -> dict[str, Any]:
        """Its numbers and figures."""
        return dict(import_module(f"{__name__}.{self.name}").facts(evidence))


LESSONS = (
    Lesson(
        1,
        "five_observations",
        "Availability from five observations",
        "What availability is, and how maximum likelihood and Bayes fare on very little data.",
    ),
    Lesson(
        2,
        "integration_limit",
        "The integral that stopped too soon",
        "How one constant made two identical estimators differ, and changed how they were ranked.",
    ),
    Lesson(
        3,
        "dirichlet_process",
        "From Kaplan–Meier to the Dirichlet process",
        "Survival curves from censored data, the weight of a prior, and a bug that made one rise.",
    ),
    Lesson(
        4,
        "jackknife",
        "The jackknife, and coverage when the model is wrong",
        "A 95% interval should hold the truth in 95% of samples. Simulation shows which ones do.",
    ),
    Lesson(
        5,
        "porting",
        "Port a routine, and prove it",
        "Why matching the published table is not enough, and how to find where a port goes wrong.",
        exercise_ports=("meth4",),
    ),
    Lesson(
        6,
        "lost_samples",
        "Recovering lost data, without fooling yourself",
        "How four unpublished samples were found, and how to tell recovery from overfitting.",
    ),
)
