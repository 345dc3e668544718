"""Dotted paths into a result, such as `hand.reactions.A.force.1`."""

from math import hypot
from typing import Any

from fea.case.model import Case, Published
from fea.case.schema.fields import suggest
from fea.errors import CaseError

FEA_FIGURES = {
    "fea": (
        "von_mises",
        "principal",
        "equivalent_stress",
        "error",
        "max_displacement",
        "displacement_error",
        "singular",
        "max_deflection",
        "volume",
        "dofs",
        "imbalance",
        "reactions",
        "probes",
        "joints",
        "at",
    ),
    "comparison": ("max_difference", "peak_difference", "stations"),
}


def look_up(tree: Any, path: str) -> Any:
    """The value at a path; None if a side that it runs through did not run. Names may hold dots."""
    while path and tree is not None:
        keys = [
            str(key)
            for key in (tree if isinstance(tree, dict) else range(len(tree) if isinstance(tree, list) else 0))
        ]
        matches = [key for key in keys if f"{path}.".startswith(f"{key}.")]
        if not matches:
            step = path.partition(".")[0]
            raise KeyError(
                f"the result has no `{step}` there; "
                f"{suggest(step, keys, 'names there') if keys else 'end the path before it'}"
            )
        key = max(matches, key=len)
        tree = tree[key if isinstance(tree, dict) else int(key)]
        path = path[len(key) + 1 :]
    return tree


def published_rows(case: Case, result: dict[str, Any]) -> list[dict[str, Any]]:
    return [
        {
            "quantity": each.quantity,
            "case": each.load_case,
            "published": each.value,
            "computed": _computed(each, result, f"published.{index}.quantity"),
            "unit": each.unit,
            "source": each.source,
            "note": each.note,
        }
        for index, each in enumerate(case.published)
    ]


def _computed(published: Published, result: dict[str, Any], key: str) -> float | None:
    """A vector counts by its length."""
    own = result | result["load_cases"].get(published.load_case, {})
    side, name, *_ = *published.quantity.split("."), ""
    try:
        if side in FEA_FIGURES:  # checked by name, so that a slip shows before the FEA runs
            look_up(dict.fromkeys(FEA_FIGURES[side]), name or side)
        value = look_up(own, published.quantity)
    except KeyError as error:
        raise CaseError(key, error.args[0]) from None
    if isinstance(value, list) and len(value) == 3 and all(isinstance(part, float) for part in value):
        return hypot(*value)
    if value is not None and (isinstance(value, bool) or not isinstance(value, int | float)):
        raise CaseError(key, f"`{published.quantity}` is not a number; give the path of one")
    return value
