"""The results of several checks: as one table, and as files."""

import codecs
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from availkit.cli.terminal import print_note, print_table, print_text
from availkit.cli.views.check_results import CheckResult
from availkit.errors import InputError
from availkit.files.csv_output import check_csv_path, write_csv
from availkit.files.junit import JunitCase, junit_xml
from availkit.files.writing import write_file
from availkit.report.checks.summary import CheckStatus, overall_verdict

_JUNIT_RESULTS = {
    CheckStatus.PASSED: "",
    CheckStatus.FAILED: "failure",
    CheckStatus.NO_VERDICT: "error",
}
_FIRST_BYTES = {".xml": b"<?xml", ".csv": b'"name","case"'}


def checks_document(results: Sequence[CheckResult]) -> dict[str, Any]:
    """Each is as it would be alone, or has an `error`."""
    return {
        "passed": all(one.summary.status is CheckStatus.PASSED for one in results),
        "verdict": overall_verdict([one.summary for one in results]),
        "checks": [one.document for one in results],
    }


def print_checks(results: Sequence[CheckResult]) -> None:
    """Each that did not pass in full, and then a row for each."""
    for one in results:
        if one.summary.status is not CheckStatus.PASSED:
            lead = "NO VERDICT: " * (one.summary.status is CheckStatus.NO_VERDICT)
            print_text(f"=== {one.summary.name}\n{lead}{one.text}\n")
    summaries = [one.summary for one in results]
    header = ["description", "verdict", "tried on", "digits", "branches", "caveats"]
    rows = [
        [one.name, one.status.words, one.tried, one.digits, one.branches, "; ".join(one.limits)]
        for one in summaries
    ]
    width = len(header) - (not any(one.limits for one in summaries))
    print_table(header[:width], (row[:width] for row in rows), left=(0, 1, 5))
    print_text(f"\n{overall_verdict(summaries)}")


def check_output_path(path: Path, suffix: str) -> None:
    """Refuse a file that cannot be written, or that is of another kind, such as a source."""
    check_csv_path(path, None)
    # /dev/stdout may lead to a log that is being written.
    if path.is_file() and path.suffix.lower() != suffix and not path.is_relative_to("/dev"):
        with suppress(OSError), path.open("rb") as file:
            start = file.read(100).removeprefix(codecs.BOM_UTF8)
            if start and not start.startswith(_FIRST_BYTES[suffix]):
                raise InputError(
                    f"cannot write {path}: it holds something else; name a {suffix} file"
                )


def save_junit(path: Path, results: Sequence[CheckResult]) -> None:
    """A test for each."""
    cases = (
        JunitCase(
            *("check-port", one.summary.name, _JUNIT_RESULTS[one.summary.status]),
            *(one.summary.verdict, one.text, one.seconds),
        )
        for one in results
    )
    write_file(path, junit_xml("availkit check-port", cases))


def save_errors(path: Path, results: Sequence[CheckResult]) -> None:
    """A row for each case of each."""
    rows = [row for one in results for row in one.rows]
    columns = dict.fromkeys(("name", "case", "kind", "outcome", *(key for r in rows for key in r)))
    write_csv(path, list(columns), rows)


def save_report(folder: Path, results: Sequence[CheckResult]) -> None:
    """A front page, and a page for each that has a verdict."""
    from availkit.report.checks.pages import report_files
    from availkit.report.folder import write_folder
    from availkit.report.templating import FRONT_PAGE

    write_folder(folder, report_files([(one.summary, one.page) for one in results]))
    print_note(f"Wrote the report. Open {(folder / FRONT_PAGE).resolve().as_uri()}")
