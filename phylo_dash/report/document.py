"""Runs every analysis, and sets the results as one HTML page."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from plotly.offline import get_plotlyjs

from phylo_dash import progress
from phylo_dash.analyses.drawing import Drawing
from phylo_dash.charts.tree.layout import ROW_PIXELS
from phylo_dash.charts.tree.svg import tree_svg
from phylo_dash.checked import checked
from phylo_dash.computing import Compute, Memo
from phylo_dash.errors import PhyloDashError
from phylo_dash.report import markup
from phylo_dash.report.markup import element
from phylo_dash.report.references import cited_in
from phylo_dash.report.section import Section
from phylo_dash.report.sections import check, dating, edge_lengths, models, ranks, traits
from phylo_dash.report.sections import tree as tree_section
from phylo_dash.report.settings import Settings
from phylo_dash.tree import Tree
from phylo_dash.version import __version__
from phylo_dash.work.work import Work

#: The first page holds a tree of this many tips. A larger one is folded there, and drawn whole at
#: the end if it has no more than the second number.
OPENING_TIPS, MOST_TIPS_UNFOLDED = 80, 1000
ANALYSES: dict[str, Callable[[Section, Work], None]] = {
    "Tree": tree_section.fill,
    "Check": check.fill,
    "Ranks": ranks.fill_ranks,
    "Compare": ranks.fill_compare,
    "Yule or uniform": models.fill,
    "Edge lengths": edge_lengths.fill,
    "Dating": dating.fill,
    "Traits": traits.fill,
}
_NOT_SUMMARISED = ("Compare", "Edge lengths")
_ASSETS = Path(__file__).parent / "assets"
_NO_REQUESTS = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:"
)


@checked
def html_report(tree: Tree, **options: Any) -> str:
    """Every analysis of the tree as one HTML page, which needs no other file and no network.

    It costs what all the analyses do: a second or two for a few hundred tips.

    Parameters
    ----------
    tree
        An analysis that cannot be done on it gives its reason in its place.
    **options
        Such as `title`, `vertex`, `model`, `seed`, `ages` and `traits`: the fields of
        `report.settings.Settings`, which docs/export.md lists. An unknown option is refused.

    Returns
    -------
    str
        The page, of about 5 MB.

    Examples
    --------
    >>> from phylo_dash.examples import load_example
    >>> "This tree has 9 tips" in html_report(load_example("thesis"), title="A small tree")
    True
    """
    work, refusals = Settings.of(options).work(tree)
    return render(work, analyse(work, refusals=refusals))


def analyse(
    work: Work,
    *,
    compute: Compute | None = None,
    summary_only: bool = False,
    refusals: Mapping[str, str] | None = None,
) -> list[Section]:
    """A section for each analysis. With `summary_only` they need hold no more than a summary.

    `refusals` says, for "dating" or "traits", why the user's entries could not be used.
    """
    compute = compute or Memo()
    titles = [title for title in ANALYSES if not (summary_only and title in _NOT_SUMMARISED)]
    clades = Drawing(work, compute).with_clades
    sections = [
        Section(title, work.tree, compute, summary_only, with_clades=clades) for title in titles
    ]
    for place, section in enumerate(sections):
        stage = progress.stage(place / len(sections), (place + 1) / len(sections))
        with stage, section.refusals_noted():
            if why := (refusals or {}).get(section.title.lower()):
                raise PhyloDashError(why)
            ANALYSES[section.title](section, work)
    return sections


def render(work: Work, sections: Sequence[Section]) -> str:
    tree, title = work.tree, ", ".join(filter(None, [work.source.title, work.which_tree]))
    style, script = ((_ASSETS / f"report.{kind}").read_text("utf-8") for kind in ("css", "js"))
    about = (
        f"A report by phylo-dash {__version__}, with seed {work.ranks.seed}. "
        "“The thesis” is Gernhard (2006), cited under Methods. "
        "Large tables and assumptions are folded away in the HTML file, and print only when opened."
    )
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_NO_REQUESTS}">',
        '<meta name="viewport" content="width=1020">',
        element("title", f"{title} · phylo-dash report"),
        f"<style>{style}</style>\n<main>",
        element("h1", title),
        element("p", about, "about"),
        element("p", tree_section.UNROOTED, "warning") if tree.may_be_unrooted else "",
        "<noscript><p class=warning>The charts need JavaScript.</p></noscript>",
        f"<div class=opening>{_contents(sections)}{tree_section.drawing(work, OPENING_TIPS)}</div>",
        "<div class=sections>",
        *(_section(section) for section in sections if section.parts),
        _methods(work, sections),
        "</div>",
        _whole_tree(work) if OPENING_TIPS < tree.num_tips <= MOST_TIPS_UNFOLDED else "",
        f"</main>\n<script>{get_plotlyjs()}</script>\n<script>{script}</script>\n</html>\n",
    ]
    return "\n".join(lines)


def _anchor(section: Section) -> str:
    return section.title.lower().replace(" ", "-")


def _contents(sections: Sequence[Section]) -> str:
    """Every answer, under a link to its section."""
    entries = []
    for section in sections:
        link = f'<a href="#{_anchor(section)}">{section.title}</a>'
        title = link if section.parts else section.title
        entries.append(f"<dt>{title}</dt><dd>{markup.answer(section.answer)}</dd>")
    return f"<dl class=answers>{''.join(entries)}</dl>"


def _section(section: Section) -> str:
    return (
        f'<section id="{_anchor(section)}">{element("h2", section.title)}\n'
        f"<p class=answer>{markup.answer(section.answer)}</p>\n"
        f"{markup.columns(section.parts)}</section>"
    )


def _methods(work: Work, sections: Sequence[Section]) -> str:
    paragraph = " ".join(
        [
            f"The tree was analysed with phylo-dash {__version__}.",
            *(section.method for section in sections if section.method),
            f"Sampled values are given with standard errors; the seed was {work.ranks.seed} unless "
            "another is stated.",
        ]
    )
    references = markup.bullets(cited_in(paragraph), "references")
    body = markup.columns([element("p", paragraph), references])
    return f'<section id="methods"><h2>Methods</h2>{body}</section>'


def _whole_tree(work: Work) -> str:
    image = markup.tall_image(tree_svg(work.tree, tree_section.decor(work)), ROW_PIXELS)
    return f'<section id="whole-tree"><h2>The whole tree</h2>{image}</section>'
