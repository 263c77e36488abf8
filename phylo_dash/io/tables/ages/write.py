"""The table of entries that the page edits and saves, and dated trees for FigTree."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from phylo_dash.checked import checked
from phylo_dash.core.dating.posterior import Dating
from phylo_dash.core.edge_lengths.agreement import own_ages
from phylo_dash.core.timing.file_dates import FileDates
from phylo_dash.io.tables.ages.clades import join_names, split_names
from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.io.trees.write import write_nexus
from phylo_dash.known_ages.entries import AgeEntry

#: The headings that every saved table has, in the order of `AgeEntry`'s fields.
HEADINGS = ("Label or first tip", "Second tip", "Age", "Minimum", "Maximum", "Use")
MORE_TIPS, STEM = "More tips", "Stem"
_TYPES = dict(
    zip((*HEADINGS, MORE_TIPS, STEM), [str, str, float, float, float, bool, str, bool], strict=True)
)


def entries_table(entries: Sequence[AgeEntry]) -> pd.DataFrame:
    """The entries under `HEADINGS`, then "More tips" and "Stem" if any entry needs them."""
    rows = [
        (e.name, e.second_tip, e.age, e.minimum, e.maximum, e.use, join_names(e.more_tips), e.stem)
        for e in entries
    ]
    table = pd.DataFrame(rows, columns=list(_TYPES)).astype(_TYPES)
    return table.drop(columns=[name for name in (MORE_TIPS, STEM) if not any(table[name])])


def table_entries(table: pd.DataFrame) -> tuple[AgeEntry, ...]:
    """The entries of an edited `entries_table`, less its empty rows."""
    table, entries = table.reindex(columns=list(_TYPES)).astype(object), []
    for name, second, age, low, high, use, more, stem in table.where(table.notna(), None).values:
        entry = AgeEntry((name or "").strip(), (second or "").strip(), age, low, high)
        entry = replace(entry, more_tips=split_names(more or ""))
        if entry != AgeEntry(""):
            entries.append(replace(entry, use=use is None or bool(use), stem=bool(stem)))
    return tuple(entries)


def write_ages(entries: Sequence[AgeEntry]) -> bytes:
    """The entries as CSV that `read_age_entries` reads back."""
    return write_csv(entries_table(entries))


@checked
def write_dated_nexus(dating: Dating | FileDates, *, unit: str = "") -> str:
    """A dated tree as NEXUS, which FigTree, ape, DendroPy and Bio.Phylo read. Linear.

    Parameters
    ----------
    dating
        From `date_posterior` or `Timing.dates`.
    unit
        Such as "Ma"; it is named in a comment.

    Returns
    -------
    str
        Every node is annotated with its mean age, `height`, and every split with its 95% interval,
        `height_95%_interval`: in FigTree, choose that under Node Bars. A sample's summary also has
        each clade's `posterior`.

    Examples
    --------
    >>> from phylo_dash import date_posterior, read_tree
    >>> "height=10.0" in write_dated_nexus(date_posterior(read_tree(b"((a,b),c);"), {0: 10}))
    True
    """
    tree, table = dating.tree, dating.table
    tips = np.full(tree.num_tips, np.nan)
    # Level tips are at 0, whatever the rounding of the sums that lead to them.
    tip_ages = np.zeros(tree.num_tips) if tree.is_ultrametric else own_ages(tree)[-tree.num_tips :]
    annotations = {
        "height": np.concatenate([table["age"], tip_ages]),
        "height_95%_interval": np.vstack(
            [table[["lower", "upper"]], np.column_stack([tips, tips])]
        ),
    }
    if isinstance(dating, FileDates) and dating.ranks.draws > 1:
        annotations["posterior"] = np.concatenate([dating.frequency, tips])
    text = write_nexus(replace(tree, age_intervals=None), annotations=annotations)
    comment = f"\n[Ages are in {re.sub(r'[][;]', '', unit)}.]" if unit else ""
    return text.replace("#NEXUS", f"#NEXUS{comment}", 1)
