"""What every matplotlib figure shares."""

import io
import warnings

from matplotlib.figure import Figure

from fea.output.text.escaping import printable

HAND, FEA, LIMIT, SUPPORT, LOAD, QUIET = ("#2166ac", "#d6604d", "#000000", "#1b7837", "#c51b7d", "#888888")


def label(text: str) -> str:
    """Users' text, which matplotlib must not read as mathematics."""
    return " ".join(printable(text).split())[:90].replace("$", r"\$")


def new_figure(width: float, height: float, title: str = "") -> Figure:
    figure = Figure(figsize=(width, height), dpi=110, layout="constrained")
    if title:
        figure.suptitle(label(title))
    return figure


def png(figure: Figure) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # a glyph that the font lacks is not worth a warning
        figure.savefig(stream, format="png", metadata={"Software": None})
    return stream.getvalue()
