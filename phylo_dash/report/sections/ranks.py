"""Ranks and Compare."""

from collections.abc import Sequence
from contextlib import suppress

import pandas as pd

from phylo_dash.analyses.ranks import Ranks
from phylo_dash.analyses.timing import Timed
from phylo_dash.analyses.tree_sample import TreeSample
from phylo_dash.charts.ranks.compare import MOST_ROWS_NUMBERED, compare_heatmap_figure
from phylo_dash.charts.ranks.histogram import series_figure
from phylo_dash.charts.ranks.observed import MOST_POINTS, surprise_figure
from phylo_dash.core.ranks.fit import OrderFit
from phylo_dash.core.ranks.options import OrderModel
from phylo_dash.core.timing.timing import Timing
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.names import for_saving
from phylo_dash.prose.ranks import dated
from phylo_dash.prose.ranks import rank as prose
from phylo_dash.prose.ranks.compare import pair_table
from phylo_dash.prose.timing import UNDER, briefly, order_from
from phylo_dash.report.section import Section
from phylo_dash.work.work import Work

_METHODS: dict[OrderModel, str] = {
    "yule": "from the tree's shape, taking every order of the splits as equally likely (Gernhard "
    "2006)",
    "empirical": "from the tree's shape, under an empirical variant of Gernhard (2006) in which a "
    "split comes next in proportion to the square root of the number of splits in its clade",
}


def fill_ranks(section: Section, work: Work) -> None:
    tree, vertex, ranks = work.tree, work.vertex, Ranks(work, section.compute)
    _summarise(section, ranks)
    if section.summary_only:
        return
    section.answer = ranks.rank_answer(vertex)
    section.method = _method(ranks)
    note_evidence(section, ranks, ranks.cautions_on([vertex]))
    if ranks.counts_orders:
        section.say(ranks.orders)
    _histogram(section, ranks, list(dict.fromkeys([vertex, *work.ranks.overlay])))
    section.tree(tree, ranks.decor("mean"), f"Each split's rank {briefly(ranks.timing)}.", vertex)
    splits, names = ranks.split_table, {"Split": ranks.split_table.index}
    section.show(splits, "The splits, earliest first.", names=names)
    section.tables["mean-ranks"] = for_saving(splits.assign(Model=_model(ranks)), tree, names)
    _save_ranks(section, ranks, vertex)
    if ranks.observed is not None and tree.num_interior > 1:
        _surprises(section, ranks)
    section.bullets("Assumptions", ranks.assumptions)


def fill_compare(section: Section, work: Work) -> None:
    tree, (u, v), ranks = work.tree, work.pair, Ranks(work, section.compute)
    section.answer = ranks.order_answer(u, v)
    if tree.num_interior == 1:
        return
    section.method = "The probability that one split came before another rests on the same orders."
    note_evidence(section, ranks, ranks.cautions_on([u, v]))
    _histogram(section, ranks, list(dict.fromkeys([u, v])))
    vertices, which = ranks.heatmap_splits()
    # A heatmap with more rows would not fit a page.
    if not 2 <= len(vertices) <= MOST_ROWS_NUMBERED:
        main = Ranks(work.changed("ranks", scope="main"), section.compute)
        vertices, which = main.heatmap_splits()
    written = prose.split_names(tree, vertices, as_written=True)
    beside = {f"-{model}": timing for model, timing in _other_models(ranks).items()}
    for suffix, timing in {"": ranks.timing, **beside}.items():
        chances, errors = timing.comparisons(vertices)
        section.tables[f"pairs{suffix}"] = pair_table(chances, written)
        if errors.any(axis=None):
            section.tables[f"pair-errors{suffix}"] = pair_table(errors, written)
    names = prose.split_names(tree, vertices)
    figure = compare_heatmap_figure(ranks.timing.comparisons(vertices).hedged, names)
    caption = f"{ranks.pairs_caption(vertices, which)} The assumptions are those of Ranks."
    section.chart(figure, caption)


