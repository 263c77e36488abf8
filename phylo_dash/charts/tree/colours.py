"""Turns a `Colouring` into a short palette, and each node's place in it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from phylo_dash.arrays import Floats
from phylo_dash.charts import style
from phylo_dash.charts.tree.layout import Colouring

STEPS = 25
Shades = NDArray[np.uint8]


@dataclass(frozen=True)
class Shading:
    #: Grey, then the scale from its low end to its high end, or the categories.
    palette: tuple[str, ...]
    #: By node, its place in the palette, and that of the branch above it.
    nodes: Shades
    edges: Shades
    limits: tuple[float, float] = (0.0, 1.0)


def paint(num_nodes: int, colouring: Colouring | None) -> Shading:
    if colouring is None:
        grey = np.zeros(num_nodes, np.uint8)
        return Shading((style.GREY,), grey, grey)
    if colouring.categories:
        colours, (low, high) = colouring.scale, (0.0, len(colouring.scale) - 1.0)
    else:
        colours, (low, high) = _steps(colouring.scale), colouring.limits or _range(colouring.values)

    def shades(values: Floats) -> Shades:
        share = np.clip((np.asarray(values, float) - low) / (high - low or 1), 0, 1)
        if colouring.logarithmic and high > low:
            share = np.log1p(share * (high - low)) / np.log1p(high - low)
        places = np.nan_to_num(1 + np.round(share * (len(colours) - 1)))
        return np.pad(places, (0, num_nodes - len(places))).astype(np.uint8)

    nodes = shades(colouring.values)
    edges = nodes if colouring.edges is None else shades(colouring.edges)
    return Shading((style.GREY, *colours), nodes, edges, (float(low), float(high)))


def _range(values: Floats) -> tuple[float, float]:
    known = values[np.isfinite(values)]
    return (known.min(), known.max()) if len(known) else (0.0, 1.0)


def _steps(scale: style.Scale) -> tuple[str, ...]:
    stops = np.array([list(bytes.fromhex(colour[1:])) for colour in scale])
    places = np.linspace(0, len(scale) - 1, STEPS)
    mixed = np.transpose([np.interp(places, range(len(scale)), part) for part in stops.T])
    return tuple("#" + bytes(rgb).hex() for rgb in mixed.round().astype(int).tolist())
