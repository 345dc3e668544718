"""The FEA side from end to end: mesh, solve, refine until the peak has settled."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from fea.case.model import Case
from fea.errors import CaseError
from fea.solid.first_mesh import first_sizing
from fea.solid.model import Model, Solution
from fea.solid.readings import joint_spots, region_nodes, singularities
from fea.solid.refinement import AIM, SAFETY, Wishes, find_peak, keeps_rising, steps_toward, wishes_for
from fea.solid.result import Peak, ProbeReading, SolidCase, SolidResult
from fea.solid.sampling import Sampler
from fea.solid.singular import Zone, find_zones, rising_zone
from fea.solid.sites import Sites
from fea.solid.space import Space
from fea.timing import Stopwatch
from geometry.errors import MeshError
from geometry.mesh import Mesh
from geometry.mesher import Mesher
from geometry.sizing import Sizing
from geometry.vectors import Array, spell

MOST_MESHES = 7


def analyse(case: Case, mesher: Mesher, clock: Stopwatch, say: Callable[[str], None]) -> SolidResult:
    layout, settings = case.body.layout(case.places), case.analysis
    study = _Study(case, clock)
    with clock.on("mesh"):
        say("Meshing")
        sizing = first_sizing(case, layout, mesher)
        mesh = mesher.mesh(layout, sizing)
    for number in range(1, MOST_MESHES + 1):
        say(f"Solving mesh {number}: {mesh.points.size:,} unknowns")
        with clock.on("assemble"):
            space = Space.on(mesh)
        wishes = study.solve(Model(case, layout, space, clock))
        if not settings.adaptive or not len(wishes.points):
            break
        if number == MOST_MESHES:
            study.notes.append(f"Refinement stopped at its budget of {MOST_MESHES} meshes.")
            break
        say(f"Refining: the peak is known to {study.worst_error:.1%}")
        try:
            with clock.on("mesh"):
                finer = _within_budget(lambda s: mesher.mesh(layout, s), mesh, sizing, wishes, case)
        except MeshError as error:
            study.notes.append(f"Refinement stopped early, because {error}.")
            break
        if finer is None:
            study.notes.append(
                f"Refinement stopped at its budget of {settings.max_unknowns:,} unknowns; "
                "raise `analysis.max_unknowns` to go further."
            )
            break
        mesh, sizing = finer
    with clock.on("stress"):
        return study.result()


def _within_budget(
    remesh: Callable[[Sizing], Mesh], mesh: Mesh, sizing: Sizing, wishes: Wishes, case: Case
) -> tuple[Mesh, Sizing] | None:
    """The next mesh, as near to the wishes as the budget allows; None if it allows nothing."""
    budget = case.analysis.max_unknowns
    room = float(budget - mesh.points.size)
    for _ in range(3):
        while len(wishes.points) and wishes.added_unknowns() > room:
            wishes = wishes.relaxed(1.05)
        if not len(wishes.points) or room < 0.1 * budget < wishes.added_unknowns() * 10:
            break
        finer = remesh(refined := sizing.refined(wishes.points, wishes.wanted))
        if finer.points.size <= budget:
            return finer, refined
        overshoot = (finer.points.size - mesh.points.size) / (budget - mesh.points.size)
        room = 0.8 * wishes.added_unknowns() / overshoot
    return None


@dataclass
class _Study:
    """What is known so far. It keeps the latest mesh's solutions, but not its matrices."""

    case: Case
    clock: Stopwatch
    notes: list[str] = field(default_factory=list)
    _histories: dict[str, list[Peak]] = field(default_factory=dict)
    _zones: list[Zone] = field(default_factory=list)
    _geometry: tuple[str, ...] | None = None

    @property
    def worst_error(self) -> float:
        return max(history[-1].error for history in self._histories.values())

    def solve(self, model: Model) -> Wishes:
        """Solve every load case, and say what a better mesh would need; nothing, if none is."""
        self._space = space = model.space
        self._sampler = Sampler(space)
        self._locate_probes()
        self._solutions = {each.name: model.solve(each) for each in self.case.load_cases}
        solver = model.solver
        self._solver = solver.method, solver.iterations, solver.residual
        self._volume, self._regions = float(model.volumes.sum()), region_nodes(model)
        with self.clock.on("stress"):
            if self._geometry != space.mesh.notes:  # zones belong to the shape, not to a mesh
                self._geometry, self._zones = space.mesh.notes, find_zones(model)
            self._find_peaks(again=False)
            for history in self._histories.values():
                peak = history[-1]
                if not peak.beside_zone and keeps_rising(history, self.case.analysis.accuracy):
                    self._zones += (found := rising_zone(model, np.array(peak.at), peak.element_size))
                    if found:
                        self._find_peaks(again=True)
            return Wishes.join([wish for name in self._solutions for wish in self._wishes(name)])

    def _find_peaks(self, *, again: bool) -> None:
        self._sites = Sites.outside(self._space, self._zones)
        if not len(self._sites):
            raise CaseError("support", "singular zones cover the whole body; round its corners")
        for name, solution in self._solutions.items():
            history = self._histories.setdefault(name, [])
            del history[len(history) - again :]
            before = history[-1] if history and not again else None
            history.append(find_peak(self._space, self._sites, solution.field, before))

    def _locate_probes(self) -> None:
        self._probe_points = np.reshape([probe.at for probe in self.case.probes], (-1, 3))
        self._at_probes, gaps = self._sampler.at(self._probe_points)
        for index in np.flatnonzero(gaps > self.case.body.probe_slack(self._space.size)):
            raise CaseError(
                f"probe.{index}.at",
                f"{spell(self._probe_points[index])} mm is about {gaps[index]:.3g} mm outside the "
                "body; give a point on it or in it",
            )

    def _is_converged(self, name: str) -> bool:
        history = self._histories[name]
        settled = len(history) > 1 or not history[-1].von_mises
        return settled and history[-1].error <= self.case.analysis.accuracy

    def _probe_errors(self, solution: Solution) -> Array:
        """Relative to the stress at the probe, or to a tenth of the peak if that is more."""
        peak = self._sites.read(solution.field.von_mises).max()
        scale = np.maximum(self._at_probes @ solution.field.von_mises, max(peak / 10, 1e-300))
        return SAFETY * np.abs(self._at_probes @ solution.field.scatter) / scale

    def _wishes(self, name: str) -> list[Wishes]:
        accuracy, solution = self.case.analysis.accuracy, self._solutions[name]
        wishes = []
        if not self._is_converged(name):
            wishes.append(wishes_for(self._space, self._sites, solution.field, accuracy))
        errors, points = self._probe_errors(solution), self._probe_points
        open_probes = errors > accuracy
        for zone in self._zones:
            open_probes &= np.isinf(zone.distances(points, zone.radius))
        present = (self._at_probes @ self._space.local_sizes)[open_probes]
        wanted = present * steps_toward(AIM * accuracy, errors[open_probes])
        return [*wishes, Wishes(points[open_probes], present, wanted)]

    def result(self) -> SolidResult:
        mesh = self._space.mesh
        cases = {name: self._case_result(name) for name in self._solutions}
        surface, notes = mesh.triangles[mesh.outside], (*mesh.notes, *self.notes)
        return SolidResult(
            mesh.points, mesh.tets, surface, self._regions, self._sampler, cases, self._volume, *self._solver, notes
        )

    def _case_result(self, name: str) -> SolidCase:
        solution = self._solutions[name]
        readings = zip(
            self._at_probes @ solution.displacement,
            self._at_probes @ solution.field.stress,
            self._probe_errors(solution),
            strict=True,
        )
        return SolidCase(
            displacement=solution.displacement,
            stress=solution.field.stress,
            von_mises=solution.field.von_mises,
            reactions=solution.reactions,
            imbalance=solution.imbalance,
            history=tuple(self._histories[name]),
            converged=self._is_converged(name),
            singular=singularities(self._space, self._sites, self._zones, solution.field),
            joints=joint_spots(self._space, self._zones, solution.field),
            probes={p.name: ProbeReading(*r) for p, r in zip(self.case.probes, readings, strict=True)},
        )
