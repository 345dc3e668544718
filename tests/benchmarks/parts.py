"""Do the stated errors cover the real ones on CAD parts?

    python tests/benchmarks/parts.py [--count 60] [--seed 2027]

Each part is a random plane profile, drawn out between two planes of symmetry. The product solves it
as a solid with default settings. NGSolve, from the `benchmark` extra, solves the profile in plane
strain with sixth-order elements, refined geometrically into every corner.
"""

import argparse
import multiprocessing
import os
import tempfile
from dataclasses import dataclass, field
from pathlib import Path

os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"  # one part to a core

import ngsolve as ng
import numpy as np
import tomli_w
from netgen import occ

import fea

YOUNG = 2e5


@dataclass
class Profile:
    """A support or load is a point on its edge."""

    face: occ.TopoDS_Shape
    wall: float
    supports: list
    load: tuple
    traction: tuple
    probe: tuple
    rounds: list = field(default_factory=list)
    """Circles (x, y, radius) along which a peak may lie."""


def polygon(*corners):
    plane = occ.WorkPlane().MoveTo(*corners[0])
    for corner in corners[1:]:
        plane = plane.LineTo(*corner)
    return plane.Close().Face()


def box(x, y, width, height):
    return polygon((x, y), (x + width, y), (x + width, y + height), (x, y + height))


def disc(x, y, radius):
    return occ.WorkPlane().Circle(x, y, radius).Face()


def neck(draw):
    h, length = draw(16, 30), draw(70, 110)
    x, r = length * draw(0.35, 0.6), h * draw(0.1, 0.3)
    rounds = [(x, 0, r), (x, h, r)]
    face = box(0, 0, length, h) - disc(*rounds[0]) - disc(*rounds[1])
    return Profile(face, h / 2, [(0, h / 2)], (length, h / 2), (draw(5, 20), draw(-2, 2)), (x / 2, h), rounds)


def rib(draw):
    t, w, span, high = draw(8, 14), draw(6, 12), draw(60, 90), draw(35, 55)
    x, r = span * draw(0.3, 0.55), w * draw(0.15, 0.5)
    face = polygon(
        (0, 0),
        (span, 0),
        (span, t),
        (x + w + r, t),
        (x + w + r, t + r),
        (x + w, t + r),
        (x + w, high),
        (x, high),
        (x, t + r),
        (x - r, t + r),
        (x - r, t),
        (0, t),
    )
    rounds = [(x - r, t + r, r), (x + w + r, t + r, r)]
    face = face - disc(*rounds[0]) - disc(*rounds[1])
    return Profile(
        face, w, [(0, t / 2), (span, t / 2)], (x + w / 2, high), (draw(3, 8), draw(-9, 0)), (x / 2, 0), rounds
    )


def holes(draw):
    h, length = draw(25, 40), draw(90, 130)
    rounds = [(length * share, h * draw(0.35, 0.65), h * draw(0.08, 0.22)) for share in (0.3, 0.65)]
    face = box(0, 0, length, h) - disc(*rounds[0]) - disc(*rounds[1])
    return Profile(
        face, h / 3, [(0, h / 2)], (length, h / 2), (draw(10, 30), draw(-1, 1)), (0.48 * length, 0), rounds
    )


def slot(draw):
    h, length = draw(24, 36), draw(90, 120)
    a, b, y, r = length * draw(0.25, 0.35), length * draw(0.55, 0.7), h * draw(0.45, 0.55), h * draw(0.1, 0.2)
    face = box(0, 0, length, h) - box(a, y - r, b - a, 2 * r)
    rounds = [(a, y, r), (b, y, r)] * (draw(0, 1) < 0.6)
    for each in rounds:
        face = face - disc(*each)
    return Profile(
        face, h / 3, [(0, h / 2)], (length, h / 2), (0, draw(2, 5)), (a + 0.15 * (b - a) + h / 4, h), rounds
    )


