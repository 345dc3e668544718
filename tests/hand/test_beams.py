"""Closed forms are from Roark's Formulas for Stress and Strain, table 8.1, unless named."""

from math import hypot, pi, sqrt

import numpy as np
import pytest
from pytest import approx

import fea
from tests.support import BY_HAND, NU, TEXTBOOK, E, G, built_in, on_ends, shaft, simple_shaft, tables, verify

AREA, INERTIA, MODULUS = pi * 25, pi * 1e4 / 64, pi * 1e3 / 32
WEIGHT = 7.85e-9 * AREA * 9810


def test_point_load_between_supports():
    hand = verify(simple_shaft(**TEXTBOOK)).hand
    assert hand.reactions.A.force == approx([0, 60, 0])
    assert (hand.max_moment, hand.von_mises, hand.at[0]) == approx((2400, 2400 / MODULUS, 40))
    assert hand.max_deflection == approx(
        100 * 40 * (1e4 - 1600) ** 1.5 / (9 * sqrt(3) * 100 * E * INERTIA), rel=1e-6
    )
    assert hand.max_slope == approx(100 * 40 * 60 * 160 / (600 * E * INERTIA))


def test_shear_deformation_has_cowpers_coefficient():
    content = tables(shaft=shaft(30), support=built_in(), load=[{"at": 30, "force": {"z": 100}}], **BY_HAND)
    shear = 100 * 30 * (7 + 6 * NU) / (6 * (1 + NU) * G * AREA)
    assert verify(content).hand.max_deflection == approx(100 * 30**3 / (3 * E * INERTIA) + shear)


def test_combined_stress_and_least_size():
    load = {"at": 100, "force": {"y": 30, "z": 40}, "torque": 4000}
    hand = verify(tables(shaft=shaft(), support=built_in(), load=[load], **BY_HAND)).hand
    assert hand.von_mises == approx(sqrt(5000**2 + 0.75 * 4000**2) / MODULUS)
    assert hand.max_shear == approx(hypot(5000, 4000) / (2 * MODULUS))
    assert hand.min_yield_strength == approx(2 * hand.von_mises)
    assert hand.twist == approx(4000 * 100 / (G * 2 * INERTIA))
    load["force"]["x"] = 3000
    least = verify(tables(shaft=shaft(), support=built_in(), load=[load], **BY_HAND)).hand.min_diameter
    assert verify(
        tables(shaft=shaft(100, least), support=built_in(), load=[load], **BY_HAND)
    ).safety_factor == approx(2)


def test_transverse_shear_governs_a_stub():
    """Timoshenko and Goodier: (1 + 2ν) / (1 + ν) · V / A at the ends of the neutral axis."""
    content = tables(shaft=shaft(1), support=built_in(), load=[{"at": 1, "force": {"y": 100}}], **BY_HAND)
    assert verify(content).hand.von_mises == approx(sqrt(3) * (1 + 2 * NU) / (1 + NU) * 100 / AREA)


def test_two_spans_under_their_own_weight():
    supports = [*on_ends(200), {"name": "M", "at": 100, "type": "roller"}]
    hand = verify(
        tables(shaft=shaft(200), support=supports, operation={"gravity": {"y": "-9.81 m/s^2"}}, **TEXTBOOK)
    ).hand
    assert hand.reactions.M.force[1] == approx(1.25 * WEIGHT * 100)
    assert hand.max_moment == approx(WEIGHT * 1e4 / 8)


def test_built_in_at_both_ends():
    supports = [*built_in(), {"name": "B", "at": 100, "type": "fixed"}]
    hand = verify(simple_shaft(support=supports, load=[{"distributed": {"y": -2}}], **TEXTBOOK)).hand
    assert hand.reactions.A.moment == approx([0, 0, 2e4 / 12])
    assert hand.max_deflection == approx(2e8 / (384 * E * INERTIA))


