"""Verification results as JUnit XML: one test case per table and implementation."""

from collections.abc import Sequence
from xml.etree import ElementTree

from availkit.harness.tables.verify import Verified


def junit_xml(results: Sequence[Verified]) -> bytes:
    """The report that CI servers read."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name="availkit verify", errors="0")
    for result in results:
        for name in result.implementations or (None,):
            case = ElementTree.SubElement(
                suite, "testcase", classname=result.table.id, name=name or "declared"
            )
            if name in result.skipped:
                ElementTree.SubElement(case, "skipped", message="the Fortran is not built")
            elif failures := result.failures(name):
                failure = ElementTree.SubElement(case, "failure", message=failures[0])
                failure.text = "\n".join(failures)
    suite.set("tests", str(len(suite)))
    suite.set("failures", str(len(suite.findall("*/failure"))))
    suite.set("skipped", str(len(suite.findall("*/skipped"))))
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document
