"""Writing results as JUnit XML, which CI servers read."""

import re
from collections.abc import Iterable
from typing import NamedTuple
from xml.etree import ElementTree

#: XML has no way to hold these, even escaped.
_FORBIDDEN = re.compile("[^\t\n -\x7e\xa0-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


class JunitCase(NamedTuple):
    """One test."""

    subject: str
    name: str
    #: "failure", "error" or "skipped". Empty if it passed.
    result: str = ""
    message: str = ""
    text: str = ""
    seconds: float | None = None


def junit_xml(name: str, cases: Iterable[JunitCase]) -> bytes:
    """One suite."""
    root = ElementTree.Element("testsuites")
    suite = ElementTree.SubElement(root, "testsuite", name=name)
    for one in cases:
        case = ElementTree.SubElement(
            suite, "testcase", classname=_safe(one.subject), name=_safe(one.name)
        )
        if one.seconds is not None:
            case.set("time", f"{one.seconds:.3f}")
        if one.result:
            result = ElementTree.SubElement(case, one.result, message=_safe(one.message))
            result.text = _safe(one.text)
        elif one.text:
            ElementTree.SubElement(case, "system-out").text = _safe(one.text)
    suite.set("tests", str(len(suite)))
    for count, result_name in ("failures", "failure"), ("errors", "error"), ("skipped", "skipped"):
        suite.set(count, str(len(suite.findall(f"*/{result_name}"))))
    ElementTree.indent(root)
    document: bytes = ElementTree.tostring(root, encoding="utf-8", xml_declaration=True)
    return document


def _safe(text: str) -> str:
    return _FORBIDDEN.sub(lambda found: ascii(found[0])[1:-1], text)
