"""A checked case, in N, mm, MPa, tonnes and radians, with speeds in rpm and lives in hours."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Literal

import numpy as np

from fea.case.material import Material
from fea.case.quantities.display import Units
from fea.working import Working
from geometry.body import Body
from geometry.places import Place, Point
from geometry.vectors import ZERO, Array, Axis, Vector

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
SPIN = DIRECTIONS.index("rx")
Criterion = Literal["goodman", "gerber", "asme", "soderberg"]
Surface = Literal["polished", "ground", "machined", "cold-drawn", "hot-rolled", "forged"]
BearingKind = Literal["ball", "roller"]
Waivable = Literal[
    "fatigue",
    "bearings",
    "keys",
    "belts",
    "joints",
    "sharp corners",
    "buckling",
    "resonance",
    "spin",
    "creep",
    "large movement",
]
"""The ways of failing that `safety.accept` may name."""


@dataclass(frozen=True)
class Bearing:
    kind: BearingKind
    rating: float | None = None
    static_rating: float | None = None
    life: float | None = None
    """The life wanted."""
    static_factor: float | None = None
    factors: tuple[float, float, float] | None = None
    """The maker's e, X and Y for axial load."""


@dataclass(frozen=True)
class Support:
    name: str
    place: Place
    holds: tuple[int, ...]
    """Indices into `DIRECTIONS`. For a seat, x is the seat's axis."""
    grip: Literal["section", "seat", "nodes", "normal"] = "section"
    """A weighted mean of a section or of a bearing seat; or each node, by axis or by its normal."""
    stiffness: float | None = None
    """Across the axis; None if rigid."""
    bearing: Bearing | None = None
    slope_limit: float | None = None
    key: str = "support"


@dataclass(frozen=True)
class Load:
    place: Place
    force: Vector = ZERO
    moment: Vector = ZERO
    pressure: float = 0.0
    on_seat: bool = False
    """Whether the force bears on half of a cylinder, as a cosine pressure."""
    remote: Vector | None = None
    """Where the force acts, if not at the middle of its place."""
    key: str = "load"
    name: str | None = None
    """Of the machine element that it comes from."""


@dataclass(frozen=True)
class LoadCase:
    name: str
    loads: tuple[Load, ...]
    gravity: Vector = ZERO
    speed: float | None = None
    is_driven: bool = False
    """Whether a motor, gear, belt or chain acts, which shows that the body turns even with no speed."""


def any_gravity(load_cases: Iterable[LoadCase]) -> bool:
    return any(any(load_case.gravity) for load_case in load_cases)


@dataclass(frozen=True)
class Probe:
    name: str
    at: Vector
    deflection_limit: float | None = None
    slope_limit: float | None = None


@dataclass(frozen=True)
class Cut:
    name: str
    at: Vector
    normal: Vector


@dataclass(frozen=True)
class Mass:
    at: Vector
    mass: float


@dataclass(frozen=True)
class Key:
    name: str
    at: float
    width: float
    flank: float
    """The lesser of the heights that bear on the shaft and on the hub."""
    length: float
    yield_strength: float | None = None
    has_seat: bool = True


@dataclass(frozen=True)
class Fatigue:
    criterion: Criterion = "goodman"
    surface: Surface = "machined"
    reliability: float = 0.99
    endurance_limit: float | None = None
    factor: float | None = None
    cycles: float | None = None
    temperature: float | None = None
    """In °C."""
    loading: Literal["rotating", "reversed", "repeated"] = "rotating"


@dataclass(frozen=True)
class Shock:
    bending: float
    torsion: float
    allowable_shear: float | None = None


@dataclass(frozen=True)
class Limits:
    deflection: float | None = None
    slope: float | None = None
    twist: float | None = None
    twist_rate: float | None = None
    critical_speed_margin: float | None = None
    buckling_factor: float | None = None


