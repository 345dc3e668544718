"""The tension of a belt or chain, against what its maker allows."""

from fea.case.model import Case, LoadCase
from fea.checks.check import Check


def check_tensions(case: Case, load_case: LoadCase) -> list[Check]:
    return [
        Check(
            ("tension", name),
            f"Tension in {name}",
            figures["tight_tension"] + figures.get("centrifugal_tension", 0.0),
            figures["max_tension"],
            "N",
        )
        for name, figures in case.derived.get(load_case.name, {}).items()
        if "max_tension" in figures
    ]
