"""Names in tables: as a biologist reads them in what is shown, and both ways in what is saved."""

from collections.abc import Mapping, Sequence

import pandas as pd

from phylo_dash.arrays import Ints
from phylo_dash.tree import Tree
from phylo_dash.tree.display import shown_name, shown_names

#: By a table's column of names, the node that each row stands for.
NameColumns = Mapping[str, Sequence[int] | Ints | pd.Index]


def first_rows(table: pd.DataFrame, most: int, tree: Tree, names: NameColumns) -> pd.DataFrame:
    """The first `most` rows for showing, with `shown_name` in the columns of `names`."""
    shown = {
        column: [shown_name(tree, node) for node in nodes[:most]] for column, nodes in names.items()
    }
    return table.head(most).assign(**shown)


def for_saving(table: pd.DataFrame, tree: Tree, names: NameColumns) -> pd.DataFrame:
    """The whole table, in which each column of `names` is followed by the names that pages show.

    >>> from phylo_dash import read_tree
    >>> tree = read_tree("((Pan_paniscus,Pan_troglodytes),Homo_sapiens);")
    >>> for_saving(pd.DataFrame({"Split": [tree.node_name(1)]}), tree, {"Split": [1]})
                                Split Shown as
    0  Pan_paniscus + Pan_troglodytes      Pan
    """
    if not names:
        return table
    saved, shown = table.copy(deep=False), shown_names(tree)
    for column, nodes in names.items():
        heading = "Shown as" if len(names) == 1 else f"{column} shown as"
        saved.insert(list(saved).index(column) + 1, heading, [shown[node] for node in nodes])
    return saved
