"""Each machine element against a published example or a derivation from first principles."""

from math import cos, degrees, exp, pi, radians, sin, tan

import numpy as np
import pytest
from pytest import approx

import fea
from tests.support import ROOT, built_in, case_of, shaft, tables, verify

LBF, INCH, KGF = 4.4482216152605, 25.4, 9.80665


def derived(kind, /, **keys):
    """The element's load, and its figures."""
    case = case_of(tables(shaft=shaft(), support=built_in(), **{kind: [{"name": "it", "at": 50} | keys]}))
    return case.load_cases[0].loads[0], case.derived[""]["it"]


def test_torque_from_power():
    """1 hp at 1 rpm is 63,025 lbf·in (Shigley, 9th ed., eq. 3-42)."""
    load, _ = derived("motor", power="2 hp", speed="1500 rpm", ratio=15, service_factor=1.2, efficiency=0.65)
    assert load.moment[0] == approx(63_025 * 2 / 100 * 1.2 * 0.65 * LBF * INCH, rel=1e-5)


def test_a_machine_takes_out_more_than_it_uses():
    load, _ = derived("motor", power="-5 kW", speed="500 rpm", efficiency=0.7)
    assert load.moment[0] == approx(-5e6 / 0.7 / (500 * pi / 30))


def test_the_shaft_has_one_speed():
    motor = {"at": 50, "power": "1 kW", "speed": "1450 rpm", "ratio": 2}
    content = tables(shaft=shaft(), support=built_in(), motor=[motor])
    assert case_of(content).load_cases[0].speed == 725
    with pytest.raises(fea.CaseError, match="725 rpm, but elsewhere"):
        case_of(content | {"operation": {"speed": "5 rpm"}})


def test_spur_gear():
    """Shigley, 9th ed., Example 7-2: 540 lbf tangential and 197 lbf radial."""
    load, _ = derived("gear", diameter="12 in", torque="3240 lbf*in")
    assert np.divide(load.force, LBF) == approx([0, -196.5, 540], abs=0.1)
    assert load.moment == approx((3240 * LBF * INCH, 0, 0))


def test_helical_gear():
    """Shigley, 9th ed., Example 13-9: 1 hp at 1800 rpm gives 40.4, 17.0 and 23.3 lbf."""
    keys = {
        "diameter": "1.732 in",
        "power": "1 hp",
        "speed": "1800 rpm",
        "helix_angle": "30 deg",
        "hand": "right",
    }
    load, _ = derived("gear", **keys)
    assert np.divide(load.force, LBF) == approx([-23.3, -17.0, 40.4], abs=0.06)
    tooth = np.array([cos(pi / 6), 0, sin(pi / 6)])  # a right-hand helix, where it crosses +y
    assert np.dot(load.force, tooth) == approx(0, abs=1e-9)
    assert load.moment[2] == approx(-load.force[0] * 1.732 * INCH / 2)
    assert derived("gear", **keys | {"hand": "left"})[0].force[0] == approx(-load.force[0])


def test_worm_and_wheel():
    """Shigley, 9th ed., Example 13-10: 52.5, 69.6 and 264 lbf."""
    mesh = {"pressure_angle": "14.5 deg", "lead_angle": "9.46 deg", "friction": 0.03, "hand": "right"}
    _, worm = derived("gear", kind="worm", diameter="2 in", power="1 hp", speed="1200 rpm", **mesh)
    forces = [worm[key] for key in ("tangential_force", "radial_force", "axial_force")]
    assert np.divide(forces, LBF) == approx([52.5, 69.6, 264], rel=0.005)
    assert worm["efficiency"] == approx(forces[2] * tan(radians(9.46)) / forces[0])  # power out over power in
    _, wheel = derived("gear", kind="worm wheel", diameter=100, torque=50 * forces[2], **mesh)
    assert [wheel["axial_force"], wheel["radial_force"]] == approx(forces[:2])


def test_v_belt():
    """The slicer's first belt: 1048.8 mm, 162°, 5.58 m/s and 0.336 kgf are as its paper prints."""
    keys = {"diameter": 177.8, "other_diameter": 76.2, "centres": 320.97, "mass": "0.106 kg/m"}
    _, belt = derived("belt", friction=0.3, torque=5640, speed="600 rpm", **keys)
    assert belt["length"] == approx(1048.8, rel=3e-4)
    assert degrees(belt["wrap"]) == approx(161.96, abs=0.2)
    assert (belt["velocity"], belt["other_speed"]) == approx((5583, 1400), rel=1e-3)
    assert belt["centrifugal_tension"] == approx(0.336 * KGF, rel=5e-3)
    assert belt["tight_tension"] / belt["slack_tension"] == approx(exp(0.3 * belt["wrap"] / sin(radians(20))))
    assert belt["tight_tension"] - belt["slack_tension"] == approx(5640 / 88.9)


