"""The material library, and a case's own material."""

import re
import tomllib
from dataclasses import replace
from functools import cache
from importlib.resources import files

from fea.case.model import Material
from fea.case.schema import settings
from fea.case.schema.fields import suggest
from fea.errors import CaseError

KG_PER_M3 = 1e-12
_NEEDED = ("youngs_modulus", "poisson", "yield_strength")


@cache
def library() -> dict[str, Material]:
    entries = tomllib.loads(files(__package__).joinpath("materials.toml").read_text("utf-8"))
    return {
        name: Material(name, **entry | {"density": entry["density"] * KG_PER_M3})
        for name, entry in entries.items()
    }


def build_material(table: settings.Material) -> Material:
    given = table.model_dump(exclude_none=True, exclude={"name"})
    missing = [key for key in _NEEDED if key not in given]
    by_key = {_lookup_key(name): entry for name, entry in library().items()}
    if table.name and (entry := by_key.get(_lookup_key(table.name))):
        changed = f"; {', '.join(given)} from the case" if given else ""
        material = replace(entry, **given, source=entry.source + changed)
    elif table.name and missing:
        raise CaseError(
            "material",
            f'"{table.name}" is not in the library; {suggest(table.name, library(), "materials")} '
            f"(`fea materials` lists them), or give {', '.join(_NEEDED)} in a [material] table",
        )
    elif missing:
        raise CaseError(f"material.{missing[0]}", "it is missing; add it, or start from a `name`")
    else:
        material = Material(table.name or "Material as given", **given, source="the case")
    if material.ultimate_strength and material.ultimate_strength < material.yield_strength:
        raise CaseError(
            "material.ultimate_strength",
            f"{material.ultimate_strength:g} MPa is below the yield strength; give both correctly",
        )
    if material.yield_strength >= material.youngs_modulus:
        raise CaseError(
            "material.youngs_modulus",
            f"{material.youngs_modulus:g} MPa is below the yield strength; is it meant in GPa?",
        )
    return material


def _lookup_key(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower()).replace("aluminum", "aluminium")