def portal(draw):
    left, right, t, span, high = draw(8, 16), draw(8, 16), draw(7, 13), draw(70, 110), draw(25, 45)
    face = polygon(
        (0, 0),
        (left, 0),
        (left, high - t),
        (span - right, high - t),
        (span - right, 0),
        (span, 0),
        (span, high),
        (0, high),
    )
    return Profile(
        face,
        t,
        [(left / 2, 0), (span - right / 2, 0)],
        (span / 2, high),
        (0, -draw(1, 3)),
        (span / 2, high - t),
    )


def thin_wall(draw):
    t, high, reach = draw(2, 4), draw(30, 50), draw(25, 45)
    r = t * draw(0.5, 1.5)
    rounds = [(t + r, high - t - r, r)]
    face = polygon(
        (0, 0),
        (t, 0),
        (t, high - t - r),
        (t + r, high - t - r),
        (t + r, high - t),
        (reach, high - t),
        (reach, high),
        (0, high),
    )
    return Profile(
        face - disc(*rounds[0]),
        t,
        [(t / 2, 0)],
        (reach, high - t / 2),
        (draw(-1, 1), -draw(1, 2)),
        (0, high / 2),
        rounds,
    )


FAMILIES = (neck, rib, holes, slot, portal, thin_wall)


def reference(profile, poisson):
    """Von Mises stress at any point and on the rounds, the greatest displacement, and a support's force."""
    face = profile.face
    for vertex in face.vertices:
        vertex.hpref = 1
    for name, at in (*((f"held{i}", at) for i, at in enumerate(profile.supports)), ("load", profile.load)):
        face.edges.Nearest((*at, 0)).name = name
    mesh = ng.Mesh(occ.OCCGeometry(face, dim=2).GenerateMesh(maxh=profile.wall / 2.5, curvaturesafety=5))
    mesh.RefineHP(5, 0.2)
    mesh.Curve(6)
    space = ng.VectorH1(mesh, order=6, dirichlet="held.*")
    mu, lam = YOUNG / (2 + 2 * poisson), YOUNG * poisson / (1 + poisson) / (1 - 2 * poisson)

    def stress(u):
        return 2 * mu * ng.Sym(ng.Grad(u)) + lam * ng.div(u) * ng.Id(2)

    u, v = space.TnT()
    stiffness = ng.BilinearForm(ng.InnerProduct(stress(u), ng.Sym(ng.Grad(v))) * ng.dx).Assemble()
    loads = ng.LinearForm(ng.CF(profile.traction) * v * ng.ds("load")).Assemble()
    moved, slide = ng.GridFunction(space), ng.GridFunction(space)
    moved.vec.data = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky") * loads.vec
    residual, force = (stiffness.mat * moved.vec - loads.vec).Evaluate(), []
    for direction in ((1, 0), (0, 1)):
        slide.Set(ng.CF(direction), definedon=mesh.Boundaries("held0"))
        force.append(ng.InnerProduct(residual, slide.vec))
    s = stress(moved)
    zz = poisson * (s[0, 0] + s[1, 1])
    mises = ng.sqrt(
        ((s[0, 0] - s[1, 1]) ** 2 + (s[0, 0] - zz) ** 2 + (s[1, 1] - zz) ** 2) / 2 + 3 * s[0, 1] ** 2
    )
    lattice = ng.IntegrationRule([(i / 8, j / 8) for i in range(9) for j in range(9 - i)], [1] * 45)
    points = mesh.MapToAllElements(lattice, ng.VOL)
    places, values = ng.CF((ng.x, ng.y))(points), mises(points).ravel()
    on_rounds = [np.abs(np.hypot(*(places - (x, y)).T) - r) < 1e-4 * r for x, y, r in profile.rounds]
    peak = max((values[each].max() for each in on_rounds), default=0.0)
    return lambda x, y: mises(mesh(x, y)), peak, ng.Norm(moved)(points).max(), np.array(force)


