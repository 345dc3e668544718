"""Each solver of `solvers.py`, run in a process of its own: `contenders.py NAME FOLDER`.

The folder holds the case and its mesh. The last line printed is JSON: seconds by stage, and the
mean deflection of the loaded end.
"""

import json
import pickle
import sys
from pathlib import Path
from time import perf_counter

import numpy as np


def this_product(case, mesh):
    from fea.solid.linear.kernels import blas_threads
    from fea.solid.model.problem import Model
    from fea.solid.model.space import Space
    from fea.timing import Stopwatch

    layout = case.body.layout(case.places)
    # The small mesh goes first, so that loading the kernels counts no more than a peer's import.
    for each in (mesh["small"], mesh["mesh"]):
        clock = Stopwatch()
        with blas_threads(1):  # as `analyse` has it
            with clock.on("assemble"):
                space = Space.on(each)
            model = Model(case, layout, space, clock)
            solution = model.solve(case.load_cases[0])
    stages = {name: clock.seconds()[name] for name in ("assemble", "solve", "stress")}
    work = np.vdot(solution.forces, solution.displacement)
    return stages | {"deflection": work, "iterations": model.solver.iterations, "method": model.solver.method}


def stock_scikit_fem(case, mesh):
    import skfem
    from skfem.models.elasticity import linear_elasticity

    start = perf_counter()
    grid = skfem.MeshTet2(mesh["points"].T.copy(), mesh["tets"].T.copy())
    basis = skfem.Basis(grid, skfem.ElementVector(skfem.ElementTetP2()))
    matrix = linear_elasticity(*case.material.lame).assemble(basis)
    assembled, forces = perf_counter(), mesh["forces"].ravel()
    held = (3 * np.unique(mesh["held"])[:, None] + np.arange(3)).ravel()
    moved = skfem.solve(*skfem.condense(matrix, forces, D=held))
    return {"assemble": assembled - start, "solve": perf_counter() - assembled, "deflection": forces @ moved}


def ngsolve(case, mesh, direct):
    import ngsolve as ng
    from netgen import meshing

    grid = meshing.Mesh(dim=3)
    grid.AddPoints(mesh["points"])
    # Netgen winds a tetrahedron the other way, and numbers the edges differently.
    grid.AddElements(
        3, grid.AddRegion("solid", 3), mesh["tets"][:, [0, 2, 1, 3, 6, 4, 7, 5, 9, 8]].astype(np.int32)
    )
    for name in ("held", "loaded"):
        grid.AddElements(2, grid.AddRegion(name, 2), mesh[name][:, [0, 1, 2, 4, 5, 3]].astype(np.int32))
    grid, (lam, mu) = ng.Mesh(grid), case.material.lame
    with ng.TaskManager():
        start = perf_counter()
        space = ng.H1(grid, order=2, dim=3, dirichlet="held")
        u, v = space.TnT()
        strain, virtual = ng.Sym(ng.Grad(u)), ng.Sym(ng.Grad(v))
        energy = 2 * mu * ng.InnerProduct(strain, virtual) + lam * ng.Trace(strain) * ng.Trace(virtual)
        matrix = ng.BilinearForm(energy.Compile() * ng.dx, symmetric=True).Assemble().mat
        area = ng.Integrate(1, grid, definedon=grid.Boundaries("loaded"))
        forces = ng.LinearForm(ng.CF((0, 1 / area, 0)) * v * ng.ds("loaded")).Assemble().vec
        assembled = perf_counter()
        moved = ng.GridFunction(space).vec
        free = space.FreeDofs()
        if direct:
            moved.data = matrix.Inverse(free, inverse="sparsecholesky") * forces
        else:
            vertices = ng.BitArray(free)
            vertices[grid.nv :] = False
            both = matrix.CreateSmoother(free) + matrix.Inverse(vertices, inverse="sparsecholesky")
            moved.data = ng.CGSolver(matrix, both, tol=1e-7, maxiter=5000, printrates=False) * forces
        return {
            "assemble": assembled - start,
            "solve": perf_counter() - assembled,
            "deflection": ng.InnerProduct(forces, moved),
        }


CONTENDERS = {
    "fea": this_product,
    "scikit-fem": stock_scikit_fem,
    "NGSolve Cholesky": lambda case, mesh: ngsolve(case, mesh, direct=True),
    "NGSolve CG": lambda case, mesh: ngsolve(case, mesh, direct=False),
}

if __name__ == "__main__":
    name, folder = sys.argv[1:]
    print(json.dumps(CONTENDERS[name](*pickle.loads(Path(folder, "mesh.pickle").read_bytes()))))
