"""The FEA side from end to end: mesh, solve, and refine until the peak has settled."""

from collections.abc import Callable
from functools import partial

import numpy as np

from fea.case.model import Case
from fea.solid.adaptivity.error_indicator import Refinement
from fea.solid.adaptivity.first_mesh import first_sizing
from fea.solid.adaptivity.iteration import History, Iteration
from fea.solid.linear import memory
from fea.solid.linear.kernels import blas_threads
from fea.solid.model.problem import Model
from fea.solid.model.space import Space
from fea.solid.result import SolidResult
from fea.timing import Stopwatch
from geometry.errors import MeshError
from geometry.mesh import Mesh
from geometry.mesher import Mesher
from geometry.size_field import SizeField

MOST_MESHES = 7
AFTER_THE_PEAK = 2
"""Further meshes for probes, cuts and lesser notches, each of which states its own error."""


def analyse(
    case: Case, mesher: Mesher, clock: Stopwatch, say: Callable[[str], None]
) -> tuple[SolidResult, Model]:
    """The result, and the model on the last mesh."""
    with blas_threads(1):
        return _adapt(case, mesher, clock, say)


def _adapt(
    case: Case, mesher: Mesher, clock: Stopwatch, say: Callable[[str], None]
) -> tuple[SolidResult, Model]:
    layout, settings = case.body.layout(case.places), case.analysis
    budget = min(settings.max_unknowns, memory.most_unknowns(settings.memory_limit))
    say("Meshing")
    with clock.on("mesh"):
        sizing = first_sizing(case, layout, mesher)
        mesh = mesher.mesh(layout, sizing)
    earlier, number, settled, stopped = History(), 0, 0, ""
    while True:
        number += 1
        memory.require(memory.iterative(mesh.points.size), settings.memory_limit)
        say(f"Solving mesh {number}: {mesh.points.size:,} unknowns")
        with clock.on("assemble"):
            space = Space.on(mesh)
        latest = Iteration(model := Model(case, layout, space, clock), clock, earlier)
        settled = settled + 1 if latest.has_converged else 0
        if (
            not settings.adaptive
            or settled > AFTER_THE_PEAK
            or not len((refinement := latest.refinement()).points)
        ):
            break
        if number == MOST_MESHES:
            stopped = "" if settled else f"at its budget of {MOST_MESHES} meshes"
            break
        aim = "Refining the other readings" if settled else "Refining"
        say(f"{aim}: the peak is known to {latest.worst_error:.1%}")
        stopped = f"at its budget of {budget:,} unknowns (`analysis.max_unknowns` and `memory_limit`)"
        try:
            with clock.on("mesh"):
                finer = _within_budget(partial(mesher.mesh, layout), mesh, sizing, refinement, budget)
        except MeshError as error:
            finer, stopped = None, f"early, because {error}"
        if finer is None:
            break
        (mesh, sizing), earlier, stopped = finer, latest.history, ""
        del latest, model
    return latest.result([f"Refinement stopped {stopped}."] if stopped else []), model


def _within_budget(
    remesh: Callable[[SizeField], Mesh], mesh: Mesh, sizing: SizeField, refinement: Refinement, budget: int
) -> tuple[Mesh, SizeField] | None:
    """The next mesh, as near to the refinement as the budget allows; None if that is no real gain."""
    room = float(budget - mesh.points.size)
    for _ in range(3):
        if refinement.added_unknowns() > room and room < 0.15 * budget:
            return None
        while refinement.added_unknowns() > room:
            refinement = refinement.relaxed(1.05)
        if not len(refinement.points):
            return None
        finer = remesh(refined := sizing.refined(refinement.points, refinement.wanted))
        if np.array_equal(finer.points, mesh.points):
            raise MeshError("the mesher made the same mesh again")
        if finer.points.size <= budget:
            return finer, refined
        overshoot = (finer.points.size - mesh.points.size) / (budget - mesh.points.size)
        room = 0.8 * refinement.added_unknowns() / overshoot
    return None
