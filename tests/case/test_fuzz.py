"""Every input gives a case or a `CaseError`."""

import tempfile
from pathlib import Path

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import fea
from fea.case.reader import from_tables
from fea.case.text import parse
from fea.case.variants import changed
from tests.support import ROOT

FILES = sorted([*ROOT.glob("cases/*/case.toml"), *ROOT.glob("fea/cli/templates/*.toml")])
TEXTS = [file.read_text("utf-8") for file in FILES]
FUZZ = settings(
    max_examples=600, derandomize=True, deadline=None, database=None, suppress_health_check=list(HealthCheck)
)

UNITS = st.sampled_from(
    ["mm", "N", "MPa", "Nm", "deg", "rpm", "kW", "kg", "m/s", "degC", "dB", "t/h", "mm^2", "psi", ""]
)
NUMBERS = st.one_of(st.floats(), st.integers(), st.sampled_from([0, 1, -1, 1e-9, 1e9, 1e14, 0.5]))
QUANTITIES = st.builds("{} {}".format, NUMBERS, UNITS) | st.text("0123456789.,e-+/*^ mNk²·()'", max_size=14)
VALUES = st.recursive(
    st.one_of(NUMBERS, QUANTITIES, st.booleans(), st.text(max_size=8), st.dates()),
    lambda inner: (
        st.lists(inner, max_size=4)
        | st.dictionaries(st.sampled_from(["x", "y", "at", "name", "q"]), inner, max_size=3)
    ),
    max_leaves=5,
)


def leaves(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    for key, item in items:
        yield ".".join(map(str, (*path, key))), item
        yield from leaves(item, (*path, key))


def assert_case_or_clear_error(read):
    try:
        outcome = read()
    except fea.CaseError as error:
        outcome = error
    assert isinstance(outcome, fea.Case) or len(outcome.problem) > 10


@FUZZ
@given(st.data())
def test_any_value_in_any_place(data):
    tables = parse(data.draw(st.sampled_from(TEXTS)))
    path, old = data.draw(st.sampled_from(list(leaves(tables))))
    unit = old.partition(" ")[2] if isinstance(old, str) else ""
    new = data.draw(VALUES | st.builds(lambda number: f"{number} {unit}", NUMBERS))
    assert_case_or_clear_error(lambda: from_tables(changed(tables, {path: new}), Path("case.toml"), ""))


@FUZZ
@given(st.sampled_from(TEXTS), st.floats(0, 1), st.integers(0, 60), st.binary(max_size=8))
def test_any_damage_to_the_bytes(text, where, length, patch):
    data = text.encode()
    start = int(where * len(data))
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "case.toml").write_bytes(data[:start] + patch + data[start + length :])
        assert_case_or_clear_error(lambda: fea.load(folder))
