"""Write the pages under docs/ that are generated. A test fails when one is out of date."""

import inspect
import re
import textwrap
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import Any

import click

import availkit
import availkit.testing
from availkit.cli import main as command_line
from availkit.harness.tables.golden import Kind, Publication
from availkit.harness.tables.tallies import (
    AGREEMENTS,
    BASES,
    Agreement,
    by_basis,
    count_verdicts,
    headline,
)
from availkit.harness.tables.verdicts import Verdict
from availkit.harness.tables.verify import Verified, all_cells
from availkit.publications.printed import errata, publications, tables
from availkit.publications.unit_evidence import OTHER_CHECKS, UnitEvidence, unit_evidence
from availkit.publications.verification import verify_table
from availkit.report.lessons.integration_limit import save_headline_figure
from scripts.builds import ROOT

_NOTICE = "<!-- Written by `python -m scripts.docs`. Change its sources, not this page. -->"
_NAMED_ROUTINES = ("TRAP", "FX", "FX1", "AVGV", *(f"METH{n}" for n in range(1, 8)))
_HEADINGS = {
    Kind.DEFECT: "Defects of the programs",
    Kind.ERRATUM: "Errata",
    Kind.RECOVERED: "Recovered inputs",
    Kind.UNREPRODUCIBLE: "What cannot be reproduced",
    Kind.READING: "Doubtful readings",
    Kind.SCAN_DAMAGED: "Damage in the scan",
}


def result_pages(results: Sequence[Verified]) -> dict[str, str]:
    """The page of each publication and their index, by path."""
    by_publication = {
        key: [result for result in results if result.table.publication.key == key]
        for key in publications()
    }
    pages = {
        f"docs/results/{key}.md": _page(_publication(publications()[key], own))
        for key, own in by_publication.items()
    }
    return pages | {"docs/results/README.md": _page(_index(by_publication))}


def reference_pages() -> dict[str, str]:
    """The references of the commands and of the API, by path."""
    return {"docs/commands.md": _page(_commands()), "docs/api.md": _page(_api())}


def _index(by_publication: dict[str, list[Verified]]) -> Iterator[str]:
    yield "# Results"
    yield "What `availkit verify` finds. [Verdicts](../verification.md) has the rules."
    every = [result for results in by_publication.values() for result in results]
    yield from map(_prose, headline(all_cells(every), legacy_ran=True))
    yield "## By what each verdict rests on"
    yield _counts("Publication", [("All", every)])
    yield _definitions({basis or "none": meaning for basis, meaning in BASES.items()})
    yield "## By publication"
    yield _counts("Publication", [(f"[{k}]({k}.md)", own) for k, own in by_publication.items()])
    yield "## By Fortran routine"
    yield _prose(
        "A printed number checks a routine if it agrees with our result, and changes when that "
        "routine's results are spoiled. One number can check several routines."
    )
    yield _table(
        ["Publication", "Routine", *Agreement, "other checks"], _unit_rows(unit_evidence(every))
    )
    yield _definitions({**AGREEMENTS, **OTHER_CHECKS})


def named_routines(results: Sequence[Verified]) -> str:
    """The README's excerpt of the table by routine."""
    units = {u.name: u for u in unit_evidence(results) if u.publication == "kuo1981"}
    rows = (row[1:] for row in _unit_rows(units[name] for name in _NAMED_ROUTINES))
    return _table(["Routine", *Agreement, "other checks"], rows)


def _unit_rows(units: Iterable[UnitEvidence]) -> Iterator[list[str]]:
    for unit in units:
        counts = [str(count or "") for count in unit.cells.values()]
        if not unit.has_printed_cells:
            counts[0] = "no printed number"
        checks = ". ".join(filter(None, [unit.other_checks_text, unit.caveat]))
        yield [unit.publication, unit.label, *counts, checks]


def _definitions(meanings: Mapping[Any, str]) -> str:
    return "\n".join(f"- **{term}**: {meaning}." for term, meaning in meanings.items())


def _publication(publication: Publication, results: list[Verified]) -> Iterator[str]:
    yield f"# {publication.key}"
    yield _prose(f"{publication.citation}.")
    yield _prose(
        f"The tables were model-read from OCR text. `availkit verify {results[0].table.id}` shows "
        "a table cell by cell, and [Verdicts](../verification.md) has the rules."
    )
    rows = [(f"{r.table.id.partition('/')[2]}: {r.table.title}", [r]) for r in results]
    yield _counts("Table", rows)
    own = [entry for id_, entry in errata().items() if id_.startswith(f"{publication.key}/")]
    for kind, heading in _HEADINGS.items():
        if entries := [entry for entry in own if entry.kind is kind]:
            yield f"## {heading}"
        for entry in entries:
            places = dict.fromkeys(cells.table.partition("/")[2] for cells in entry.cells)
            concerns = [*(f"Table {n}" for n in places), *(f"`{n}`" for n in entry.routines)]
            yield f"### {entry.title}"
            yield _prose(", ".join([f"`{entry.id}`", *concerns]))
            yield _prose(f"{entry.symptom} {entry.cause}")
            yield _prose(f"Evidence: {entry.evidence}")


