"""`fea materials` and `fea schema`."""

import json

from fea.case.materials import KG_PER_M3, library
from fea.case.schema.file import CaseFile


def list_materials() -> None:
    print(
        f"{'name':<14}{'E, GPa':>7}{'ν':>6}{'yield':>7}{'ultimate':>9}{'kg/m³':>7}  source (strengths in MPa)"
    )
    for name, each in library().items():
        strengths = f"{each.yield_strength:>7g}{each.ultimate_strength or '–':>9}"
        density = (each.density or 0.0) / KG_PER_M3
        print(
            f"{name:<14}{each.youngs_modulus / 1000:>7g}{each.poisson:>6g}{strengths}{density:>7.0f}  {each.source}"
        )


def print_schema() -> None:
    draft = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    print(json.dumps(draft | CaseFile.model_json_schema(), indent=2))
