"""Verification results as JUnit XML: one test case per table and implementation, and per port."""

from collections.abc import Mapping, Sequence
from xml.etree import ElementTree

from availkit.harness.tables.verify import Verified


def junit_xml(results: Sequence[Verified], ports: Mapping[str, Sequence[str]]) -> bytes:
    """The report that CI servers read. `ports` has the failures of each routine's port."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="availkit verify", errors="0")

    def add(subject: str, name: str, failures: Sequence[str], skipped: str = "") -> None:
        case = ElementTree.SubElement(suite, "testcase", classname=subject, name=name)
        if skipped:
            ElementTree.SubElement(case, "skipped", message=skipped)
        elif failures:
            ElementTree.SubElement(case, "failure", message=failures[0]).text = "\n".join(failures)

    for result in results:
        for name in result.implementations or (None,):
            failures, skipped = result.failures(name), ""
            if name in result.skipped:
                skipped = "the Fortran is not built"
            elif not (result.is_computed or failures):
                skipped = "none of its numbers can be computed"
            add(result.table.id, name or "declared", failures, skipped)
    for routine, port_failures in ports.items():
        add(routine, "port", port_failures)
    suite.set("tests", str(len(suite)))
    suite.set("failures", str(len(suite.findall("*/failure"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document
