"""The forces on a section of the shaft, from the loads and the FEA's own reactions."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from fea.case.model import Case, Load, LoadCase
from fea.mechanics.rigid import transfer
from geometry.body import LineBody
from geometry.places import Band, Point, Span
from geometry.vectors import Array, on_axis, vector


def loads_between(
    case: Case, load_case: LoadCase, reactions: Mapping[str, Array], low: float, high: float
) -> Iterator[Load]:
    """The loads and the reactions on a stretch, or their shares of it. Weight is not among them."""
    held = (
        Load(
            s.place,
            vector(reactions[s.name][:3]),
            vector(reactions[s.name][3:]),
            on_seat=isinstance(s.place, Band),
            key=s.key,
        )
        for s in case.supports
    )
    for load in (*load_case.loads, *held):
        yield from _share(load, low, high)


def wrench_beyond(case: Case, load_case: LoadCase, reactions: Mapping[str, Array], x: float) -> Array:
    """What the part beyond x does to the part before it, about the axis at x."""
    assert isinstance(case.body, LineBody)
    loads = list(loads_between(case, load_case, reactions, x, np.inf))
    for member in case.body.members if any(load_case.gravity) else ():
        weight = (
            (case.material.density or 0.0) * member.section.area * member.length * np.array(load_case.gravity)
        )
        loads += _share(Load(Span(member.start, member.end), vector(weight)), x, np.inf)
    return sum(
        (transfer(load.place.at, on_axis(x)) @ (*load.force, *load.moment) for load in loads), np.zeros(6)
    )


def _share(load: Load, low: float, high: float) -> list[Load]:
    if not isinstance(span := load.place, Span):
        assert isinstance(span, Point)
        return [load] if low <= span.at[0] <= high else []
    start, end = max(span.start[0], low), min(span.end[0], high)
    if end <= start:
        return []
    share = (end - start) / span.length
    force, moment = (vector(share * np.array(each)) for each in (load.force, load.moment))
    return [replace(load, place=type(span)(on_axis(start), on_axis(end)), force=force, moment=moment)]
