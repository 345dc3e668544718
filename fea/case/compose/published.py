"""Builds the published figures. The last name in a path says what kind of quantity it is."""

import re
from collections.abc import Iterable

from fea.case.model import Published
from fea.case.quantities import units
from fea.case.schema import settings
from fea.case.schema.fields import Reading, read_quantity
from fea.case.schema.keys import find
from fea.errors import CaseError

_KINDS = (
    (r"von_mises|principal|strength|stress|modulus|limit$|[xyz]{2}$", units.STRESS),
    (r"ratio|factor|kt_|error|difference|efficiency", None),
    (r"force|tension|pull|rating|load$", units.FORCE),
    (r"moment|torque", units.MOMENT),
    (r"diameter|deflection|displacement|length|^at$", units.LENGTH),
    (r"life", units.HOURS),
    (r"speed|first", units.SPEED),
    (r"power|motor_size", units.POWER),
    (r"velocity", units.VELOCITY),
    (r"wrap|slope|twist|rotation", units.ANGLE),
    (r"rate", units.LINE_FORCE),
)


def kind_of(path: str) -> units.Kind | None:
    last = re.sub(r"(\.\d+)+$", "", path).rpartition(".")[2]
    return next((kind for pattern, kind in _KINDS if re.search(pattern, last)), None)


def build_published(
    table: settings.Published, key: str, reading: Reading, load_cases: Iterable[str]
) -> Published:
    kind = kind_of(table.quantity)
    # A figure that decides nothing may be bare, in the result's own units.
    sizes = tuple(size or 1.0 for size in reading.sizes)
    is_bare = not isinstance(table.value, str) and not (kind and kind.powers)
    try:
        value = read_quantity(table.value, None if is_bare else kind, Reading(sizes))
    except ValueError as error:
        raise CaseError(f"{key}.value", str(error)) from None
    load_case = table.case and find(table.case, load_cases, f"{key}.case", "load case")
    return Published(table.quantity, value, table.source, table.note, load_case, kind.unit if kind else "")
