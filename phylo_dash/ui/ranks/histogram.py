"""The ranks of the selected splits."""

from collections.abc import Sequence

from phylo_dash.analyses.ranks import Ranks
from phylo_dash.charts.ranks.histogram import series_data
from phylo_dash.ui.common import text
from phylo_dash.ui.common.output import show_chart


def show_histogram(
    ranks: Ranks, vertices: Sequence[int], names: Sequence[str], *, main: bool = False
) -> None:
    """The rank histograms of `vertices`, overlaid."""
    figure = series_data(ranks.series(vertices, names), ranks.marked_order, vertices)
    revision = vertices, ranks.basis, ranks.timing.polytomies
    show_chart(figure, "rank-histogram", revision=revision, main=main)
    text.caption(ranks.histogram_caption(vertices))
