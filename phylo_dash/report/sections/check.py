"""Check: where the tree is weak."""

from phylo_dash.analyses.check import Check
from phylo_dash.analyses.check.finding import Finding
from phylo_dash.analyses.check.groups import Groups
from phylo_dash.analyses.check.sources import Sources
from phylo_dash.charts.sources import faces_figure
from phylo_dash.core.check.groups import Grouping
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.check.groups import one_group
from phylo_dash.prose.check.sources import METHOD, UNMATCHED, faces_caption
from phylo_dash.report.section import Section
from phylo_dash.work.work import Work

_MOST_GROUPS_DESCRIBED = 5


def fill(section: Section, work: Work) -> None:
    # The report colours all groups, whichever one the page was left on.
    check = Check(work.changed("check", group=""), section.compute)
    given = (
        each for name, each in check.findings.items() if name != "sources" or work.check.sources
    )
    findings = sorted(given, key=lambda finding: -finding.seriousness)
    checked = (finding for finding in findings if finding.count is not None)
    counts = "; ".join(f"{finding.title.lower()}, {finding.count:,}" for finding in checked)
    section.answer = Answer(findings[0].answer.headline, f"Places to look at: {counts}.")
    # The summary's columns keep one order, whatever is the worst.
    for finding in check.findings.values():
        if finding.count is not None:
            section.summary |= finding.summary
        elif isinstance(finding, Sources) and finding.refusal:
            section.refusals.append(finding.refusal)
    if section.summary_only:
        return
    section.method = (
        "Groups were checked for monophyly, with those that a resolution of a polytomy could make "
        "a clade counted apart. Single splits were tested against the Yule model (Slowinski and "
        "Guyer 1989), corrected for the number that could reach each p-value (Tarone 1990)."
    )
    for finding in findings:
        _add(section, finding)
        if isinstance(finding, Sources):
            _add_sources(section, finding)
    section.bullets("Assumptions", check.assumptions)


def _add(section: Section, finding: Finding) -> None:
    lines = [str(finding.answer)]
    if isinstance(finding, Groups) and isinstance(found := finding.found, Grouping):
        worst = found.table.index[: min(finding.count or 0, _MOST_GROUPS_DESCRIBED)]
        lines += [one_group(finding.tree, found, group) for group in worst]
    section.bullets(finding.title, lines)
    if finding.caveat:
        section.warn(finding.caveat)
    if finding.count:
        section.tree(finding.tree, finding.decor, f"{finding.title} on the tree.")
    for make in finding.listings.values():
        listing = make()
        section.table(listing.name, listing.table, listing.caption, names=listing.names)


def _add_sources(section: Section, sources: Sources) -> None:
    if sources.count is not None:
        section.method += f" {METHOD}"
    if (worst := sources.worst) is not None:
        faces, name, cause = sources.meeting(worst, int(sources.sources_of(worst).index[0]))
        section.say(cause)
        caption = f"The split that fares worst. {faces_caption(faces)}"
        section.chart(faces_figure(faces, name), caption)
    if sources.unmatched_count:
        section.table("unmatched-names", sources.unmatched, UNMATCHED)
