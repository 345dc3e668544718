"""What the FEA side found, in N, mm and MPa."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from geometry.vectors import Array, Vector

if TYPE_CHECKING:
    from fea.solid.sampling import Sampler


@dataclass(frozen=True)
class Peak:
    """The largest von Mises stress outside the singular zones, on one mesh."""

    von_mises: float
    at: Vector
    principal: float
    error: float
    dofs: int
    element_size: float
    beside_zone: bool


@dataclass(frozen=True)
class Singularity:
    at: Vector
    radius: float
    cause: str
    remedy: str
    stress_nearby: float
    """The largest von Mises stress on the zone's border."""
    line: Array


@dataclass(frozen=True)
class JointSpot:
    name: str
    at: Vector
    von_mises: float
    distance: float


@dataclass(frozen=True)
class ProbeReading:
    displacement: Array
    stress: Array
    error: float


@dataclass(frozen=True)
class NotchReading:
    """The peak stresses in a notch: von Mises, and the principal stress of largest magnitude."""

    von_mises: float
    principal: float
    error: float


@dataclass(frozen=True)
class SolidCase:
    displacement: Array
    stress: Array
    von_mises: Array
    reactions: dict[str, Array]
    imbalance: float
    history: tuple[Peak, ...]
    converged: bool
    singular: tuple[Singularity, ...]
    joints: tuple[JointSpot, ...]
    probes: dict[str, ProbeReading]
    first_frequency: float | None = None

    @property
    def peak(self) -> Peak:
        return self.history[-1]


@dataclass(frozen=True)
class SolidResult:
    points: Array
    tets: Array
    surface: Array
    """Six-node triangles."""
    regions: dict[str, Array]
    """The nodes on which each support and load acts, by its key."""
    sampler: "Sampler"
    cases: dict[str, SolidCase]
    volume: float
    solver: str
    iterations: int
    residual: float
    notes: tuple[str, ...]
