"""One analysis of a report, as it is filled in."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field

import pandas as pd
import plotly.graph_objects as go

from phylo_dash.charts import style
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.keys import with_marks_named
from phylo_dash.charts.tree.layout import Decor
from phylo_dash.computing import Compute
from phylo_dash.errors import PhyloDashError
from phylo_dash.prose.answer import Answer
from phylo_dash.prose.names import NameColumns, first_rows, for_saving
from phylo_dash.report import markup
from phylo_dash.tree import Tree

#: A table shows this many rows.
TABLE_ROWS = 15
#: A tree of up to the first number of tips is drawn whole; a larger one gets the second of rows.
_MOST_TIPS_WHOLE, _FOLDED_ROWS = 50, 36
#: A longer or wider table is folded away, as are the lists with these headings.
_MOST_ROWS_SHOWN, _MOST_COLUMNS_SHOWN = 8, 5
_FOLDED_LISTS = ("Assumptions",)


def drawn_tree(
    tree: Tree, decor: Decor, caption: str, *, most_tips: int, chosen: int | None = None
) -> str:
    """The tree, folded if it has more than `most_tips`, with the `chosen` node highlighted."""
    highlight = {} if chosen is None else {chosen: style.SELECTED}
    rows = most_tips
    if tree.num_tips > most_tips:
        rows = _FOLDED_ROWS
        caption += " A wedge is a folded clade; the numbers come from the whole tree."
    decor = with_marks_named(tree, decor)
    return markup.chart(tree_figure(tree, decor, highlight=highlight, rows=rows), caption)


@dataclass
class Section:
    title: str
    #: The tree that is analysed.
    subject: Tree
    compute: Compute
    #: Whether only `summary` is wanted, so that the rest may be skipped.
    summary_only: bool = False
    answer: Answer | str = ""
    #: The HTML below the answer.
    parts: list[str] = field(default_factory=list)
    #: The tables in full, by the name of their file.
    tables: dict[str, pd.DataFrame] = field(default_factory=dict)
    #: Its cells in the tree's row of a batch's summary.
    summary: dict[str, object] = field(default_factory=dict)
    #: Its sentences of the methods paragraph.
    method: str = ""
    refusals: list[str] = field(default_factory=list)
    #: Adds the clades that the user has coloured to a drawing of the subject.
    with_clades: Callable[[Decor], Decor] | None = None

    @contextmanager
    def refusals_noted(self) -> Iterator[None]:
        """Put a refusal inside the block into the report, and go on."""
        try:
            yield
        except (PhyloDashError, MemoryError) as refusal:
            why = str(refusal) if isinstance(refusal, PhyloDashError) else "Memory ran out."
            self.refusals.append(why)
            if self.answer:
                self.warn(f"Left out: {why}")
            else:
                self.answer = f"Not analysed: {why}"

    def say(self, text: str) -> None:
        if text:
            self.parts.append(markup.element("p", text))

    def warn(self, *texts: str) -> None:
        self.parts += [markup.element("p", text, "warning") for text in texts]

    def facts(self, values: Mapping[str, str]) -> None:
        self.parts.append(markup.facts(values))

    def bullets(self, heading: str, lines: Iterable[str]) -> None:
        if heading in _FOLDED_LISTS:
            self.parts.append(markup.folded(heading, markup.bullets(lines)))
        else:
            self.parts.append(markup.element("h3", heading) + markup.bullets(lines))

    def chart(self, figure: go.Figure, caption: str) -> None:
        self.parts.append(markup.chart(figure, caption))

    def tree(self, tree: Tree, decor: Decor, caption: str, chosen: int | None = None) -> None:
        if self.with_clades and tree is self.subject:
            decor = self.with_clades(decor)
        self.parts.append(
            drawn_tree(tree, decor, caption, most_tips=_MOST_TIPS_WHOLE, chosen=chosen)
        )

    def table(
        self, name: str, rows: pd.DataFrame, caption: str, *, names: NameColumns | None = None
    ) -> None:
        """Show a table's first rows, and keep all of it for saving."""
        self.tables[name] = for_saving(rows, self.subject, names or {})
        self.show(rows, caption, names=names)

    def show(
        self,
        rows: pd.DataFrame,
        caption: str,
        *,
        most: int = TABLE_ROWS,
        names: NameColumns | None = None,
    ) -> None:
        if len(rows) > most:
            caption += f" The first {most:,} of {len(rows):,} rows."
        shown = first_rows(rows, most, self.subject, names or {})
        if len(shown) > _MOST_ROWS_SHOWN or len(shown.columns) > _MOST_COLUMNS_SHOWN:
            self.parts.append(markup.folded(caption, markup.table(shown)))
        else:
            self.parts.append(markup.table(shown, caption))
