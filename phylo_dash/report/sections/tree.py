"""The tree itself."""

from phylo_dash.analyses.drawing import Drawing
from phylo_dash.analyses.tree import Overview
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.computing import Memo
from phylo_dash.prose import tree as prose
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


def decor(work: Work) -> Decor:
    """The file's branch lengths, and the clades that the user has coloured."""
    added = Drawing(work, Memo())
    return added.with_clades(Decor(axis=added.of_the_file.axis))


def drawing(work: Work, most_tips: int) -> str:
    """The tree as the report opens with it."""
    own = decor(work)
    scale = "with the file's branch lengths" if own.axis else "with no scale of time"
    return drawn_tree(work.tree, own, f"The tree, {scale}.", most_tips=most_tips)
