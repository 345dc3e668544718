"""Every unit that a case may name, with its size in SI (NIST SP 811, appendix B).

The list is closed. Any prefix on any name would read `mt` as a kilogram and `Grad` as a gigaradian.
"""

from math import pi
from typing import NamedTuple


class Unit(NamedTuple):
    size: float
    powers: tuple[int, ...]
    """Of length, mass, time, angle and information."""


STANDARD_GRAVITY, POUND, INCH = 9.80665, 0.45359237, 0.0254
_LBF = POUND * STANDARD_GRAVITY
_PSI = _LBF / INCH**2

# By dimension and then by size. Names are read in any letter case, and long ones in the plural too.
_NAMES: dict[tuple[int, ...], dict[float, str]] = {
    (1, 0, 0, 0, 0): {
        1e-6: "um μm micron micrometre micrometer",
        1e-3: "mm millimetre millimeter",
        1e-2: "cm centimetre centimeter",
        0.1: "dm decimetre decimeter",
        1.0: "m metre meter",
        1e3: "km kilometre kilometer",
        INCH / 1e6: "uin μin microinch microinches",
        INCH / 1e3: "mil thou",
        INCH: "in inch inches",
        12 * INCH: "ft foot feet",
        36 * INCH: "yd yard",
    },
    (0, 1, 0, 0, 0): {
        1e-3: "g gram gramme",
        1.0: "kg kgs kilogram kilogramme",
        1e3: "t tonne metric_ton",
        POUND / 16: "oz ounce",
        POUND: "lb lbs lbm pound",
        _LBF / (12 * INCH): "slug",
        2000 * POUND: "short_ton",
        2240 * POUND: "long_ton",
    },
    (0, 0, 1, 0, 0): {
        1.0: "s sec second",
        60.0: "min minute",
        3600.0: "h hr hrs hour",
        86400.0: "d day",
        7 * 86400.0: "week",
        365.25 * 86400 / 12: "month",
        365.25 * 86400: "yr year",
    },
    (0, 0, 0, 1, 0): {
        1e-6: "urad μrad microradian",
        1e-3: "mrad milliradian",
        1.0: "rad radian",
        pi / 648_000: "arcsec arcsecond",
        pi / 10_800: "arcmin arcminute",
        pi / 200: "gon",
        pi / 180: "deg degree",
        2 * pi: "r rev revolution turn cycle",
    },
    (0, 0, -1, 1, 0): {pi / 30: "rpm revolutions_per_minute", 2 * pi: "rps revolutions_per_second"},
    (0, 0, -1, 0, 0): {1.0: "hz hertz", 1e3: "khz kilohertz"},
    (1, 0, -1, 0, 0): {12 * INCH / 60: "fpm", 12 * INCH: "fps", 1 / 3.6: "kph", 0.44704: "mph"},
    (1, 0, -2, 0, 0): {STANDARD_GRAVITY: "gn g_n gravity standard_gravity"},
    (0, 1, -1, 0, 0): {1 / 3.6: "tph"},
    (1, 1, -2, 0, 0): {
        1e-3: "millinewton",
        1.0: "n newton",
        10.0: "dan decanewton dekanewton",
        1e3: "kn kilonewton",
        1e6: "meganewton",
        STANDARD_GRAVITY / 1e3: "gf gram_force",
        STANDARD_GRAVITY: "kgf kp kilopond kilogram_force force_kilogram",
        STANDARD_GRAVITY * 1e3: "tf tonne_force metric_ton_force",
        _LBF / 16: "ozf ounce_force",
        _LBF: "lbf pound_force force_pound",
        _LBF * 1e3: "kip klbf",
    },
    (2, 1, -2, 0, 0): {1.0: "j joule", 1e3: "kj kilojoule", 12 * INCH * _LBF: "foot_pound"},
    (-1, 1, -2, 0, 0): {
        1.0: "pa pascal",
        100.0: "hpa hectopascal mbar millibar",
        1e3: "kpa kilopascal",
        1e5: "bar",
        101_325.0: "atm atmosphere",
        1e6: "mpa megapascal",
        1e8: "kbar kilobar",
        1e9: "gpa gigapascal",
        1e4 * STANDARD_GRAVITY: "at",
        133.322387415: "mmhg",
        101_325 / 760: "torr",
        _PSI / 144: "psf",
        _PSI: "psi",
        _PSI * 1e3: "ksi kpsi",
        _PSI * 1e6: "msi mpsi",
    },
    (2, 1, -3, 0, 0): {
        1e-3: "milliwatt",
        1.0: "w watt",
        1e3: "kw kilowatt",
        1e6: "megawatt",
        550 * 12 * INCH * _LBF: "hp horsepower",
        75 * STANDARD_GRAVITY: "ps pk cv metric_horsepower",
    },
    (3, 0, 0, 0, 0): {1e-6: "cc ml", 1e-3: "l litre liter"},
    (0, 0, 0, 0, 1): {
        1.0: "b byte",
        1e3: "kb kilobyte",
        1e6: "mb megabyte",
        1e9: "gb gigabyte",
        1e12: "tb terabyte",
        2.0**20: "mib",
        2.0**30: "gib",
    },
}
UNITS = {
    name: Unit(size, powers)
    for powers, sizes in _NAMES.items()
    for size, names in sizes.items()
    for name in names.split()
}
_BY_CASE = {"mN": "millinewton", "MN": "meganewton", "mW": "milliwatt", "MW": "megawatt", "Mg": "t"}
"""The few names whose letter case decides their size."""

AMBIGUOUS = {
    "ton": "write t for 1000 kg, or tf for its weight",
    "mt": "write t for a metric ton",
    "gr": "write g for a gram",
    "grad": "write deg for a degree, or gon for a four-hundredth of a turn",
    "mn": "write MN for a meganewton, or mN for a millinewton",
    "mw": "write MW for a megawatt, or mW for a milliwatt",
    "nm": "write N*m for a moment, or um for a small length",
    "klb": "write kip for 1000 lbf",
}


def unit_named(name: str) -> Unit | None:
    """The ValueError says what to write instead of an ambiguous name."""
    word = _BY_CASE.get(name, name).lower()
    singular = word.removesuffix("s") if len(word) > 3 else word
    if remedy := AMBIGUOUS.get(singular):
        raise ValueError(f"{name} is ambiguous; {remedy}")
    return UNITS.get(word) or UNITS.get(singular)
