"""Traits."""

from phylo_dash.charts.traits import null_figure, state_decor
from phylo_dash.core.traits.psi import state_edge_lengths
from phylo_dash.core.traits.significance import speciation_rate_test
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose import traits as prose
from phylo_dash.report.section import Section
from phylo_dash.report.settings import Settings
from phylo_dash.tree import Tree

_RATES = {
    "different": "two rates of change fitted by maximum likelihood",
    "equal": "one rate of change fitted by maximum likelihood",
    "given": "the rates of change given",
}


def fill(section: Section, tree: Tree, settings: Settings) -> None:
    if "traits" in settings.refusals:
        raise PhyloDashError(settings.refusals["traits"])
    if settings.traits is None:
        section.answer = "Not analysed: no states were given for the tips."
        return
    label = "Finding the ancestors' states"
    result = section.compute(
        label, state_edge_lengths, tree, settings.traits, **settings.trait_model
    )
    section.summary |= {"States": " / ".join(map(str, result.states)), "Edge ratio": result.ratio}
    section.answer = prose.answer(result, None)
    section.method = (
        "Expected edge lengths by state (Gernhard 2006) come from a two-state Markov model with "
        f"{_RATES[result.rate_model]}."
    )
    section.warn(*result.warnings)
    if settings.trait_source:
        section.say(f"The states come from {settings.trait_source}.")
    with section.refusals_noted():
        options = {"seed": settings.seed, **settings.trait_test}
        test = section.compute("Simulating", speciation_rate_test, result, **options)
        section.answer = prose.answer(result, test)
        section.summary |= {"Trait p": test.p_value, "Trait p SE": test.standard_error}
        simulated = f"{test.draws:,} simulated characters with no effect on speciation"
        section.method += f" Their ratio was tested against {simulated} (seed {test.seed})."
        if section.summary_only:
            return
        section.chart(null_figure(result, test), f"This character among {simulated}.")
    section.facts(prose.tip_facts(result))
    section.tree(tree, state_decor(result), "The probable state along each edge.")
    section.table("psi", prose.psi_table(result), "Expected edge length, Ψ (psi).")
    section.say("The rates of change between the states, per unit of edge length:")
    section.facts(prose.rate_facts(result))
    section.tables["edge-states"] = section.compute("Listing the edges", prose.edge_table, result)
    section.bullets("What Ψ cannot show", prose.LIMITS)
    section.bullets("Assumptions", prose.ASSUMPTIONS)
