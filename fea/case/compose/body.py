"""Builds the body."""

from pathlib import Path

from fea.case import limits
from fea.case.compose.keys import find, forbid, given, need, one_of, shape_errors
from fea.case.schema import bodies
from fea.case.schema.file import CaseFile
from fea.errors import CaseError
from geometry import sections
from geometry.bar import Beam
from geometry.body import Body
from geometry.errors import require
from geometry.frame import Frame, check_frame
from geometry.member import Member
from geometry.notches import Groove, Hole, Keyseat
from geometry.part import Crank, EllipticPlate, Part, StepFile
from geometry.shaft import Segment, Shaft
from geometry.shaft_rules import check_shaft

_WALLED = ("height", "width", "thickness")
_SECTIONS: dict[str | None, tuple[type[sections.Section], tuple[str, ...]]] = {
    "rectangle": (sections.Rectangle, ("height", "width")),
    "round": (sections.Round, ("diameter",)),
    "pipe": (sections.Round, ("diameter", "thickness")),
    "tube": (sections.Tube, _WALLED),
    "angle": (sections.Angle, _WALLED),
    "channel": (sections.Channel, _WALLED),
    "i": (sections.IBeam, _WALLED),
    None: (sections.Tabulated, ("area", "iy", "iz", "j")),
}
THINNEST = 1 / 500
"""A wall or side, over the depth of its section."""


def build_body(file: CaseFile, folder: Path) -> Body:
    kind = one_of(file, "", ("shaft", "beam", "frame", "part"))
    with shape_errors(kind):
        if file.shaft:
            return _shaft(file.shaft)
        if file.beam:
            return Beam(file.beam.length, _section(file.beam.section, "beam.section"))
        if file.frame:
            return _frame(file.frame)
    assert file.part
    return _part(file.part, folder)


def _shaft(table: bodies.Shaft) -> Shaft:
    shaft = Shaft(
        tuple(Segment(s.length, s.diameter, s.bore, s.fillet) for s in table.segments),
        tuple(Groove(g.at, g.depth, g.radius, g.width or 2 * g.radius) for g in table.grooves),
        tuple(Keyseat(k.at, k.length, k.width, k.depth, k.fillet, k.angle) for k in table.keyseats),
        tuple(Hole(hole.at, hole.diameter, hole.angle) for hole in table.holes),
    )
    check_shaft(shaft)
    return shaft


def _section(table: bodies.Section, key: str) -> sections.Section:
    if not table.shape and not table.area:
        need(table, key, ["shape"], "unless area, iy, iz and j are given")
    kind, names = _SECTIONS[table.shape]
    allowed = {"shape", *names, *(["radius"] if issubclass(kind, sections.Profile) else [])}
    about = f'the shape "{table.shape}"' if table.shape else "a section with no shape"
    forbid(table, key, set(given(table)) - allowed, f"to {about}")
    need(table, key, names, f"for {about}")
    values = table.model_dump(exclude_none=True, exclude={"shape"})
    with shape_errors(key):
        if table.shape == "pipe":
            values["bore"] = values["diameter"] - 2 * values.pop("thickness")
            require(values["bore"] > 0, "thickness", "it leaves no bore; make it under half the diameter")
        section = kind(**values)
        require(
            isinstance(section, sections.Tabulated) or section.wall >= THINNEST * section.depth,
            names[-1],
            f"under 1/{1 / THINNEST:.0f} of the section's depth, it is a sheet and no beam; check its unit",
        )
    return section


def _frame(table: bodies.Frame) -> Frame:
    nodes = {name: position.vector for name, position in table.nodes.items()}
    default = table.section and _section(table.section, "frame.section")
    members = []
    for index, entry in enumerate(table.members):
        key = f"frame.members.{index}"
        start = find(entry.start, nodes, f"{key}.from", "node")
        end = find(entry.end, nodes, f"{key}.to", "node")
        section = _section(entry.section, f"{key}.section") if entry.section else default
        if not section:
            raise CaseError(f"{key}.section", "it is missing; add it, or a default `frame.section`")
        if start == end:
            raise CaseError(key, f"it starts and ends at node {start}; join two different nodes")
        pins = entry.pinned in (True, "from"), entry.pinned in (True, "to")
        up = entry.up.vector if entry.up else None
        members.append(Member(f"{start}-{end}", nodes[start], nodes[end], section, up, pins))
    frame = Frame(tuple(nodes.items()), tuple(members))
    check_frame(frame)
    return frame


def _part(table: bodies.Part, folder: Path) -> Part:
    source = one_of(table, "part", ("file", "crank", "elliptic_plate"))
    if table.file is not None:
        return Part(StepFile(_step_file(table.file, folder), table.solid))
    forbid(table, "part", ["solid"], "without a file")
    with shape_errors(f"part.{source}"):
        if table.crank:
            return Part(Crank(**table.crank.model_dump(exclude={"seats"}), seats=tuple(table.crank.seats)))
        assert table.elliptic_plate
        return Part(EllipticPlate(**table.elliptic_plate.model_dump()))


def _step_file(name: str, folder: Path) -> Path:
    return checked_step(folder / name.replace("\\", "/"), "part.file")


def checked_step(path: Path, key: str) -> Path:
    try:
        size = path.stat().st_size if path.is_file() else None
    except (OSError, ValueError):
        size = None
    if size is None:
        raise CaseError(key, f"there is no file {path}; give a path relative to the case file")
    if not size:
        raise CaseError(key, f"{path.name} is empty; export it again as STEP")
    if size > limits.STEP_BYTES:
        raise CaseError(key, f"{path.name} is over the limit of {limits.STEP_BYTES:,} bytes; simplify it")
    return path.resolve()
