"""A checked case, in N, mm, MPa, tonnes and radians, with speeds in rpm and lives in hours."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Literal

from fea.case.quantities.display import Units
from fea.working import Working
from geometry.body import Body
from geometry.places import Place, Point
from geometry.vectors import ZERO, Vector

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
SPIN = DIRECTIONS.index("rx")
Criterion = Literal["goodman", "gerber", "asme", "soderberg"]
Surface = Literal["polished", "ground", "machined", "cold-drawn", "hot-rolled", "forged"]
BearingKind = Literal["ball", "roller"]


@dataclass(frozen=True)
class Material:
    name: str
    youngs_modulus: float
    poisson: float
    yield_strength: float
    ultimate_strength: float | None = None
    density: float | None = None
    family: str | None = None
    source: str = ""

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson))

    @property
    def lame(self) -> tuple[float, float]:
        return 2 * self.shear_modulus * self.poisson / (1 - 2 * self.poisson), self.shear_modulus


@dataclass(frozen=True)
class Bearing:
    kind: BearingKind
    rating: float | None = None
    static_rating: float | None = None
    life: float | None = None
    """The life wanted."""
    static_factor: float = 1.0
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
    critical_speed_margin: float = 1.25
    buckling_factor: float | None = None


@dataclass(frozen=True)
class Analysis:
    fea: bool = True
    shear_deformation: bool = True
    tolerance: float = 0.02
    accuracy: float = 0.01
    max_unknowns: int = 1_000_000
    memory_limit: float = 8e9
    """In bytes."""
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
    required_factor: float
    analysis: Analysis = Analysis()
    probes: tuple[Probe, ...] = ()
    cuts: tuple[Cut, ...] = ()
    masses: tuple[Mass, ...] = ()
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

    @property
    def allowable(self) -> float:
        return self.material.yield_strength / self.required_factor

    @property
    def required_buckling_factor(self) -> float:
        return self.limits.buckling_factor or self.required_factor

    @property
    def step_file(self) -> Path | None:
        return self.body.file

    def warned(self, warnings: Iterable[str]) -> "Case":
        return replace(self, warnings=(*self.warnings, *warnings))

    @property
    def places(self) -> list[Place]:
        loads = (load.place for load_case in self.load_cases for load in load_case.loads)
        masses = [Point(mass.at) for mass in self.masses if self.analysis.modal]
        return list(dict.fromkeys([*(support.place for support in self.supports), *loads, *masses]))
