"""The look that all charts share. Every colour reads on white and on near-black."""

import html
import re
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import plotly.graph_objects as go

# Okabe and Ito's palette for colour-blind readers.
BLUE = "#1B85C4"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PINK = "#CC79A7"
SKY = "#56B4E9"
GREY = "#8A919C"
SERIES = (VERMILION, BLUE, GREEN, PINK, ORANGE, SKY)

#: The selected vertex, and the second of a pair.
SELECTED, OTHER = VERMILION, BLUE
#: What a search found.
FOUND = "#C2409B"
YULE, UNIFORM = BLUE, ORANGE
#: What a user may colour a clade; none looks like the selection.
CLADES = {
    "blue": BLUE,
    "green": GREEN,
    "yellow": "#E3B505",
    "pink": PINK,
    "purple": "#7B5CD6",
    "grey": GREY,
}

Scale = tuple[str, ...]
#: For marks and lines; it has no end that vanishes in either theme.
SEQUENTIAL: Scale = ("#6A4BC4", "#3D7BC0", "#1FA39A", "#6DBF4B", "#E3B505")
#: For heatmaps of a density; zero is the page's background.
DENSITY: Scale = ("rgba(27,133,196,0)", "rgba(27,133,196,0.75)", "#1FA39A", "#6DBF4B", "#E3B505")
DIVERGING: Scale = (ORANGE, "#B9BDC4", BLUE)

FONT = "Helvetica, Arial, 'Liberation Sans', sans-serif"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_AXIS = {"automargin": True, "zeroline": False, "gridcolor": "rgba(138,145,156,0.2)"}
_TITLE = {"standoff": 10, "font": {"size": 13}}
TEMPLATE = {
    "layout": {
        "font": {"family": FONT, "size": 13},
        "colorway": SERIES,
        "paper_bgcolor": "rgba(0,0,0,0)",
        "plot_bgcolor": "rgba(0,0,0,0)",
        "margin": {"l": 10, "r": 16, "t": 34, "b": 10},
        "legend": {"orientation": "h", "x": 0, "y": 1.0, "yanchor": "bottom"},
        "hoverlabel": {"namelength": -1, "align": "left"},
        "xaxis": {**_AXIS, "title": _TITLE},
        "yaxis": {**_AXIS, "title": _TITLE},
    }
}


def layout(
    *, x_title: str = "", y_title: str = "", height: int = 340, **more: Any
) -> dict[str, Any]:
    """A figure's layout in the shared style. Text takes the page's colour when it is shown."""
    axes = {
        axis: {"title": {"text": title}, **more.get(axis, {})}
        for axis, title in (("xaxis", x_title), ("yaxis", y_title))
    }
    return {"template": TEMPLATE, "height": height, **more, **axes}


def figure(**options: Any) -> "go.Figure":
    """An empty figure with that `layout`."""
    import plotly.graph_objects as go  # Here, so that an SVG image needs no Plotly.

    return go.Figure(layout=layout(**options))


def fit_for_xml(text: str) -> str:
    """`text` with U+FFFD for each character, such as a bell, that an SVG file cannot hold."""
    return _NOT_XML.sub("\ufffd", text)


def literal(text: str) -> str:
    """`text` escaped so that Plotly shows it as it is: no HTML, LaTeX or template field."""
    escaped = html.escape(fit_for_xml(text), quote=False)
    return escaped.replace("$", "&#36;").replace("%{", "%&#123;")


def translucent(colour: str, opacity: float) -> str:
    """A "#rrggbb" colour with some opacity."""
    red, green, blue = bytes.fromhex(colour[1:])
    return f"rgba({red},{green},{blue},{opacity})"
