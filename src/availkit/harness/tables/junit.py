"""Verification results as JUnit tests: one per table and implementation, and per port."""

from collections.abc import Iterator, Mapping, Sequence

from availkit.files.junit import JunitCase
from availkit.harness.tables.verify import Verified


def junit_cases(
    results: Sequence[Verified], ports: Mapping[str, Sequence[str]]
) -> Iterator[JunitCase]:
    """`ports` has the failures of each routine's port."""
    for result in results:
        for name in result.implementations or (None,):
            failures, names = result.failures(name), (result.table.id, name or "declared")
            if name in result.skipped:
                yield JunitCase(*names, "skipped", "the Fortran is not built")
            elif not (result.is_computed or failures):
                yield JunitCase(*names, "skipped", "none of its numbers can be computed")
            else:
                yield _case(*names, failures)
    for routine, port_failures in ports.items():
        yield _case(routine, "port", port_failures)


def _case(subject: str, name: str, failures: Sequence[str]) -> JunitCase:
    if not failures:
        return JunitCase(subject, name)
    return JunitCase(subject, name, "failure", failures[0], "\n".join(failures))