def solved(profile, poisson, depth, folder):
    profile.face.Extrude(depth).WriteStep(str(folder / "part.step"))
    edge = profile.face.edges.Nearest((*profile.load, 0)).mass
    x, y = profile.supports[0]
    inside = [x + 0.2 * (x == 0), y + 0.2 * (y == 0)]
    tables = {
        "units": {"length": "mm", "force": "N", "stress": "MPa"},
        "material": {"youngs_modulus": YOUNG, "poisson": poisson, "yield_strength": 3000},
        "part": {"file": "part.step"},
        "support": [
            *({"type": "fixed", "faces": [[*at, depth / 2]]} for at in profile.supports),
            {"type": "symmetry", "faces": [[*inside, 0], [*inside, depth]]},
        ],
        "load": [
            {
                "faces": [[*profile.load, depth / 2]],
                "force": [t * edge * depth for t in (*profile.traction, 0)],
            }
        ],
        "probe": [{"name": "P", "at": [*profile.probe, depth / 2]}],
        "safety": {"factor": 1},
    }
    (folder / "case.toml").write_text(tomli_w.dumps(tables))
    return fea.verify(folder)


def trial(seed_and_index):
    random, family = np.random.default_rng(seed_and_index), FAMILIES[seed_and_index[1] % len(FAMILIES)]
    profile = family(lambda low, high: round(random.uniform(low, high), 2))
    poisson, depth = round(random.uniform(0.25, 0.38), 2), round(profile.wall * random.uniform(0.6, 1.5), 1)
    with tempfile.TemporaryDirectory() as folder:
        result = solved(profile, poisson, depth, Path(folder))
    stress_at, peak, moved, force = reference(profile, poisson)
    own, probe = result.fea, result.fea.probes.P
    # A probe's error is over its own stress, or a tenth of the peak if that is more.
    scale = max(probe.von_mises, own.von_mises / 10)
    found = {
        "deflection": (own.max_displacement / moved - 1, own.displacement_error),
        "probe": ((probe.von_mises - stress_at(*profile.probe)) / scale, probe.error),
    }
    if own.kind == "peak" or peak > own.von_mises:
        is_on_round = any(
            abs(np.hypot(own.at[0] - x, own.at[1] - y) - r) < 0.02 * r for x, y, r in profile.rounds
        )
        exact = peak if is_on_round or own.kind != "peak" else max(peak, stress_at(*own.at[:2]))
        found["peak"] = own.von_mises / exact - 1, own.error
    if len(profile.supports) > 1:
        largest = max(np.linalg.norm(each.force) for each in own.reactions.values())
        gap = np.linalg.norm(own.reactions.S1.force[:2] - depth * force)
        found["reaction"] = gap / largest, own.reactions.S1.error
    figures = "  ".join(
        f"{name} {real:+.2%} ({stated:.2%}){'!' * bool(abs(real) > stated)}"
        for name, (real, stated) in found.items()
    )
    effort = f"{len(own.history)} meshes {own.dofs:>7,} {result.timings.total:3.0f} s"
    print(f"{seed_and_index[1]:>3} {family.__name__:<9} {effort}  {figures}", flush=True)
    return [(name, abs(real), stated) for name, (real, stated) in found.items()]


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=60)
    parser.add_argument("--seed", type=int, default=2027)
    options = parser.parse_args()
    with multiprocessing.get_context("spawn").Pool() as pool:
        trials = pool.map(trial, [(options.seed, index) for index in range(options.count)], chunksize=1)
    rows = [row for each in trials for row in each]
    for kind in ("peak", "probe", "deflection", "reaction", "all"):
        real, stated = np.array([row[1:] for row in rows if kind in (row[0], "all")]).T
        print(
            f"{kind:<11} covered {np.sum(real <= stated)} of {len(real)}; "
            f"real: median {np.median(real):.2%}, worst {real.max():.2%}; "
            f"stated: median {np.median(stated):.2%}; median ratio {np.median(stated / real):.1f}"
        )