@pytest.mark.parametrize("torque", [9000, -9000])
@pytest.mark.parametrize("other", [60, 400])
def test_belt_pull_is_the_sum_of_its_strands(torque, other):
    keys = {"diameter": 150, "other_diameter": other, "centres": 500, "angle": "35 deg", "kind": "flat"}
    load, belt = derived("belt", torque=torque, initial_tension=400, **keys)
    assert (belt["tight_tension"], belt["slack_tension"]) == approx((460, 340))
    centre = 500 * np.exp(1j * radians(35))
    turn = np.arccos((150 - other) / 2 / 500)
    pull = 0
    for normal in centre / 500 * np.exp([1j * turn, -1j * turn]):  # as y + iz
        strand = centre + (other - 150) / 2 * normal
        drives = (np.conj(normal) * strand).imag * torque > 0
        pull += (460 if drives else 340) * strand / abs(strand)
    assert load.force == approx((0, pull.real, pull.imag))


def test_chain():
    """Shigley, 9th ed., Example 17-5: 17 and 34 teeth, 25 pitches apart, take 75.79 pitches."""
    load, chain = derived("chain", pitch=10, teeth=17, other_teeth=34, centres=250, torque=1000)
    assert (chain["links"], chain["ratio"]) == (76, 2)
    assert np.linalg.norm(load.force) == approx(2000 * sin(pi / 17) / 10)


def test_springs():
    """Castigliano: the compliance is the integral of R² / (G J) along the wire."""
    keys = {
        "wire": 0.6,
        "diameter": 10,
        "coils": 7,
        "shear_modulus": 79_000,
        "deflection": 8,
        "direction": [0, -3, 4],
    }
    for small in (10, 5):
        radii = np.linspace(5, small / 2, 2001)
        compliance = np.trapezoid(radii**3, dx=14 * pi / 2000) / (79_000 * pi * 0.6**4 / 32)
        load, _ = derived("spring", small_diameter=small, count=2, **keys)
        assert load.force == approx(16 / compliance * np.array([0, -0.6, 0.8]), rel=1e-6)


def test_blanking_force_and_its_arm():
    load, _ = derived(
        "cutting",
        perimeter=60,
        thickness=2,
        shear_strength=300,
        stripping=0.1,
        direction=[0, 1, 0],
        arm={"z": 100},
    )
    assert (*load.force, *load.moment) == approx((0, 39_600, 0, -3_960_000, 0, 0))


@pytest.mark.parametrize("lead", [0.1, 0.5, 1.4])
def test_slider_crank_by_virtual_work(lead):
    def stroke(angle):
        return 25 * cos(angle) + np.sqrt(120**2 - (25 * sin(angle)) ** 2)

    load, crank = derived("slider_crank", radius=25, rod=120, before_dead_centre=f"{lead} rad", force=1000)
    assert load.moment[0] == approx(1000 * (stroke(lead + 1e-6) - stroke(lead - 1e-6)) / 2e-6, rel=1e-6)
    assert np.dot(load.force, (0, cos(lead), sin(lead))) == approx(-1000)
    assert np.hypot(1000, crank["guide_force"]) == approx(crank["rod_force"])


def test_conveyor_against_its_study():
    case = fea.load(ROOT / "cases" / "conveyor_drive_shaft")
    dunlop, bridgestone = (case.derived[name]["pulley"] for name in ("dunlop", "bridgestone"))
    printed = {
        "power": 24_460,
        "motor_power": 33_120,
        "motor_size": 37_000,
        "running_tension": 13_830,
        "torque": 4149e3,
    }
    assert {key: dunlop[key] for key in printed} == approx(printed, rel=1e-3)
    printed = {
        "power": 25_670,
        "motor_power": 32_090,
        "effective_tension": 1558.5 * KGF,
        "tight_tension": 2159.8 * KGF,
        "speed": 49.36,
    }
    assert {key: bridgestone[key] for key in printed} == approx(printed, rel=2e-3)
    assert case.derived["rulmeca"]["pulley"] == bridgestone
    for load_case in case.load_cases:
        assert sum(load.moment[0] for load in load_case.loads) == approx(0, abs=1e-6)


def test_an_overloaded_or_slipping_belt_is_flagged():
    belt = {
        "at": 50,
        "diameter": 100,
        "other_diameter": 100,
        "centres": 300,
        "torque": 1e4,
        "initial_tension": 50,
        "max_tension": 100,
    }
    result = verify(tables(shaft=shaft(), support=built_in(), belt=[belt], analysis={"fea": False}))
    assert result.checks.tension.belt_0.slip.status == "fail"
    assert result.checks.tension.belt_0.value == result.drives.belt_0.tight_tension > 200
    assert (result.checks.tension.belt_0.status, result.verdict) == ("fail", "fail")
