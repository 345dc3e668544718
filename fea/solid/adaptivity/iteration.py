"""The state of an adaptive analysis: the latest mesh's solutions, and the history of each peak."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from fea.case.model import Case, LoadCase
from fea.errors import CaseError
from fea.solid.adaptivity.error_indicator import (
    Refinement,
    find_peak,
    keeps_rising,
    refinement_for,
    uncertainty,
)
from fea.solid.eigen.buckling import buckling_factor
from fea.solid.eigen.vibration import critical_speed
from fea.solid.model.problem import Model
from fea.solid.result import Peak, SolidCase, SolidResult
from fea.solid.stress.hot_spots import joint_spots, region_nodes, singularities
from fea.solid.stress.notches import notch_refinements, notch_sites, read_notches
from fea.solid.stress.probes import gauges
from fea.solid.stress.recovery import StressField
from fea.solid.stress.sampling import Sampler
from fea.solid.stress.singular import Zone, find_zones, rising_zone
from fea.solid.stress.sites import Sites
from fea.timing import Stopwatch
from geometry.vectors import vector


@dataclass(frozen=True)
class History:
    """What one pass leaves for the next, so that its matrices can be freed."""

    histories: dict[str, tuple[Peak, ...]] = field(default_factory=dict)
    zones: Sequence[Zone] = ()
    notes: tuple[str, ...] | None = None
    buckling: dict[str, float | None] | None = None


class Iteration:
    """Every load case solved on one mesh."""

    def __init__(self, model: Model, clock: Stopwatch, earlier: History) -> None:
        self._model, self._case, self._clock = model, model.case, clock
        space = self._space = model.space
        with clock.on("stress"):
            self._sampler = Sampler(space)
            self._gauges = gauges(model.case, space, self._sampler)
            # Zones belong to the shape, not to a mesh; the mesher's notes tell if that changed.
            self._zones = earlier.zones if earlier.notes == space.mesh.notes else find_zones(model)
        self._solutions = {each.name: model.solve(each) for each in model.case.load_cases}
        with clock.on("solve"):  # the first mesh is enough for a mode, which is smooth
            self._buckling: dict[str, float | None] = earlier.buckling or {
                name: buckling_factor(model, each.field.stress) for name, each in self._solutions.items()
            }
        with clock.on("stress"):
            self._find_peaks(earlier.histories)
            if rising := self._rising_zones():
                self._zones = [*self._zones, *rising]
                self._find_peaks({})  # the peaks so far were those of the singularity
            self._notches = notch_sites(model.case, space, self._sites)

    @property
    def history(self) -> History:
        return History(self._histories, self._zones, self._space.mesh.notes, self._buckling)

    @property
    def worst_error(self) -> float:
        return max(history[-1].error for history in self._histories.values())

    @property
    def has_converged(self) -> bool:
        return all(_has_converged(self._case, history) for history in self._histories.values())

    def refinement(self) -> Refinement:
        """What a better mesh would need: nothing, if this one is good enough."""
        accuracy, refinement = self._case.analysis.accuracy, []
        for name, solution in self._solutions.items():
            peak = self._histories[name][-1].stress
            if not _has_converged(self._case, self._histories[name]):
                refinement.append(refinement_for(self._space, self._sites, solution.field, accuracy))
            refinement += [
                gauge.refinement(solution.field, peak, self._zones, self._space.local_sizes, accuracy)
                for gauge in self._gauges.values()
            ]
            refinement += notch_refinements(
                self._case, self._space, list(self._notches.values()), solution.field, peak
            )
            refinement += self._cut_refinements(solution.field)
        return Refinement.join(refinement)

    def _cut_refinements(self, stress: StressField) -> list[Refinement]:
        """A coarse mesh at a cut must not pass for a disagreement with the hand side."""
        points, sizes = self._sites.read(self._space.points), self._sites.read(self._space.local_sizes)
        at_cuts = [self._sites[np.abs((points - cut.at) @ cut.normal) < sizes / 2] for cut in self._case.cuts]
        accuracy = max(self._case.analysis.tolerance, self._case.analysis.accuracy)
        return [
            refinement_for(self._space, sites, stress, accuracy)
            for sites in at_cuts
            if len(sites) and uncertainty(sites, stress) > accuracy
        ]

    def result(self, notes: Sequence[str]) -> SolidResult:
        model, mesh = self._model, self._space.mesh
        effort = model.solver.method, model.solver.iterations, model.solver.residual
        with self._clock.on("solve"):
            is_modal = self._case.analysis.modal and self._case.material.density
            speed = critical_speed(model) if is_modal else None
        in_zone = np.ones(len(mesh.points), dtype=bool)
        in_zone[self._sites.nodes[~self._sites.on_border]] = False
        return SolidResult(
            points=mesh.points,
            tets=mesh.tets,
            surface=mesh.triangles[mesh.outside],
            in_zone=in_zone,
            regions=region_nodes(model),
            sampler=self._sampler,
            cases={each.name: self._case_result(each) for each in self._case.load_cases},
            volume=float(model.volumes.sum()),
            true_volume=mesh.true_volume,
            critical_speed=speed,
            solver=effort[0],
            iterations=effort[1],
            residual=effort[2],
            notes=(*mesh.notes, *notes),
        )

    def _find_peaks(self, earlier: dict[str, tuple[Peak, ...]]) -> None:
        self._sites = Sites.outside(self._space, self._zones)
        if not len(self._sites):
            raise CaseError("support", "singular zones cover the whole body; round its corners")
        self._histories = {}
        for name, solution in self._solutions.items():
            history = earlier.get(name, ())
            peak = find_peak(self._space, self._sites, solution.field, history[-1] if history else None)
            self._histories[name] = (*history, peak)

    def _rising_zones(self) -> list[Zone]:
        for history in self._histories.values():
            peak = history[-1]
            if not peak.beside_zone and keeps_rising(history, self._case.analysis.accuracy):
                return rising_zone(self._model, np.array(peak.at), peak.element_size)
        return []

    def _case_result(self, load_case: LoadCase) -> SolidCase:
        solution = self._solutions[load_case.name]
        history = self._histories[load_case.name]
        return SolidCase(
            displacement=solution.displacement,
            stress=solution.field.stress,
            equivalent=solution.field.equivalent,
            reactions=solution.reactions,
            imbalance=solution.imbalance,
            history=history,
            converged=_has_converged(self._case, history),
            singular=singularities(
                self._space,
                self._sampler,
                self._sites,
                self._zones,
                solution.field,
                self._case.material.theory,
            ),
            joints=joint_spots(self._space, self._zones, solution.field),
            probes={
                name: gauge.read(solution, history[-1].stress, self._zones)
                for name, gauge in self._gauges.items()
            },
            notches=read_notches(self._model, load_case, solution, self._notches),
            buckling_factor=self._buckling[load_case.name],
            alternating=self._alternating(load_case),
        )

    def _alternating(self, load_case: LoadCase) -> float | None:
        if not (axis := self._case.axis) or not load_case.speed:
            return None
        loads = tuple(
            replace(
                load,
                force=vector(axis.across(load.force)),
                moment=vector(axis.across(load.moment)),
                pressure=0.0,
            )
            for load in load_case.loads
        )
        across = LoadCase("", loads, vector(axis.across(load_case.gravity)))
        return float(self._sites.read(self._model.solve(across).field.equivalent).max())


def _has_converged(case: Case, history: Sequence[Peak]) -> bool:
    """One mesh proves nothing, however smooth its stress."""
    return (len(history) > 1 or not history[-1].stress) and history[-1].error <= case.analysis.accuracy