def note_evidence(section: Section, timed: Timed, cautions: Sequence[str]) -> None:
    """What the pages say beside their answers."""
    section.warn(*cautions)
    for note in timed.notes:
        (section.warn if note.matters else section.say)(note.sentence)


def _model(ranks: Ranks) -> str:
    """The model of shape if that is all the evidence; otherwise the basis."""
    return ranks.timing.shape_model or ranks.basis


def _other_models(ranks: Ranks) -> dict[OrderModel, Timing]:
    """The models of shape whose numbers are saved beside the answer's."""
    timing = ranks.timing
    return {model: timing.by_shape(model) for model in UNDER if model != timing.shape_model}


def _fit(ranks: Ranks) -> OrderFit | None:
    with suppress(PhyloDashError):
        return ranks.fit if ranks.work.is_dated else None
    return None


def _summarise(section: Section, ranks: Ranks) -> None:
    section.summary |= {"Order model": _model(ranks), "Lengths as times": ranks.work.is_dated}
    if fit := _fit(ranks):
        section.summary |= {
            "Order exponent": fit.exponent,
            "Order exponent from": fit.interval[0],
            "Order exponent to": fit.interval[1],
            "Order chi-squared": fit.statistic,
            "Order p": fit.p_value,
        }


def _method(ranks: Ranks) -> str:
    timing = ranks.timing
    method = _METHODS[timing.shape_model] if timing.shape_model else f"from {order_from(timing)}"
    method = f"Rank distributions follow {method}"
    if timing.polytomies == "soft" and timing.shape_model:
        method += ", averaged over the resolutions of polytomies by their Yule probability"
    elif timing.polytomies == "hard" and not ranks.tree.is_binary:
        method += ", with each polytomy as one event"
    method += "."
    if _fit(ranks):
        method += (
            " The branch lengths were taken as times, and the exponent of clade size was fitted to "
            "their order by maximum likelihood and tested against 1 by the likelihood ratio."
        )
    return method


def _histogram(section: Section, ranks: Ranks, vertices: Sequence[int]) -> None:
    series = ranks.series(vertices, prose.split_names(ranks.tree, vertices))
    section.chart(
        series_figure(series, ranks.marked_order, vertices), ranks.histogram_caption(vertices)
    )


def _save_ranks(section: Section, ranks: Ranks, vertex: int) -> None:
    """The split's chance of each rank, then that under the other models."""
    own = ranks.rank_table(vertex, counted=ranks.timing.polytomies == "hard")
    table = own.assign(Split=ranks.tree.node_name(vertex))[["Split", *own.columns]]
    table["Model"] = _model(ranks)
    for model, timing in _other_models(ranks).items():
        beside = timing.rank_distribution(vertex)
        table[f"Probability {UNDER[model]}"] = pd.Series(beside.probabilities)
        if beside.standard_error is not None:
            table[f"Standard error {UNDER[model]}"] = pd.Series(beside.standard_error)
    section.tables["ranks"] = table
    if "sample" in ranks.evidence.bases:
        with suppress(PhyloDashError):
            found = TreeSample(ranks.work, ranks.compute).clade(vertex)
            if found.count:
                section.tables["ranks-in-sample"] = prose.sample_table(found).reset_index()


def _surprises(section: Section, ranks: Ranks) -> None:
    table, model = ranks.surprises, ranks.expected_by
    assert table is not None
    section.say(ranks.fit_sentence)
    caption = f"{dated.points_drawn(len(table), MOST_POINTS)} {dated.surprises(table, model)}"
    section.chart(surprise_figure(ranks.tree, table, model), caption)
    names = {"Split": table.index}
    section.tables["observed-ranks"] = for_saving(table.assign(Model=model), ranks.tree, names)
    if len(odd := table[table["Surprise"] != ""].iloc[:, :6]):
        section.show(odd, "The most surprising splits.", names={"Split": odd.index})
