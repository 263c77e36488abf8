"""The tree itself."""

from phylo_dash.analyses.tree import Overview
from phylo_dash.charts.tree.layout import Decor, length_axis
from phylo_dash.prose import tree as prose
from phylo_dash.prose.timing import age_title
from phylo_dash.report.section import Section, drawn_tree
from phylo_dash.work.work import Work

UNROOTED = (
    "This tree may be unrooted. Every answer here depends on the root, and takes the tree as "
    "rooted where the file starts it."
)


def fill(section: Section, work: Work) -> None:
    tree, overview = work.tree, Overview(work, section.compute)
    section.answer = overview.answer
    section.summary |= {
        "Tips": tree.num_tips,
        "Splits": tree.num_interior,
        "Polytomies": len(tree.polytomies),
        "May be unrooted": tree.may_be_unrooted,
    }
    if section.summary_only:
        return
    section.facts(prose.facts(tree))
    section.say(overview.lengths)
    if remarks := overview.remarks:
        section.bullets("What to bear in mind", remarks)
    if history := [*work.source.credit, *(edit.what for edit in work.edits)]:
        section.bullets("Source and edits", history)
    if tree.notes:
        section.bullets("Notes on your file", tree.notes)


def drawing(work: Work, rows: int) -> str:
    """The tree as the report opens with it."""
    axis = length_axis(work.tree, age_title=age_title(work.dating.unit) if work.is_dated else "")
    scale = "with the file's branch lengths" if axis else "with no scale of time"
    return drawn_tree(work.tree, Decor(axis=axis), f"The tree, {scale}.", rows=rows)
