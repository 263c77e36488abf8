"""Traits."""

from phylo_dash.analyses.traits import Traits
from phylo_dash.charts.rate_ratio import score_figure, screen_figure
from phylo_dash.core.traits.psi import StateEdgeLengths
from phylo_dash.core.traits.rate_ratio import RateRatioTest
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose import rate_ratio
from phylo_dash.prose import traits as prose
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.names import for_saving
from phylo_dash.report.section import Section
from phylo_dash.work.work import Work

_RATES = {
    "different": "two rates of change fitted by maximum likelihood",
    "equal": "one rate of change fitted by maximum likelihood",
    "given": "the rates of change given",
}
#: Columns times nodes times draws: about half a minute's work.
_MOST_SCREENED = 10**8


def fill(section: Section, work: Work) -> None:
    traits = Traits(work, section.compute)
    outcome = traits.outcome()
    result = outcome.result
    if result is None or outcome.coded is None:
        if outcome.refusal:
            if outcome.coded is None and not section.summary_only:
                _screen(section, traits)  # It helps to choose the column that was not named.
            raise PhyloDashError(outcome.refusal)
        section.answer = "Not analysed: no states were given for the tips."
        return
    section.answer = Answer(prose.psi_answer(result))
    section.method = (
        "Ancestors' states and expected branch lengths by state (Gernhard 2006) come from a "
        f"two-state Markov model with {_RATES[result.rate_model]}."
    )
    with section.refusals_noted():
        if outcome.test is None:
            raise PhyloDashError(outcome.refusal)
        _rate_ratio(section, outcome.test, outcome.name, traits.warnings(outcome.test))
    if not section.summary_only:
        origin = f"The states come from {traits.origin()}." if traits.origin() else ""
        section.say(" ".join([origin, *outcome.coded.notes]).strip())
        section.facts(prose.tip_facts(result))
        decor = traits.decor(outcome)
        section.tree(work.tree, decor, "The probable state along each branch.")
        if len(set_aside := traits.set_aside()):
            section.table("states-set-aside", set_aside, "States whose tips are gone.")
        _screen(section, traits)
    _psi(section, traits, result)
    section.bullets("What this cannot show", prose.LIMITS)
    section.bullets("Assumptions", prose.ASSUMPTIONS)


def _rate_ratio(section: Section, test: RateRatioTest, name: str, warnings: list[str]) -> None:
    section.answer = rate_ratio.answer(test, name)
    section.summary |= rate_ratio.summary(test, name, warnings)
    section.method += (
        f" Speciation rates were compared by a log-rank score, tested against {test.draws:,} "
        "simulated characters with no effect on speciation, matched in parsimony score and in the "
        f"frequency of the rarer state (seed {test.seed})."
    )
    section.warn(*warnings)
    if test.draws and not section.summary_only:
        section.chart(score_figure(test), rate_ratio.null_caption(test, name))


def _screen(section: Section, traits: Traits) -> None:
    table, columns = traits.table_in_use(), traits.two_state_columns()
    if table is None or columns < 2:
        return
    if columns * traits.tree.num_nodes * traits.draws > _MOST_SCREENED:
        section.warn(
            f"The table has {columns:,} two-state traits, and testing them all would take long. "
            "“All traits” on the Traits page does it, as does screen_traits."
        )
        return
    with section.refusals_noted():
        screen = traits.screen(table)
        section.method += " The p-values of all two-state traits were corrected by Holm's method."
        section.say(rate_ratio.screen_answer(screen))
        section.chart(screen_figure(screen), "The traits with the smallest p-values.")
        section.table("all-traits", rate_ratio.screen_table(screen), "Every two-state trait.")


def _psi(section: Section, traits: Traits, result: StateEdgeLengths) -> None:
    section.summary |= {"States": " / ".join(map(str, result.states)), "Edge ratio": result.ratio}
    section.say(prose.psi_answer(result))
    with section.refusals_noted():
        test = traits.psi_test(result)
        section.summary |= {"Trait p": test.p_value, "Trait p SE": test.standard_error}
        section.say(prose.psi_test_note(test))
    section.warn(*result.warnings)
    if section.summary_only:
        return
    section.table("psi", prose.psi_table(result), "Expected branch length, Ψ (psi).")
    section.say("The rates of change between the states, per unit of branch length:")
    section.facts(prose.rate_facts(result))
    names = {"Edge above": range(1, traits.tree.num_nodes)}
    section.tables["edge-states"] = for_saving(traits.edge_table(result), traits.tree, names)
