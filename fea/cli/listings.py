"""`fea materials` and `fea schema`."""

import json

from fea.case.json_schema import json_schema
from fea.case.library import KG_PER_M3, library


def list_materials() -> None:
    rows: list[tuple[str, ...]] = [("name", "E, GPa", "ν", "yield", "ultimate", "kg/m³", "source")]
    for name, each in library().items():
        density = each.density and each.density / KG_PER_M3
        figures = (
            each.youngs_modulus / 1000,
            each.poisson,
            each.yield_strength,
            each.ultimate_strength,
            density,
        )
        rows.append((name, *(f"{value:g}" if value else "–" for value in figures), each.source))
    for row in rows:
        print("{:<14}{:>7}{:>6}{:>7}{:>9}{:>7}  {}".format(*row))
    print("\nStrengths are in MPa, for thin sections; a run lowers them for a thick one.")
    print("For a part that matters, use its supplier's certificate.")


def print_schema() -> None:
    print(json.dumps(json_schema(), indent=2))