@dataclass(frozen=True)
class Safety:
    factor: float | None = None
    allowable: float | None = None
    pugsley: tuple[str, float, float] | None = None
    """The grades, with n_x and n_y."""
    accept: tuple[Waivable, ...] = ()

    def working(self, strength: float) -> Working:
        """A step for each requirement given."""
        work = Working("Required safety factor")
        if self.factor:
            work.note("As given", "n", self.factor)
        if self.allowable:
            value = strength / self.allowable
            work.note("From the allowable stress", "n = {S} / {σ}", value, S=strength, σ=self.allowable)
        if self.pugsley:
            grades, n_x, n_y = self.pugsley
            work.note(f"Pugsley, for grades {grades}", "n = {nx} · {ny}", n_x * n_y, nx=n_x, ny=n_y)
        return work


@dataclass(frozen=True)
class Analysis:
    fea: bool = True
    shear_deformation: bool = True
    tolerance: float = 0.02
    accuracy: float = 0.01
    max_unknowns: int | None = None
    memory_limit: float = 8e9
    """In bytes."""
    time_limit: float = 600.0
    """In seconds."""
    quick: bool = False
    full_solid: bool = False
    modal: bool = False
    mesh_size: float | None = None
    adaptive: bool = True


@dataclass(frozen=True)
class Published:
    quantity: str
    value: float
    source: str
    note: str
    load_case: str | None = None
    unit: str = ""


@dataclass(frozen=True)
class Case:
    """A case that has been read and checked. Get one from `fea.load`."""

    title: str
    body: Body
    material: Material
    supports: tuple[Support, ...]
    load_cases: tuple[LoadCase, ...]
    safety: Safety
    analysis: Analysis = Analysis()
    probes: tuple[Probe, ...] = ()
    cuts: tuple[Cut, ...] = ()
    masses: tuple[Mass, ...] = ()
    axis: Axis | None = None
    """What a part spins about."""
    keys: tuple[Key, ...] = ()
    fatigue: Fatigue | None = None
    shock: Shock | None = None
    limits: Limits = Limits()
    published: tuple[Published, ...] = ()
    units: Units = field(default_factory=Units)
    workings: tuple[Working, ...] = field(default=(), compare=False)
    derived: dict[str, dict[str, dict[str, float]]] = field(default_factory=dict, compare=False)
    """The figures of each machine element, by load case and then by its name."""
    assumptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    name: str = "case"
    file: Path | None = None
    text: str = ""
    digest: str = ""

    @cached_property
    def required_factor(self) -> float:
        """The strictest requirement. A thick section may leave an allowable stress above the strength."""
        return max(1.0, *(step.value for step in self.safety.working(self.material.strength).steps))

    @property
    def allowable(self) -> float:
        return self.material.strength / self.required_factor

    def turns(self, load_case: LoadCase) -> bool:
        if self.fatigue and not load_case.speed:
            return self.fatigue.loading == "rotating"
        return bool(load_case.speed) or load_case.is_driven

    def body_force(self, load_case: LoadCase, points: Array) -> Array:
        """Weight, and ρ ω² r if a part spins, in N/mm³."""
        accelerations = np.broadcast_to(load_case.gravity, points.shape)
        if self.axis and load_case.speed:
            accelerations = accelerations + (load_case.speed * np.pi / 30) ** 2 * self.axis.radii(points)
        return (self.material.density or 0.0) * accelerations

    @property
    def required_buckling_factor(self) -> float:
        return self.limits.buckling_factor or self.required_factor

    @property
    def step_file(self) -> Path | None:
        return self.body.file

    def warned(self, warnings: Iterable[str]) -> "Case":
        return replace(self, warnings=(*self.warnings, *warnings))

    @property
    def supports_and_loads(self) -> list[Support | Load]:
        return [*self.supports, *(load for each in self.load_cases for load in each.loads)]

    @property
    def places(self) -> list[Place]:
        loads = (load.place for load_case in self.load_cases for load in load_case.loads)
        masses = [Point(mass.at) for mass in self.masses if self.analysis.modal]
        return list(dict.fromkeys([*(support.place for support in self.supports), *loads, *masses]))
