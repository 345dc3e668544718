"""Warnings of input that is allowed, but is seldom what its writer meant."""

import difflib
import re
from collections.abc import Iterator
from itertools import combinations

from fea.case.model import Case, any_gravity
from geometry.shaft import Shaft

DENSITIES = (100.0, 23_000.0)
"""In kg/m³: from balsa to osmium."""
HOT = 150.0
"""In °C: where steel has lost about a tenth of its yield strength."""


def unlikely_input(case: Case, *, declared: bool) -> Iterator[str]:
    """With `declared` load cases, a misspelt name is already refused."""
    seats = case.body.keyseats if isinstance(case.body, Shaft) else ()
    for key in case.keys:
        if not any(seat.extent[0] <= key.at <= seat.extent[1] for seat in seats):
            yield f"Key {key.name} has no keyseat in the shaft, so the notch that it needs is not counted."
    if case.masses and not any_gravity(case.load_cases):
        yield "With no `operation.gravity`, a [[mass]] has inertia but no weight."
    if (density := 1e12 * (case.material.density or 0.0)) and not DENSITIES[0] < density < DENSITIES[1]:
        yield f"The density is {density:.4g} kg/m³, where steel has 7850; check its unit."
    if case.fatigue and (case.fatigue.temperature or 0.0) > HOT:
        yield (
            "`fatigue.temperature` lowers the endurance limit only. Give the material's strengths "
            "and modulus when hot; creep is not checked."
        )
    for one, other in combinations([] if declared else [each.name for each in case.load_cases], 2):
        if _is_misspelling(one, other):
            yield (
                f'Load cases "{one}" and "{other}" are solved apart. If they are meant as one, mend '
                "the spelling; if not, declare each in a [[load_case]]."
            )


def _is_misspelling(one: str, other: str) -> bool:
    """Names that differ by a number or a lone letter, as `gear 1` and `gear 2` do, are meant to."""
    one, other = ("".join(re.findall(r"[^\W\d_]{2,}", name.lower())) for name in (one, other))
    is_near = abs(len(one) - len(other)) <= 1 and difflib.SequenceMatcher(None, one, other).ratio() >= 0.8
    return one != other and is_near
