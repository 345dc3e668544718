"""Linear theory holds only while the body keeps its shape."""

from collections.abc import Iterator

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.body import LineBody
from geometry.vectors import norm

NOTED, TOO_LARGE = 0.05, 0.2
"""Of the size of the body. A cantilever's deflection is then off by 0.3% and by 4%."""


def check(evidence: Evidence) -> Iterator[Check]:
    hand, body = evidence.hand, evidence.case.body
    if hand and hand.movement and isinstance(body, LineBody):
        movement, size = hand.movement.max_deflection, body.size
    elif evidence.fea_deflection and evidence.measures:
        movement, size = evidence.fea_deflection, norm(evidence.measures.sides)
    else:
        return
    if movement > NOTED * size:
        why = f"the body moves {movement / size:.0%} of its size, and linear theory is for small movements"
        yield Check(("large_movement",), "Movement", movement, TOO_LARGE * size, "mm").as_screen(why, why)
