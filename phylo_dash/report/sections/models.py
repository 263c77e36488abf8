"""Yule or uniform."""

from collections.abc import Iterator
from contextlib import contextmanager

from phylo_dash.analyses.models import CLADE_ORDERS, Models
from phylo_dash.charts.models import beta_figure, null_figure, ratio_decor
from phylo_dash.charts.tempo import lineages_figure
from phylo_dash.core.models.shape_tests import ShapeTests
from phylo_dash.core.models.tempo import Tempo
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.models import details, rule, tables
from phylo_dash.prose.models import tempo as tempo_prose
from phylo_dash.prose.models import verdict as prose
from phylo_dash.report.section import Section
from phylo_dash.work.work import Work


def fill(section: Section, work: Work) -> None:
    tree, seed, models = work.tree, work.models.seed, Models(work, section.compute)
    ratio = models.ratio
    section.summary |= {"Log ratio": ratio.log_ratio, "Log ratio SE": ratio.standard_error}
    found = models.tests
    section.answer = verdict = prose.verdict(found, ratio)
    section.summary |= _verdict_cells(found)
    fit = tempo = None
    unsuited: list[str] = []
    with _refusal_in(unsuited):
        fit = models.beta_fit
        section.summary |= zip(
            ("Beta", "Beta lower", "Beta upper"), (fit.beta, *fit.interval), strict=True
        )
    groups, without = models.sister_groups, models.tests_without
    section.summary["Small sister groups"] = len(groups.nodes) if groups else 0
    if groups and without:
        section.answer = verdict = _with(verdict, prose.sister_groups(tree, groups, without))
        section.summary["Tips in small sister groups"] = groups.tips
        for heading, cell in _verdict_cells(without).items():
            section.summary[f"Without them: {heading}"] = cell
    with _refusal_in(unsuited):
        # Each tree of a sample has a row, and must not cost a pass over all the others.
        tempo = models.own_tempo if section.summary_only else models.tempo
    if tempo:
        section.summary |= _tempo_cells(tempo)
        if doubt := tempo_prose.against_shape(tree, found, tempo):
            section.answer = _with(verdict, doubt)
    if section.summary_only:
        return
    simulated = f"{found.errors.draws:,} simulated trees each (seed {seed})"
    section.method = (
        "The Yule model (Yule 1925) and the uniform model were compared by their likelihood ratio "
        "(Gernhard 2006). That ratio, the number of cherries (McKenzie and Steel 2000) and two "
        "indices of balance (Colless 1982; Sackin 1972) were tested against both models, with "
        f"two-sided p-values from {simulated if found.errors.draws else 'exact distributions'}."
    )
    if found.resolutions:
        section.method += (
            " Polytomies were resolved at random: under the model being tested for its lopsided "
            "tail, and under the uniform model for the balanced one."
        )

    section.warn(*prose.warnings(tree, ratio, found))
    section.chart(null_figure(found, ratio), prose.chart_meaning(tree, found, without))
    caption = f"Each statistic against each model. {prose.OTHER_MEASURES}"
    section.table("tests", tables.statistics_table(found, ratio), caption)
    section.say(" ".join(prose.STATISTIC_MEANINGS[s] for s in found.tests if s != "log_ratio"))

    if tempo:
        _add_tempo(section, tempo, work.dating.unit)
    section.tree(tree, ratio_decor(tree, ratio, models.balance), "Where the imbalance lies.")
    clades, order = models.clade_table, CLADE_ORDERS[work.models.clade_order]
    section.table("clades", clades, f"{order}.", names={"Clade": clades.index})
    section.say(" ".join(unsuited))
    if fit:
        section.method += " Beta-splitting (Aldous 1996) was fitted by maximum likelihood."
        caption = f"{details.beta_splitting(fit)} {details.beta_method(tree, fit)}"
        section.chart(beta_figure(fit), caption)

    about_rule = [rule.PURPOSE, rule.decision(ratio), rule.probabilities(tree, ratio)]
    section.bullets(rule.TITLE, [*about_rule, rule.errors_meaning(tree)])
    section.facts(rule.error_facts(found.errors))
    section.table("probabilities", tables.probability_table(ratio), tables.PROBABILITIES)
    section.bullets("Assumptions", prose.ASSUMPTIONS)


def _with(verdict: Answer, doubt: str) -> Answer:
    return Answer(verdict.headline, f"{verdict.grounds} {doubt}")


@contextmanager
def _refusal_in(reasons: list[str]) -> Iterator[None]:
    """Keep why the tree does not suit one method, which is no failure of the section."""
    try:
        yield
    except PhyloDashError as refusal:
        reasons.append(str(refusal))


def _add_tempo(section: Section, tempo: Tempo, unit: str) -> None:
    over = f" in each of {len(tempo.tests):,} trees of the sample" if tempo.is_sample else ""
    section.method += (
        f" A constant rate of splitting was tested with γ (Pybus and Harvey 2000){over}."
    )
    section.chart(lineages_figure(tempo, unit), tempo_prose.meaning(section.subject, tempo))
    section.table("tempo", tempo_prose.table(tempo, unit), tempo_prose.TABLE)


def _tempo_cells(tempo: Tempo) -> dict[str, object]:
    if not tempo.is_sample:
        return {"Gamma": tempo.median.gamma, "Gamma p": tempo.median.p_value}
    lower, upper = tempo.interval
    return {
        "Gamma": tempo.median.gamma,
        "Gamma lower": lower,
        "Gamma upper": upper,
        "Gamma share rejecting": tempo.share_rejecting,
    }


def _verdict_cells(found: ShapeTests) -> dict[str, object]:
    cells: dict[str, object] = {"Verdict": found.verdict.value}
    for model, test in found.tests["log_ratio"].items():
        name = prose.MODEL_NAMES[model]
        cells |= {
            f"{name} p": test.p,
            f"{name} p SE": test.standard_error,
            f"{name} p is an upper limit": test.is_limit,
        }
    return cells
