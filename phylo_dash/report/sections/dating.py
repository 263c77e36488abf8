"""Dating."""

import pandas as pd

from phylo_dash.analyses.dating import Dates
from phylo_dash.core.dating.bounds import Ages, age_range, refuse_conflicts
from phylo_dash.core.timing.evidence import TAKE_AGES
from phylo_dash.prose import dating as prose
from phylo_dash.report.section import Section
from phylo_dash.report.sections.ranks import note_evidence
from phylo_dash.tree import Tree
from phylo_dash.tree.display import described
from phylo_dash.words import counted
from phylo_dash.work.work import Work

_MOST_AGES_LISTED = 500


def fill(section: Section, work: Work) -> None:
    dates, aside = Dates(work, section.compute), [item.sentence for item in work.dating.aside]
    if aside:
        section.summary["Ages set aside"] = len(aside)
    # A file may hold thousands of trees, so a mere row of a summary is dated only on request.
    has_evidence = dates.basis not in ("empirical", "yule") and not section.summary_only
    if dates.has_ages or has_evidence:
        _fill_dating(section, dates)
    else:
        why = "every age was set aside" if aside else "no ages were given"
        section.answer = f"Not analysed: {why}."
    if aside:
        section.bullets("Ages set aside", aside)


def _fill_dating(section: Section, dates: Dates) -> None:
    if dates.has_ages and dates.basis in TAKE_AGES:
        refuse_conflicts(dates.conflicts(dates.basis))
    tree, vertex, settings = dates.tree, dates.work.vertex, dates.settings
    timing, dating = dates.timing, dates.dating
    section.answer = dates.answer(vertex)
    fit = dating.molecular if dating else None
    model = "empirical clock" if dating and dating.clock_draws else dating and dating.model
    section.summary |= {
        "Ages given": len(timing.given),
        "Root age": timing.ages["age"].iloc[0],
        "Dating model": model or timing.basis,
        "Tips before the present": bool(dates.cautions) and not fit,
        "Unit of ages": dates.unit or "relative",
    }
    if fit:
        section.summary |= {
            "Rate variation": fit.variation,
            "Ages contradicted": len(fit.contradicted),
        }
    if section.summary_only:
        return
    section.method = prose.method(timing)
    note_evidence(section, dates, [*dates.cautions, *settings.cautions])
    if settings.aside:
        section.warn(f"Set aside: {counted(len(settings.aside), 'age')}, listed below.")
    section.tree(tree, dates.decor, dates.tree_caption, vertex)
    if dating and not fit:
        section.say(prose.rates(dating))
    if figure := dates.density(vertex):
        section.chart(figure, f"The age of {described(tree, vertex)}.")
    if timing.given:
        caption = f"The ages given, in {dates.unit}."
        section.show(_given(tree, timing.given), caption, most=_MOST_AGES_LISTED)
    table = dates.table.sort_values("Age", ascending=False, kind="stable")
    section.table("dated-ages", table, "The splits, oldest first.", names={"Split": table.index})
    section.bullets("Assumptions", prose.ASSUMPTIONS[timing.basis])
    if notes := [*settings.notes, *dates.matched.notes]:
        section.bullets("Notes on the ages", notes)


def _given(tree: Tree, ages: Ages) -> pd.DataFrame:
    rows = [(described(tree, vertex), *age_range(age)) for vertex, age in sorted(ages.items())]
    return pd.DataFrame(rows, columns=["Split", "Minimum", "Maximum"])
