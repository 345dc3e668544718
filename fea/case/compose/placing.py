"""Finds where on the body a table acts. The keys that say so depend on the kind of body."""

from fea.case.compose.keys import find, forbid, need, one_of
from fea.case.schema import actions
from fea.errors import CaseError
from geometry.bar import Bar
from geometry.body import Body, LineBody
from geometry.frame import Frame
from geometry.places import Band, Edges, Faces, Place, Point, Span
from geometry.vectors import Vector, on_axis, spell


def place_of(table: actions.Placed, body: Body, key: str) -> Place:
    if isinstance(body, Bar):
        forbid(table, key, ("node", "faces", "edges"), "to a shaft or beam, which takes `at`")
        need(table, key, ["at"], "to say where this acts")
        return on_bar(body, along(body, table.at, f"{key}.at"), table.width, key)
    if isinstance(body, Frame):
        forbid(table, key, ("at", "width", "faces", "edges"), "to a frame, which takes `node`")
        need(table, key, ["node"], "to say where this acts")
        return Point(node_at(body, table.node or "", f"{key}.node"))
    forbid(table, key, ("node", "width"), "to a part, which takes `faces`")
    if isinstance(table, actions.Support) and one_of(table, key, ("faces", "edges")) == "edges":
        return Edges(tuple(point.vector for point in table.edges or ()), f"{key}.edges")
    need(table, key, ["faces"], "to say where this acts (`fea faces` lists them)")
    return Faces(tuple(point.vector for point in table.faces or ()), f"{key}.faces")


def on_bar(bar: Bar, x: float, width: float | None, key: str) -> Point | Band:
    if width is None:
        return Point(on_axis(x))
    start, end = x - width / 2, x + width / 2
    if start < -1e-9 * bar.length or end > (1 + 1e-9) * bar.length:
        raise CaseError(
            f"{key}.width",
            f"the band runs from {start:g} to {end:g} mm, off a body that runs from 0 to "
            f"{bar.length:g} mm; `at` is the middle of the band, so move it in or narrow it",
        )
    return Band(on_axis(along(bar, start, key)), on_axis(along(bar, end, key)))


def along(bar: Bar, x: float | Vector | None, key: str) -> float:
    """A distance on the bar. One that misses a step by rounding alone is put on it."""
    if not isinstance(x, float):
        raise CaseError(key, 'on a shaft or beam, give the distance from the left end, as in "13 mm"')
    for step in (0.0, *(member.end[0] for member in bar.members)):
        if abs(x - step) <= 1e-6 * bar.length:
            return step
    if not 0 < x < bar.length:
        raise CaseError(key, f"{x:g} mm is off the body; give a value from 0 to {bar.length:g} mm")
    return x


def node_at(frame: Frame, name: str, key: str) -> Vector:
    return frame.nodes[find(name, frame.nodes, key, "node")]


def span_of(table: actions.Load, body: Body, key: str) -> Span:
    """Where a distributed load acts."""
    if isinstance(body, Bar):
        forbid(table, key, ("at", "width", "node", "faces", "member"), "here: give `from` and `to`")
        start = along(body, table.start or 0.0, f"{key}.from")
        end = along(body, body.length if table.end is None else table.end, f"{key}.to")
        if end - start <= 1e-6 * body.length:
            raise CaseError(f"{key}.to", f"it must be beyond `from`, which is {start:g} mm")
        return Span(on_axis(start), on_axis(end))
    if not isinstance(body, Frame):
        raise CaseError(f"{key}.distributed", "a part takes `pressure` or `force` on `faces` instead")
    forbid(table, key, ("at", "width", "node", "faces", "from", "to"), "here: give `member`")
    need(table, key, ["member"], 'for a distributed load, as in ["A", "B"]')
    first, second = table.member or ("", "")
    span = Span(node_at(body, first, f"{key}.member"), node_at(body, second, f"{key}.member"))
    if not span.length or sum(m.length for m in body.prisms(span).members) < (1 - 1e-6) * span.length:
        raise CaseError(f"{key}.member", f"no member runs from {first} to {second}; name the ends of one")
    return span


def point_of(body: Body, at: float | Vector, key: str) -> Vector:
    """Where a probe is."""
    if isinstance(body, Bar):
        if isinstance(at, tuple) and not any(at[1:]):
            at = at[0]
        return on_axis(along(body, at, key))
    if isinstance(at, float):
        raise CaseError(key, "give a point, as [x, y, z]")
    if isinstance(body, LineBody) and body.member_at(at) is None:
        raise CaseError(key, f"{spell(at)} mm is in no member; give a point on or in one")
    return at
