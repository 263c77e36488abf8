"""Edge lengths."""

from phylo_dash.analyses.edge_lengths import EdgeLengths
from phylo_dash.prose import edge_lengths as prose
from phylo_dash.prose.names import for_saving
from phylo_dash.report.section import Section
from phylo_dash.work.work import Work


def fill(section: Section, work: Work) -> None:
    tree, lengths = work.tree, EdgeLengths(work, section.compute)
    clock, unit = lengths.settings.clock, lengths.unit
    # The root has no edge above it, so one below it stands in.
    node = work.node or int(tree.children(0)[0])
    section.answer = lengths.answer(node)
    section.method = prose.method(tree, lengths.times, unit)
    if warning := lengths.not_of_the_present:
        section.warn(warning)
    section.say(lengths.unused)
    section.say(prose.CLOCKS[clock] if unit else f"{prose.CLOCKS[clock]} {prose.clock_unit(clock)}")
    section.say(" ".join(lengths.precision))
    caption = "The expected lengths."
    if lengths.has_bars:
        caption += f" Bars: {prose.bars_title(clock)}."
        if clock != "empirical":
            section.say(f"{prose.TOO_NARROW} Use Dating for intervals.")
    section.tree(tree, lengths.decor, caption, node)
    if tree.has_lengths:
        section.say(lengths.agreement)
    table = lengths.table
    section.tables["edge-lengths"] = for_saving(table, tree, {"Branch to": table.index})
    hidden = ["Kind", "Interval", "Interval allows for"]
    if not lengths.has_bars:
        hidden += ["Youngest age (95%)", "Oldest age (95%)"]
    if lengths.own_ages is None:
        hidden.append("Length in the file")
    brief = table.drop(columns=hidden, errors="ignore").iloc[1:]
    brief = brief.sort_values("Tips", ascending=False, kind="stable")
    section.show(brief, "The branches, largest clade first.", names={"Branch to": brief.index})
    section.bullets("Assumptions", prose.assumptions(clock))
