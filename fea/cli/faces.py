"""`fea faces`."""

import io
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np

from fea.case.bodies.part import checked_step
from fea.case.quantities.display import Units, figure
from fea.case.reader import read_case
from fea.cli.guard import say
from fea.errors import CaseError, RunError
from fea.mechanics.triangles import flattened
from fea.output.atomic import writing
from fea.output.pictures.stress_view import render
from fea.output.text.escaping import printable
from fea.pipeline import meshing
from geometry.mesh import Shell
from geometry.part import Part, StepFile
from geometry.vectors import norm, unit


def list_faces(file: Path, solid: int | None, out: Path, *, plots: bool) -> None:
    part, name = _part(file, solid)
    try:
        with meshing(part) as mesher:
            measures, (shell, faces) = mesher.measure(), mesher.faces()
    except CaseError as error:
        raise CaseError("--solid" if error.key == "part.solid" else "", error.problem, file) from None
    sizes = measures.sides
    print(
        printable(
            f"{file}: size {' × '.join(map(figure, sizes))} mm, volume {Units().show(measures.volume, 'mm³')}"
        )
    )
    print(f"{'face':>4}  {'kind':<18}{'radius, mm':>10}{'area, mm²':>11}  a point on it")
    decimals = max(int(5.5 - np.log10(norm(sizes))), 0)
    for tag, face in faces.items():
        point = ", ".join(f'"{round(value, decimals) + 0.0:.12g} mm"' for value in face.point)
        radius = figure(face.radius) if face.radius else ""
        print(f"{tag:>4}  {face.kind:<18}{radius:>10}{figure(face.area):>11}  [{point}]")
    if plots:
        try:
            picture = _picture(shell)
        except RunError as error:
            say(f"warning: the faces are not drawn: {error}")
            return
        with writing(out / name) as batch:
            batch.path("faces.png").write_bytes(picture)
        say(f"Saved {out / name / 'faces.png'}")


def _part(file: Path, solid: int | None) -> tuple[Part, str]:
    if not file.is_dir() and file.suffix.lower() != ".toml":
        return Part(StepFile(checked_step(file, ""), solid)), file.stem.strip(". ") or "part"
    case = read_case(file)
    if not isinstance(case.body, Part):
        raise CaseError("part", "only a [part] has faces to pick; give a STEP file", case.file)
    return case.body, case.name


def _picture(shell: Shell) -> bytes:
    """Two opposite views, with the faces numbered."""
    from PIL import Image

    scenes = [
        {
            "points": shell.points,
            "triangles": flattened(shell.triangles),
            "faces": np.repeat(shell.faces, 4),
            "title": f"{title}; a face in brackets is hidden in both views",
            "view": view,
            "up": (0.0, 0.0, 1.0),
        }
        for view, title in ((unit((0.6, -0.7, 0.5)), "From above"), (unit((-0.6, 0.7, -0.5)), "From below"))
    ]
    with ThreadPoolExecutor(2) as pool:
        halves = [np.asarray(Image.open(io.BytesIO(png))) for png in pool.map(render, scenes)]
    Image.fromarray(np.vstack(halves)).save(stream := io.BytesIO(), "PNG")
    return stream.getvalue()
