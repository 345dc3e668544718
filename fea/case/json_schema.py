"""The JSON Schema of a case file, for editors."""

from typing import Any

from pydantic.json_schema import models_json_schema

from fea.case.quantities import units
from fea.case.validation import BODIES, schema_of


def json_schema() -> dict[str, Any]:
    bodies, schema = models_json_schema([(schema_of(body), "validation") for body in BODIES])
    _restate_defaults(schema)
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "description": "A static study: one body, its material, supports and loads, and what is required.",
        "oneOf": list(bodies.values()),
        **schema,
    }


def _restate_defaults(key: Any) -> None:
    """As a user would write them: a bare number would be read in the units of the case, or refused."""
    for inner in key.values() if isinstance(key, dict) else key if isinstance(key, list) else ():
        _restate_defaults(inner)
    if not isinstance(key, dict):
        return
    kind = next((kind for kind in units.KINDS if kind.description == key.get("description")), None)
    if kind and isinstance(default := key.get("default"), float):
        unit = kind.example.partition(" ")[2]
        key["default"] = f"{default / units.size_of(unit, kind):.10g} {unit}"
