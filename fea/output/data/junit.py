"""A JUnit XML file with a test for each case, which CI services display."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any
from xml.etree import ElementTree

from fea.output.text.escaping import printable


@dataclass(frozen=True)
class Run:
    name: str
    exit_code: int
    seconds: float
    result: dict[str, Any] | None
    error: str = ""


def junit_xml(runs: Sequence[Run]) -> str:
    """A case that fails or is inconclusive is a failure; one that could not run is an error."""
    totals = {
        "tests": str(len(runs)),
        "failures": str(sum(bool(run.result and run.exit_code) for run in runs)),
        "errors": str(sum(not run.result for run in runs)),
        "time": f"{sum(run.seconds for run in runs):.2f}",
    }
    root = ElementTree.Element("testsuites", totals)
    suite = ElementTree.SubElement(root, "testsuite", totals, name="fea")
    for run in runs:
        test = ElementTree.SubElement(
            suite, "testcase", classname="fea", name=printable(run.name), time=f"{run.seconds:.2f}"
        )
        if not run.result:
            ElementTree.SubElement(test, "error", message=printable(run.error)).text = printable(run.error)
            continue
        gaps = [f"Not covered: {each['name']} ({each['why']})." for each in run.result["not_covered"]]
        said = printable(
            "\n".join([run.result["title"], *run.result["reasons"], *gaps, *run.result["warnings"]])
        )
        if run.exit_code:
            ElementTree.SubElement(
                test, "failure", type=run.result["verdict"], message=printable(run.result["reasons"][0])
            ).text = said
        ElementTree.SubElement(test, "system-out").text = said
    ElementTree.indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + ElementTree.tostring(root, encoding="unicode") + "\n"
