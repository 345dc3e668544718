"""The case file as a whole, and its faults in the user's words."""

from typing import Annotated, Any, TypeVar

from pydantic import BeforeValidator, Field, ValidationError
from pydantic_core import ErrorDetails

from fea.case import limits
from fea.case.fields import Count, Reading, Table, Text
from fea.case.quantities import units
from fea.case.schema import actions, bodies, drives, settings
from fea.errors import CaseError

FORMAT = 1
MOST_FAULTS_SHOWN = 5

Entry = TypeVar("Entry")
Entries = Annotated[list[Entry], Field(max_length=limits.ENTRIES)]
_BY_NAME = BeforeValidator(
    lambda value: {"name": value} if isinstance(value, str) else value,
    json_schema_input_type=str | settings.Material,
)


class CaseFile(Table):
    """A static study for fea: one body, its material, supports and loads, and what is required."""

    format: Count = FORMAT
    title: Text | None = None
    assumptions: Entries[Text] = []
    units: settings.Units | None = None
    material: Annotated[settings.Material, _BY_NAME]

    shaft: bodies.Shaft | None = None
    beam: bodies.Beam | None = None
    frame: bodies.Frame | None = None
    part: bodies.Part | None = None

    support: list[actions.Support] = Field([], max_length=limits.SUPPORTS)
    load: Entries[actions.Load] = []
    load_case: list[settings.LoadCase] = Field([], max_length=limits.LOAD_CASES)
    mass: Entries[settings.Mass] = []
    operation: settings.Operation | None = None

    motor: Entries[drives.Motor] = []
    gear: Entries[drives.Gear] = []
    belt: Entries[drives.Belt] = []
    chain: Entries[drives.Chain] = []
    spring: Entries[drives.Spring] = []
    cutting: Entries[drives.Cutting] = []
    slider_crank: Entries[drives.SliderCrank] = []
    conveyor: Entries[drives.Conveyor] = []

    safety: settings.Safety | None = None
    fatigue: settings.Fatigue | None = None
    shock: settings.Shock | None = None
    key: Entries[settings.Key] = []
    limits: settings.Limits | None = None

    analysis: settings.Analysis | None = None
    mesh: settings.Mesh | None = None
    probe: Entries[settings.Probe] = []
    cut: Entries[settings.Cut] = []
    published: Entries[settings.Published] = []


_PROBLEMS = {
    "missing": "it is missing; add it",
    "list_type": "a list is needed: [ ... ], or [[double brackets]] for a table that may repeat",
    "tuple_type": "a list is needed: [ ... ]",
    "dict_type": "a table is needed: {{ key = value }}",
    "bool_type": "write true or false, without quotes",
    "string_type": "text is needed, in quotes",
    "int_type": "a whole number is needed, without quotes",
    "too_long": "it has {actual_length} entries, past the limit of {max_length}",
    "too_short": "it needs at least {min_length} entries; add them",
    "string_too_long": "it is past the limit of {max_length} characters",
}


def validate(tables: dict[str, Any]) -> tuple[CaseFile, Reading]:
    folded = {key.lower(): value for key, value in tables.items()}
    if isinstance(version := folded.get("format"), int) and version > FORMAT:
        raise CaseError("format", f"this release reads format {FORMAT} only; upgrade fea")
    reading = Reading(_unit_sizes(folded.get("units", {})))
    try:
        file = CaseFile.model_validate(tables, context=reading)
    except ValidationError as error:
        raise _explained(error) from None
    if "comma" in reading.habits and (dotted := reading.habits.get("dot?")):
        raise CaseError(
            "",
            f'"{dotted}" is ambiguous in a file that also writes "{reading.habits["comma"]}"; '
            "leave out the dot if it groups thousands, or use decimal points throughout",
        )
    return file, reading


def _unit_sizes(table: object) -> tuple[float | None, ...]:
    try:
        given = settings.Units.model_validate(table)
    except ValidationError as error:
        raise _explained(error, "units") from None
    sizes = []
    for kind in (units.LENGTH, units.FORCE, units.STRESS):
        unit = getattr(given, kind.name)
        try:
            sizes.append(unit and units.size_of(unit, kind))
        except ValueError as error:
            raise CaseError(f"units.{kind.name}", str(error)) from None
    return tuple(sizes)


def _explained(error: ValidationError, *within: str) -> CaseError:
    faults: dict[str, str] = {}
    for fault in error.errors(include_input=False, include_url=False):
        faults.setdefault(".".join([*within, *_path(fault)]), _problem(fault))
    (key, problem), *others = faults.items()
    lines = [problem, *(f"  also {key}: {text}" for key, text in others[: MOST_FAULTS_SHOWN - 1])]
    if len(faults) > MOST_FAULTS_SHOWN:
        lines.append(f"  and {len(faults) - MOST_FAULTS_SHOWN} more")
    return CaseError(key, "\n".join(lines))


def _path(fault: ErrorDetails) -> list[str]:
    """The keys that lead to a fault, without the branches of unions that pydantic also names."""
    steps = [str(step)[: limits.NAME] for step in fault["loc"]]
    steps = [step for step in steps if "[" not in step and step not in ("bool", "float", "str")]
    return [*steps, fault["ctx"]["key"]] if fault["type"] == "key" else steps


def _problem(fault: ErrorDetails) -> str:
    if template := _PROBLEMS.get(fault["type"]):
        return template.format_map({"actual_length": "too many"} | fault.get("ctx", {}))
    return fault["msg"].removeprefix("Value error, ")
