"""`fea export`."""

from pathlib import Path

import meshio
import numpy as np

from fea.case.compose.survey import surveyed
from fea.case.reader import read_case
from fea.cli.guard import say
from fea.errors import CaseError
from fea.export.deck import deck
from fea.output.atomic import require_writable, writing
from fea.output.text.escaping import printable
from fea.pipeline import blamed_on, meshing
from fea.solid.adaptivity.loop import analyse
from fea.timing import Stopwatch
from geometry.body import LineBody


def export_case(path: Path, out: Path) -> None:
    """The mesh is the last one of the adaptive run, as in `result.vtu`."""
    case = read_case(path)
    if reason := case.body.why_no_solid():
        raise CaseError("", f"there is no solid to export, since {reason}", case.file)
    require_writable(folder := out / case.name)
    with blamed_on(case), meshing(case.body) as mesher:
        case = case if isinstance(case.body, LineBody) else surveyed(case, mesher)
        solid, model = analyse(case, mesher, Stopwatch(), lambda message: say(f"{case.name}: {message}"))
        step = mesher.step()
        forces = {each.name: model.solve(each).forces for each in case.load_cases}
    tags = [np.ones(len(solid.tets), dtype=int)]
    mesh = meshio.Mesh(
        solid.points, [("tetra10", solid.tets)], cell_data={"gmsh:physical": tags, "gmsh:geometrical": tags}
    )
    with writing(folder) as batch:
        batch.path("model.step").write_bytes(step)
        mesh.write(batch.path("model.msh"), file_format="gmsh22", binary=False)
        batch.text("model.inp", deck(model, forces))
    print(printable(f"Saved model.step, model.msh and model.inp in {folder}. To solve it there: ccx model"))
