"""Expected values are from the units' definitions (NIST SP 811, appendix B)."""

import math

import pint
import pytest

from fea.case.quantities import units
from fea.case.quantities.unit_names import UNITS
from fea.case.schema.fields import Reading, read_quantity

LBF, KGF = 4.4482216152605, 9.80665


@pytest.mark.parametrize(
    ("kind", "expected", "texts"),
    [
        (
            units.LENGTH,
            1200.0,
            [
                "1200mm",
                "1.2 m",
                "1,2 m",
                "120 CM",
                "1 200 mm",
                "1.200,0 mm",
                "1,200.0 Mm",
                "1'200 mm",
                "1.2e3 mm",
                "1\u202f200 mm",
            ],
        ),
        (units.LENGTH, 31.75, ["1 1/4 in", "1-1/4 inch", '1.25"', "5/4 in", "1250 mil"]),
        (units.LENGTH, 0.125, ["0,125 mm", ".125 mm", "125 µm", "125 um"]),
        (units.FORCE, -98.0665, ["-10 kgf", "−98.0665 N", "-98,0665 n", "-0.0980665 KN", "- 10 kp"]),
        (units.FORCE, 1e6, ["1 MN", "1,000,000 N", "1.000.000 N"]),
        (units.FORCE, 1e-3, ["1 mN"]),
        (units.FORCE, 1000 * LBF, ["1 kip", "1000 lbf"]),
        (
            units.MOMENT,
            5500.0,
            ["5.5Nm", "5.5 N m", "5.5 N·m", "5500 N.mm", "5500 Nmm", "5.5 N-m", "0.0055 kNm", "5.5 NM"],
        ),
        (units.MOMENT, 25.4 * LBF, ["1 lbf*in", "1 in-lbf", "1 lbf.in"]),
        (units.MOMENT, 1000 * KGF, ["1 kgf*m", "1 kgfm", "100 kgf.cm"]),
        (
            units.STRESS,
            235.0,
            [
                "235 Mpa",
                "235 N/mm²",
                "235 N/mm2",
                "235 N/mm^2",
                "235 N/mm**2",
                "0.235 GPA",
                "2350 bar",
                "235e6 N/m^2",
            ],
        ),
        (units.STRESS, 1000 * LBF / 25.4**2, ["1 ksi", "1000 psi", "1 kpsi"]),
        (units.STRESS, 4 * KGF, ["4 kgf/mm²", "400 kgf/cm2"]),
        (
            units.SPEED,
            1500.0,
            [
                "1500 rpm",
                "1500 RPM",
                "25 Hz",
                "1500 1/min",
                "1500 /min",
                "1500 rev/min",
                "1500 min^-1",
                f"{50 * math.pi} rad/s",
            ],
        ),
        (units.POWER, 550 * 0.3048 * LBF, ["1 HP", "1 hp"]),
        (units.POWER, 75 * KGF, ["1 PS"]),
        (units.ANGLE, math.pi / 2, ["90 deg", "90°", "90 degrees", "0.25 turn"]),
        (units.DENSITY, 7.85e-9, ["7850 kg/m3", "7.85 g/cm³"]),
        (units.ACCELERATION, -9806.65, ["-1 g", "-9.80665 m/s²"]),
        (units.MASS_FLOW, 1 / 3, ["1200 t/h"]),
        (
            units.TEMPERATURE,
            100.0,
            [
                "100 degC",
                "100 °C",
                "212 °F",
                "373.15 K",
                "373.15 kelvin",
                "100 Celsius",
                "212 degrees Fahrenheit",
            ],
        ),
        (None, 0.3, [0.3, "0,3", "30%"]),
    ],
)
def test_spellings_mean_the_same(kind, expected, texts):
    for text in texts:
        assert read_quantity(text, kind, Reading()) == pytest.approx(expected, rel=1e-9), text


@pytest.mark.parametrize(
    ("kind", "text", "says"),
    [
        (units.LENGTH, "1,200 mm", "ambiguous"),
        (units.LENGTH, "1.2.3 mm", "not a number"),
        (units.LENGTH, "3 4 mm", "not a known unit"),
        (units.LENGTH, "3 N", "not a unit of length"),
        (units.LENGTH, 3, "no unit"),
        (units.LENGTH, True, "length is needed"),
        (units.LENGTH, "1e999 mm", "finite"),
        (units.LENGTH, "9**9**9 mm", "not a known unit"),
        (units.LENGTH, "1 mm**99999999", "not a known unit"),
        (units.LENGTH, "1 __import__('os')", "not a known unit"),
        (units.LENGTH, "1" * 500, "too long"),
        (units.FORCE, "10 kg", "kgf"),
        (units.FORCE, "10 lb", "lbf"),
        (units.FORCE, "2 ton", "ambiguous"),
        (units.MASS, "1 mt", "write t for a metric ton"),
        (units.MASS, "5 gr", "ambiguous"),
        (units.ANGLE, "20 Grad", "write deg"),
        (units.FORCE, "2 Mn", "ambiguous"),
        (units.LENGTH, "3 nm", "ambiguous"),
        (units.MASS, "2 kt", "not a known unit"),
        (units.TEMPERATURE, "80 mm", "degC"),
        (units.FORCE, "nan N", "number"),
        (units.STRESS, "4 kg/mm2", "kgf"),
        (units.ANGLE, "20 percent", "not a known unit"),
        (units.ANGLE, 20, "no unit"),
        (None, math.nan, "finite"),
    ],
)
def test_doubtful_text_is_refused_by_its_cause(kind, text, says):
    with pytest.raises(ValueError, match=says):
        read_quantity(text, kind, Reading())


def test_bare_numbers_follow_the_units_table():
    inches = Reading((25.4, LBF, None))
    assert read_quantity(2, units.MOMENT, inches) == pytest.approx(2 * 25.4 * LBF)
    assert read_quantity(2, units.LINE_FORCE, inches) == pytest.approx(2 * LBF / 25.4)
    with pytest.raises(ValueError, match="no unit"):
        read_quantity(2, units.STRESS, inches)


def test_the_list_of_units_against_pint():
    """Short names are left out, since they are what pint misreads; each shares its size with a long one."""
    registry = pint.UnitRegistry()
    known = [name for name in UNITS if len(name) > 3 and name in registry and UNITS[name].powers[4] == 0]
    assert len(known) > 70
    for name in set(known) - {"mpsi"}:  # to pint, a thousandth
        size = registry.Quantity(1, name).to_base_units().magnitude
        assert UNITS[name].size == pytest.approx(size, rel=1e-6), name