def _counts(corner: str, rows: list[tuple[str, list[Verified]]]) -> str:
    """A line for each basis within each row, so that no count mixes two of them."""
    totals = count_verdicts(cell for _, results in rows for cell in all_cells(results))
    shown = [verdict for verdict in Verdict if totals[verdict]]
    lines = []
    for label, results in rows:
        groups = {basis: cells for basis, cells in by_basis(all_cells(results)).items() if cells}
        for place, (basis, cells) in enumerate(groups.items()):
            counts = (str(count_verdicts(cells)[verdict] or "") for verdict in shown)
            lines.append(["" if place else label, basis or "none", *counts])
    return _table([corner, "Basis", *shown], lines, "--:")


def _commands() -> Iterator[str]:
    yield "# Commands"
    yield _prose(
        "Results go to stdout and the rest to stderr. The exit status is 0 for success, 1 for a "
        "disagreement, 2 for bad usage or input, and 130 after Ctrl-C. In a checkout, `./run` "
        "stands for `availkit`."
    )
    context = click.Context(command_line)
    for name in command_line.list_commands(context):
        command = command_line.get_command(context, name)
        assert command is not None
        description, _, examples = inspect.cleandoc(command.help or "").partition("\b\n")
        arguments = [
            (param.metavar or f"[{param.human_readable_name}]")
            for param in command.params
            if isinstance(param, click.Argument)
        ]
        yield f"## {name}"
        yield f"`{' '.join(['availkit', name, *arguments])}`"
        yield description.strip()
        lines = textwrap.dedent(examples.partition("\n")[2]).splitlines()
        session = (f"$ {line}" if line.startswith("availkit") else line for line in lines)
        # The tests run every console block, in an empty folder.
        kind = "text" if "your own files" in examples else "console"
        yield "\n".join([f"```{kind}", *session, "```"])
        options = [param for param in command.params if isinstance(param, click.Option)]
        yield _table(["Option", "Meaning"], map(_option, options))


def _option(option: click.Option) -> list[str]:
    choices = getattr(option.type, "choices", ())
    value = option.metavar or "|".join(choices) or option.type.name.split()[0].upper()
    usage = " / ".join([*option.opts, *option.secondary_opts]) + (
        "" if option.is_flag else f" {value}"
    )
    default = f" Default: {option.default}." if option.show_default else ""
    return [f"`{usage}`", f"{option.help or ''}{default}"]


def _api() -> Iterator[str]:
    yield "# API"
    yield _prose(
        "These names are public: a program written against them keeps working. The pages on "
        "[Bayes estimators](bayes-estimators.md), [renewal](renewal.md), [survival](survival.md), "
        "[simulation](simulation.md) and [ranking](ranking.md) give the rest of the library, under "
        "`availkit.pyport`. Each Fortran routine is a function in `availkit.wrappers.PROGRAM`, and "
        "its port has the same name and arguments in `availkit.pyport.historic.PROGRAM`."
    )
    for module in (availkit, availkit.testing):
        for name in module.__all__:
            member = getattr(module, name)
            prose, prompt, example = (inspect.getdoc(member) or "").partition(">>>")
            yield f"## {module.__name__}.{name}"
            if inspect.isfunction(member):
                call = textwrap.fill(name + _signature(member), 96, subsequent_indent="    ")
                yield f"```text\n{call}\n```"
            yield _markdown(prose)
            if example:
                yield f"```pycon\n>>> from {module.__name__} import {name}\n{prompt}{example}\n```"


def _markdown(docstring: str) -> str:
    """A docstring's numpydoc sections as lists. The examples get a block of their own."""
    summary, *sections = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    parts = [summary.strip()]
    for title, body in zip(sections[::2], sections[1::2], strict=True):
        if title in ("Parameters", "Returns", "Raises"):
            entries = (entry.partition("\n") for entry in re.split(r"\n(?=\S)", body.strip()))
            body = "\n".join(f"- `{term}`: {' '.join(text.split())}" for term, _, text in entries)
        parts += [f"**{title}**", body.strip()]
    return "\n\n".join(filter(None, parts))


def _signature(function: Callable[..., Any]) -> str:
    empty = inspect.Parameter.empty
    parameters = inspect.signature(function).parameters.values()
    return str(inspect.Signature([parameter.replace(annotation=empty) for parameter in parameters]))


def _table(header: list[str], rows: Iterable[list[str]], align: str = "---") -> str:
    lines = [header, ["---", *[align] * (len(header) - 1)], *rows]
    escaped = ([cell.replace("|", r"\|") for cell in line] for line in lines)
    return "\n".join(f"| {' | '.join(line)} |" for line in escaped)


def _prose(text: str) -> str:
    return textwrap.fill(
        " ".join(text.split()), 100, break_on_hyphens=False, break_long_words=False
    )


def _page(paragraphs: Iterable[str]) -> str:
    return "\n\n".join([_NOTICE, *paragraphs]) + "\n"


if __name__ == "__main__":
    verified = [verify_table(table) for table in tables().values()]
    for path, text in (result_pages(verified) | reference_pages()).items():
        (ROOT / path).parent.mkdir(exist_ok=True)
        (ROOT / path).write_text(text, encoding="utf-8")
    save_headline_figure(ROOT / "docs/integration-limit.svg")
