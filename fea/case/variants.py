"""A case with some of its values changed, as sweeps and sizing need."""

import copy
from collections.abc import Mapping
from typing import Any

import tomli_w

from fea.case.model import Case
from fea.case.reader import from_tables
from fea.case.schema.fields import suggest
from fea.case.text import parse
from fea.errors import CaseError


def value_at(tables: dict[str, Any], path: str) -> Any:
    """What the file gives at a path; None if it leaves that last key out."""
    holder, key = _holder(copy.deepcopy(tables), path)
    return holder.get(key) if isinstance(holder, dict) else holder[key]


def changed(tables: dict[str, Any], values: Mapping[str, Any]) -> dict[str, Any]:
    tables = copy.deepcopy(tables)
    for path, value in values.items():
        holder, key = _holder(tables, path)
        holder[key] = copy.deepcopy(value)
    return tables


def variant(case: Case, values: Mapping[str, Any]) -> Case:
    assert case.file
    tables = changed(parse(case.text), values)
    return from_tables(tables, case.file, tomli_w.dumps(tables))


def _holder(tables: Any, path: str) -> tuple[Any, Any]:
    """The table or list that holds the value at a path, and its key there."""
    holder, key, walked = {"": tables}, "", ""
    for step in path.split("."):
        inner = holder.setdefault(key, {}) if isinstance(holder, dict) else holder[key]
        if isinstance(inner, str) and walked.lower() == "material":
            inner = holder[key] = {"name": inner}
        holder, key = inner, _key(inner, step, path)
        walked = f"{walked}.{step}".lstrip(".")
    return holder, key


def _key(holder: Any, step: str, path: str) -> Any:
    if isinstance(holder, dict):
        return step if step in holder else next((key for key in holder if key.lower() == step.lower()), step)
    if not isinstance(holder, list):
        raise CaseError(path, f"there is a value, not a table, before `{step}`; shorten the path")
    names = {str(index): index for index in range(len(holder))}
    names |= {
        str(entry["name"]): index
        for index, entry in enumerate(holder)
        if isinstance(entry, dict) and "name" in entry and str(entry["name"]) not in names
    }
    names |= {
        axis: index
        for index, axis in enumerate("xyz")
        if len(holder) == 3 and not isinstance(holder[0], dict)
    }
    if step not in names:
        raise CaseError(path, f"the list has no entry `{step}`; {suggest(step, names, 'entries')}")
    return names[step]
