"""Safety factor against the first parameter, with a line for each setting of the others."""

from collections import defaultdict
from math import nan

from fea.output.pictures.style import FEA, LIMIT, SUPPORT, label, new_figure, png
from fea.sweep.table import SweepTable

MARKS = {"pass": ("o", SUPPORT), "fail": ("X", FEA), "inconclusive": ("D", "#e0a000")}
MOST_NAMED_LINES = 10


def sweep_plot(table: SweepTable, title: str) -> bytes:
    first, *others = table.parameters
    figure = new_figure(8, 4.8, title)
    axes = figure.subplots()
    solved = [(variant, row) for variant, row in table.finished if row.get("safety_factor")]
    lines = defaultdict(list)
    for variant, row in table.finished:  # a variant that could not run breaks its line
        lines[variant.values[1:]].append((variant.values[0], row.get("safety_factor") or nan))
    for values, points in lines.items():
        name = ", ".join(
            f"{other.path} = {value:g} {other.unit}" for other, value in zip(others, values, strict=True)
        )
        axes.plot(
            *zip(*points, strict=True),
            linewidth=1,
            label=label(name) if len(lines) <= MOST_NAMED_LINES else None,
        )
    for verdict, (marker, colour) in MARKS.items():
        if points := [
            (variant.values[0], row["safety_factor"]) for variant, row in solved if row["verdict"] == verdict
        ]:
            axes.plot(*zip(*points, strict=True), marker, color=colour, label=verdict)
    if required := sorted({(variant.values[0], row["required_safety_factor"]) for variant, row in solved}):
        axes.plot(*zip(*required, strict=True), "--", color=LIMIT, linewidth=1, label="required")
        figure.legend(loc="outside lower center", ncols=2 if others else 4, fontsize=8, frameon=False)
    if best := table.lightest():
        axes.plot(
            best[0].values[0],
            best[1]["safety_factor"],
            "o",
            markersize=15,
            markerfacecolor="none",
            color=LIMIT,
        )
    axes.set_title(
        label(f"Lightest that passes (ringed): {table.name(best[0])}") if best else "No variant passes",
        fontsize=9,
    )
    axes.set(xlabel=label(f"{first.path}, {first.unit}".strip(", ")), ylabel="Safety factor", ylim=(0, None))
    return png(figure)
