"""A belt or chain that is pulled too hard, and a belt that slips."""

from collections.abc import Iterator

from fea.checks.check import Check
from fea.checks.evidence import Evidence


def check(evidence: Evidence) -> Iterator[Check]:
    for name, figures in evidence.case.derived.get(evidence.load_case.name, {}).items():
        if "tight_tension" not in figures:
            continue
        path, heading = ("tension", name), f"Tension in {name}"
        if rating := figures.get("max_tension"):
            yield Check(
                path, heading, figures["tight_tension"] + figures.get("centrifugal_tension", 0.0), rating, "N"
            )
        else:
            yield Check(path, heading, reason=f"the strength of {name} is not given")
        if fitted := figures.get("initial_tension"):
            least, why = figures["least_initial_tension"], "below that it slips"
            yield Check((*path, "slip"), f"Fitted tension in {name}", fitted, least, "N", True, why)
