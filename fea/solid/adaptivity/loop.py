"""The FEA side from end to end: mesh, solve, and refine until the errors are small enough."""

from collections.abc import Callable

import numpy as np

from fea.case.model import Case
from fea.solid.adaptivity.first_mesh import first_mesh
from fea.solid.adaptivity.iteration import History, Iteration
from fea.solid.adaptivity.refinement import Refinement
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

MOST_MESHES = 8
AFTER_THE_PEAK = 2
"""Further meshes for the other quantities, each of which states its own error."""
FOR_THE_REST = 300_000
"""The unknowns past which nothing is refined unless the verdict rests on it."""


def analyse(
    case: Case,
    mesher: Mesher,
    clock: Stopwatch,
    say: Callable[[str], None],
    is_decided: Callable[[SolidResult], bool] | None = None,
) -> tuple[SolidResult, Model]:
    """The result, and the model on the last mesh. `is_decided` may end the refinement early."""
    with blas_threads(1):
        return _adapt(case, mesher, clock, say, is_decided)


def _adapt(
    case: Case,
    mesher: Mesher,
    clock: Stopwatch,
    say: Callable[[str], None],
    is_decided: Callable[[SolidResult], bool] | None,
) -> tuple[SolidResult, Model]:
    layout, settings = case.body.layout(case.places), case.analysis
    budget = min(settings.max_unknowns, memory.most_unknowns(settings.memory_limit))
    say("Meshing")
    began = clock.elapsed
    with clock.on("mesh"):
        mesh, sizing = first_mesh(case, layout, mesher, budget)
    earlier, settled, stopped = History(), 0, ""
    out_of_time = f"at its limit of {settings.time_limit:.3g} s (`analysis.time_limit`)"
    number = 0
    while True:
        number += 1
        memory.require(memory.iterative(mesh.points.size), settings.memory_limit)
        say(f"Solving mesh {number}: {mesh.points.size:,} unknowns")
        with clock.on("assemble"):
            space = Space.on(mesh)
        latest = Iteration(model := Model(case, layout, space, clock), clock, earlier)
        settled = settled + 1 if latest.has_converged else 0
        if not settings.adaptive or settled > AFTER_THE_PEAK:
            break
        if is_decided and is_decided(result := latest.result([])):
            return result, model
        needed, liked = latest.refinements()
        wanted = Refinement.join(
            [needed, liked.within(min(FOR_THE_REST, budget) - mesh.points.size - needed.added_unknowns())]
        )
        if not len(wanted.points):
            break
        if number == MOST_MESHES:
            stopped = "" if settled else f"at its budget of {MOST_MESHES} meshes"
            break
        left = settings.time_limit - clock.elapsed
        if (
            left
            < (clock.elapsed - began) * (1 + min(wanted.added_unknowns(), budget) / mesh.points.size) ** 0.5
        ):
            stopped = out_of_time
            break
        say(
            f"{'Refining the other readings' if settled else 'Refining'}: the peak is known to {latest.worst_error:.1%}"
        )
        began, stopped = (
            clock.elapsed,
            f"at its budget of {budget:,} unknowns (`analysis.max_unknowns` and `memory_limit`)",
        )
        try:
            with clock.on("mesh"):
                finer = _within_budget(
                    lambda sizes: mesher.mesh(layout, sizes, settings.time_limit - clock.elapsed),
                    mesh,
                    sizing,
                    wanted,
                    budget,
                )
        except MeshError as error:
            finer, stopped = (
                None,
                out_of_time if clock.elapsed > settings.time_limit else f"early, because {error}",
            )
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
        if not len((refinement := refinement.within(room)).points):
            return None
        finer = remesh(refined := sizing.refined(refinement.points, refinement.wanted))
        if np.array_equal(finer.points, mesh.points):
            raise MeshError("the mesher made the same mesh again")
        if finer.points.size <= budget:
            return finer, refined
        overshoot = (finer.points.size - mesh.points.size) / (budget - mesh.points.size)
        room = 0.8 * refinement.added_unknowns() / overshoot
    return None
