"""The joints of a frame, where its walls bend and its welds lie."""

from collections.abc import Iterator

from fea.checks.check import Check
from fea.checks.evidence import Evidence
from geometry.frame import Frame

PATH, TITLE = ("joints",), "Hot spot at a joint"
LOCAL_BENDING = 1.5
"""A wall in bending becomes a hinge at this many times the load at which it starts to yield."""


def check(evidence: Evidence) -> Iterator[Check]:
    case, body = evidence.case, evidence.case.body
    if not isinstance(body, Frame) or all(joint.is_plain for joint in body.joints.values()):
        return
    why = "welds, bolts and the walls at them are not rated"
    if not evidence.fea or not evidence.fea.joints:
        yield Check(PATH, TITLE, reason=why)
        return
    spot = evidence.fea.joints[0]
    limit = case.allowable * (1 if case.material.is_brittle else LOCAL_BENDING)
    yield Check(PATH, TITLE, spot.von_mises, limit, "MPa").as_screen(f"strengthen joint {spot.name}", why)
