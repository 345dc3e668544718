"""Units. The text is split here, and pint is asked about single names only, so that no
expression that a user wrote is ever evaluated."""

import math
import re
import unicodedata
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any


@dataclass(frozen=True)
class Kind:
    name: str
    unit: str
    """The unit that the program works in."""
    example: str
    powers: tuple[int, int, int] | None = None
    """Of the length, force and stress in `[units]`, if a bare number may follow from them."""

    @property
    def description(self) -> str:
        return f'{self.name}, as in "{self.example}"'


LENGTH = Kind("length", "mm", "3 mm", (1, 0, 0))
AREA = Kind("area", "mm^2", "300 mm^2", (2, 0, 0))
INERTIA = Kind("second moment of area", "mm^4", "45000 mm^4", (4, 0, 0))
FORCE = Kind("force", "N", "250 N", (0, 1, 0))
MOMENT = Kind("moment", "N*mm", "5 N*m", (1, 1, 0))
LINE_FORCE = Kind("force per length", "N/mm", "2 N/mm", (-1, 1, 0))
STRESS = Kind("stress", "MPa", "235 MPa", (0, 0, 1))
ANGLE = Kind("angle", "rad", "20 deg")
TWIST_RATE = Kind("angle per length", "rad/mm", "0.25 deg/m")
SPEED = Kind("rotational speed", "rpm", "1400 rpm")
VELOCITY = Kind("velocity", "mm/s", "1.5 m/s")
ACCELERATION = Kind("acceleration", "mm/s^2", "9.81 m/s^2")
POWER = Kind("power", "W", "1.5 kW")
MASS = Kind("mass", "t", "4 kg")
LINE_MASS = Kind("mass per length", "t/mm", "0.1 kg/m")
DENSITY = Kind("density", "t/mm^3", "7850 kg/m^3")
MASS_FLOW = Kind("mass flow", "t/s", "1200 t/h")
HOURS = Kind("time", "h", "20000 h")
TEMPERATURE = Kind("temperature", "degC", "80 degC")
MEMORY = Kind("memory size", "byte", "8 GB")
KINDS = tuple(kind for kind in list(globals().values()) if isinstance(kind, Kind))

# Names that mean one thing in a workshop, in any letter case.
_NAMES = {name.lower(): name for name in ("mm", "cm", "m", "in", "ft", "N", "kN", "daN", "kgf", "lbf")}
_NAMES |= {name.lower(): name for name in ("Pa", "kPa", "MPa", "GPa", "psi", "ksi", "bar", "kip")}
_NAMES |= {name.lower(): name for name in ("kg", "lb", "t", "W", "kW", "hp", "rpm", "Hz", "GB", "MB")}
_NAMES |= {name: name for name in ("s", "min", "h", "deg", "rad", "inch")}
_NAMES |= {"ps": "metric_horsepower", "pk": "metric_horsepower", "kp": "kgf", "lbs": "lb"}
_NAMES |= {"msi": "Mpsi", "mpsi": "Mpsi", "kpsi": "ksi", "rev": "turn", "r": "turn", "mil": "thou"}
_JOINED = {"nm": "N*m", "nmm": "N*mm", "ncm": "N*cm", "knm": "kN*m", "knmm": "kN*mm", "danm": "daN*m"}
_JOINED |= {f"kg{f}{arm}": f"kg{f}*{arm}" for f in ("", "f") for arm in ("m", "cm", "mm")}
_JOINED |= {a + b: f"{a}*{b}" for arm in ("in", "ft") for a, b in ((arm, "lbf"), ("lbf", arm))}
_AS_FORCE = {"kg": "kgf", "lb": "lbf", "t": "tf"}
_FACTOR = re.compile(r" ?([*/.·⋅×-]?) ?([^\W\d]+)(?: ?(?:\^|\*\*)? ?(-?[1-4])(?![0-9]))?")
_TEMPERATURES = {"c": (1.0, 0.0), "f": (5 / 9, -160 / 9), "k": (1.0, -273.15)}


def convert(value: float, unit: str, kind: Kind) -> float:
    """A value in the program's own unit. The ValueError says what to write instead."""
    if kind is TEMPERATURE and (scale := _TEMPERATURES.get(re.sub("deg|°| ", "", unit.lower()))):
        return value * scale[0] + scale[1]
    return value * size_of(unit, kind)


@lru_cache(maxsize=1024)
def size_of(unit: str, kind: Kind) -> float:
    if unit == kind.unit:
        return 1.0
    factors = _factors(unit, kind)
    size, base = _root(factors)
    own_size, own_base = _root(_factors(kind.unit, kind))
    if kind is SPEED and base == _root([("s", -1)])[1]:  # Hz and 1/min count turns, not radians
        size, base = size * 2 * math.pi, own_base
    if base == own_base:
        return float(f"{size / own_size:.15g}")
    weights = [(_AS_FORCE.get(name, name), power) for name, power in factors]
    if _root(weights)[1] == own_base:
        mass, force = next((a[0], b[0]) for a, b in zip(factors, weights, strict=True) if a != b)
        raise ValueError(f"{mass} is a mass, and a {kind.name} is needed; write {force} for {mass}")
    raise ValueError(f'"{unit}" is not a unit of {kind.name}; write it as in "{kind.example}"')


def ratio(unit: str, other: str) -> float:
    """How many of `other` make one `unit`, whatever kind of quantity they measure."""
    for kind in (LENGTH, FORCE, MOMENT, STRESS, LINE_FORCE, ANGLE, SPEED, POWER, MASS, AREA, VELOCITY):
        with suppress(ValueError):
            return size_of(unit, kind) / size_of(other, kind)
    raise ValueError(f'"{unit}" and "{other}" do not measure the same thing; use one unit')


def _factors(unit: str, kind: Kind) -> list[tuple[str, int]]:
    text = unicodedata.normalize("NFKC", unit.replace("º", "°")).replace("\u2212", "-")
    text = re.sub(r"\s+", " ", text.replace("°", "deg").replace('"', "in")).removeprefix("1").rstrip(".")
    if kind is MOMENT:
        text = _JOINED.get(text.lower(), text)
    if kind is ACCELERATION and text == "g":
        text = "standard_gravity"
    factors, at = [], 0
    while at < len(text) and (found := _FACTOR.match(text, at)):
        sign, name, power = found.groups()
        factors.append((_NAMES.get(name.lower(), name), int(power or 1) * (-1 if sign == "/" else 1)))
        at = found.end()
    if any(name.lower() in ("ton", "tons") for name, _ in factors):
        raise ValueError("a ton is ambiguous; write t for 1000 kg, or tf for its weight")
    if not 0 < len(factors) <= 4 or at < len(text) or not all(_is_known(name) for name, _ in factors):
        raise ValueError(f'"{unit}" is not a known unit; write the {kind.name} as in "{kind.example}"')
    return factors


def _is_known(name: str) -> bool:
    try:
        return bool(_registry().get_name(name)) and math.isfinite(_root([(name, 1)])[0])
    except (AttributeError, ArithmeticError, TypeError, ValueError):  # pint's errors derive from these
        return False


def _root(factors: list[tuple[str, int]]) -> tuple[float, Any]:
    registry = _registry()
    product = registry.Unit("")
    for name, power in factors:
        product *= registry.Unit(registry.UnitsContainer({registry.get_name(name): power}))
    size, base = registry.get_root_units(product)
    return (math.nan if size is None else float(size)), base


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()