def test_a_spring_as_stiff_as_the_cantilever_takes_half():
    spring = {"name": "B", "at": 100, "type": "roller", "stiffness": 3 * E * INERTIA / 1e6}
    hand = verify(
        simple_shaft(support=[*built_in(), spring], load=[{"at": 100, "force": {"y": -80}}], **TEXTBOOK)
    ).hand
    assert hand.reactions.B.force[1] == approx(40)


def test_a_band_spreads_its_load_along_the_axis():
    hand = verify(simple_shaft(load=[{"at": 50, "width": 20, "force": {"y": -100}}], **BY_HAND)).hand
    assert hand.max_moment == approx(100 * (100 / 4 - 20 / 8))


def test_stepped_hollow_cantilever():
    segments = [{"length": 60, "diameter": 20, "bore": 8}, {"length": 40, "diameter": 10}]
    content = tables(
        shaft={"segments": segments}, support=built_in(), load=[{"at": 100, "force": {"y": 9}}], **TEXTBOOK
    )
    result = verify(content)
    assert result.hand.max_deflection == approx(
        3 / E * (40**3 / INERTIA + (100**3 - 40**3) * 64 / (pi * (20**4 - 8**4)))
    )
    assert result.not_covered[0].name == "sharp corners"


def test_a_hair_of_an_element_costs_no_accuracy():
    loads = [{"at": 40 + gap, "force": {"y": -50}} for gap in (0, 1e-5)]
    assert verify(simple_shaft(load=loads, **TEXTBOOK)).hand.reactions.A.force[1] == approx(60, rel=1e-6)


@pytest.mark.parametrize(
    ("supports", "says"),
    [
        ([{"at": 0, "type": "pin"}], "rotate about [yz] through .0, 0, 0"),
        ([{"at": 0, "type": "roller"}, {"at": 100, "type": "roller"}], "slide along x"),
        ([{"at": 0, "type": "pin"}, {"at": 100, "hold": ["y"]}], "rotate about y"),
    ],
)
def test_a_free_motion_is_named(supports, says):
    with pytest.raises(fea.CaseError, match=says):
        verify(simple_shaft(support=supports))


def random_shaft(seed, scale=1.0, turn=0.0, only=slice(None)):
    random = np.random.default_rng(seed)
    segments = [{"length": 100 * scale, "diameter": float(d) * scale} for d in random.uniform(10, 30, 3)]
    supports = [
        *on_ends(300 * scale),
        {"name": "M", "at": float(random.uniform(100, 200)) * scale, "type": "roller"},
    ]
    loads = []
    for at, x, y, z in random.uniform([0, -90, -90, -90], [300, 90, 90, 90], (4, 4)).tolist():
        across = complex(y, z) * complex(np.exp(1j * turn))
        loads.append({"at": at * scale, "force": [part * scale**2 for part in (x, across.real, across.imag)]})
    return verify(
        tables(
            shaft={"segments": segments},
            support=supports,
            load=loads[only],
            probe=[{"name": "P", "at": 77 * scale}],
            **BY_HAND,
        )
    ).hand


@pytest.mark.parametrize("seed", range(4))
def test_scaling_rotation_and_superposition(seed):
    whole = random_shaft(seed)
    for scale in (0.01, 100):
        scaled = random_shaft(seed, scale)
        assert (scaled.von_mises, scaled.max_deflection) == approx(
            (whole.von_mises, scale * whole.max_deflection)
        )
    assert random_shaft(seed, turn=1.1).von_mises == approx(whole.von_mises)
    first = random_shaft(seed, only=slice(2))
    second = random_shaft(seed, only=slice(2, 4))
    for path in ("reactions.M.force", "probes.P.displacement"):
        assert np.add(first[path], second[path]) == approx(whole[path])


def test_units_do_not_matter():
    lbf = 4.4482216152605
    inches = tables(
        shaft=shaft(100 / 25.4, 10 / 25.4),
        support=on_ends(100 / 25.4),
        load=[{"at": 40 / 25.4, "force": {"y": -100 / lbf}}],
    )
    result = verify(inches | {"units": {"length": "in", "force": "lbf", "stress": "MPa"}} | BY_HAND)
    assert result.hand.von_mises == approx(2400 / MODULUS)
