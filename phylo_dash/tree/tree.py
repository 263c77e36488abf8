"""The immutable rooted tree, held as flat arrays."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from reprlib import repr as brief
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from phylo_dash.arrays import Floats, Ints
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree.lookup import is_index, listed

if TYPE_CHECKING:
    from phylo_dash.tree.resolver import Resolver

#: Tips whose depths differ by less than this share of the height count as level.
ULTRAMETRIC_TOLERANCE = 1e-3


def _frozen(values: ArrayLike, dtype: type = np.int64) -> NDArray:
    array: NDArray = np.array(values, dtype=dtype)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """A rooted tree in which every interior vertex has two children or more.

    *Nodes* 0 to N−1 are the interior *vertices* in preorder, so 0 is the root, a parent comes
    before its children, and the clade of v is the vertices v to v + interior_below[v] − 1. Nodes N
    to N+n−1 are the tips from first to last. An edge is known by the node below it.

    By node, `parent` is the node above (−1 at the root) and `length` the edge's length. By vertex,
    `labels` are as the file wrote them, `clade_names` and `support` are what they mean, `comments`
    hold the annotations, and `age_intervals` any youngest and oldest age. An unknown number is NaN.
    `tip_names` are in order, and `aliases` maps the names of suppressed one-child vertices to
    nodes. `name`, `rooted` (None if not stated), `reading` (see `with_support`) and `notes` concern
    the whole tree. After an edit, `tip_origins` has each tip's place in the tree as it was read.

    Trees come from `read_tree` or `build_tree`. They compare and hash by identity, and draw
    themselves in a notebook. Wherever a method or function takes a vertex or a node, a `str` is its
    label or name; `vertex_table` lists the vertices. The derived arrays and the index of names take
    linear time when first used, and are kept. A method then takes at most the time to walk to the
    root or to list its result, unless it says otherwise.

    >>> from phylo_dash import read_tree
    >>> tree = read_tree("((Homo,Pan)Hominini,Gorilla);")
    >>> tree.mrca("Homo", "Pan"), tree.clade_tips("Hominini")
    (1, ('Homo', 'Pan'))
    """

    #: By node; −1 at the root.
    parent: Ints
    #: By node, the length of the edge above it; NaN where unknown.
    length: Floats
    tip_names: tuple[str, ...]
    #: By vertex, the label as the file wrote it, or "".
    labels: tuple[str, ...]
    #: By vertex, what to call it: its label, less any support value.
    clade_names: tuple[str, ...]
    #: By vertex; NaN where unknown.
    support: Floats
    #: The node below each suppressed one-child vertex that had a name.
    aliases: Mapping[str, int] = field(default_factory=dict)
    #: What reading changed or doubts.
    notes: tuple[str, ...] = ()
    #: True or False where the file or the user said so.
    rooted: bool | None = None
    name: str = ""
    #: By vertex, the youngest and oldest age that the file allows; NaN or None where it gives none.
    age_intervals: Floats | None = None
    #: By vertex, the comments that the file put there, such as "[&posterior=0.9]"; or empty.
    comments: tuple[str, ...] = ()
    #: Where `support` comes from: a key of `support_readings`, or "" if nothing could be support.
    reading: str = ""
    #: After an edit, by tip, its place among the tips of the tree as it was read.
    tip_origins: Ints | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "parent", _frozen(self.parent))
        object.__setattr__(self, "length", _frozen(self.length, np.float64))
        object.__setattr__(self, "support", _frozen(self.support, np.float64))
        if self.age_intervals is not None:
            object.__setattr__(self, "age_intervals", _frozen(self.age_intervals, np.float64))

    def __repr__(self) -> str:
        return f"<Tree: {self.num_tips} tips, {self.num_interior} interior vertices>"

    @property
    def num_tips(self) -> int:
        """The number of tips, n."""
        return len(self.tip_names)

    @property
    def num_interior(self) -> int:
        """The number of interior vertices, N."""
        return len(self.labels)

    @property
    def num_nodes(self) -> int:
        """The number of tips and interior vertices together."""
        return len(self.parent)

    @cached_property
    def num_children(self) -> Ints:
        """By vertex, how many children it has."""
        return _frozen(np.bincount(self.parent[1:], minlength=self.num_interior))

    @cached_property
    def interior_below(self) -> Ints:
        """By vertex, the thesis's λ: the interior vertices at or below it."""
        sizes = [1] * self.num_interior
        parent = self.parent[: self.num_interior].tolist()
        for vertex in range(self.num_interior - 1, 0, -1):
            sizes[parent[vertex]] += sizes[vertex]
        return _frozen(sizes)

    @cached_property
    def tips_below(self) -> Ints:
        """By node, how many tips its clade has; 1 at a tip."""
        vertices = np.arange(self.num_interior)
        added = np.concatenate([[0], np.cumsum(self.num_children - 1)])
        counts = np.ones(self.num_nodes, dtype=np.int64)
        counts[vertices] += added[vertices + self.interior_below] - added[vertices]
        return _frozen(counts)

    @cached_property
    def first_tip(self) -> Ints:
        """By node, the index in `tip_names` at which its run of tips starts."""
        count = self.num_interior
        first = np.full(count, self.num_tips)
        np.minimum.at(first, self.parent[count:], np.arange(self.num_tips))
        # In preorder a vertex's first tip is the least among the vertices from it onwards.
        first = np.minimum.accumulate(first[::-1])[::-1]
        return _frozen(np.concatenate([first, np.arange(self.num_tips)]))

    @cached_property
    def depth(self) -> Ints:
        """By node, the number of edges from the root."""
        return _frozen(self.path_sums(np.ones(self.num_nodes)))

    @cached_property
    def root_distance(self) -> Floats:
        """By node, the summed lengths from the root; NaN below an edge of unknown length."""
        return _frozen(self.path_sums(self.length), np.float64)

    def path_sums(self, by_node: Floats) -> Floats:
        """By node, the sum of `by_node` on the way down, the root's own left out. Linear."""
        count, by_node = self.num_interior, self._by_node(by_node, "values")
        sums = by_node[:count].tolist()
        sums[0] = 0.0
        for vertex, above in enumerate(self.parent[1:count].tolist(), 1):
            sums[vertex] += sums[above]
        interior = np.array(sums, dtype=np.float64)
        return np.concatenate([interior, interior[self.parent[count:]] + by_node[count:]])

    @cached_property
    def child_table(self) -> tuple[Ints, Ints]:
        """`(start, nodes)`: the children of v, in order, are `nodes[start[v]:start[v + 1]]`."""
        nodes = 1 + np.lexsort((self.first_tip[1:], self.parent[1:]))
        return _frozen(np.concatenate([[0], np.cumsum(self.num_children)])), _frozen(nodes)

    @cached_property
    def preorder(self) -> Ints:
        """All nodes, tips included, each before its children."""
        return _frozen(np.argsort(self.first_tip, kind="stable"))

    @cached_property
    def polytomies(self) -> Ints:
        """The vertices with more than two children."""
        return _frozen(np.flatnonzero(self.num_children > 2))

    @property
    def is_binary(self) -> bool:
        """Whether every interior vertex has two children."""
        return self.num_interior == self.num_tips - 1

    @cached_property
    def has_lengths(self) -> bool:
        """Whether every edge has a length."""
        return bool(np.isfinite(self.length[1:]).all())

    @cached_property
    def is_ultrametric(self) -> bool:
        """Whether all tips lie at one positive distance from the root, up to rounding."""
        if not self.has_lengths:
            return False
        tips = self.root_distance[self.num_interior :]
        height = tips.max()
        return bool(height > 0 and height - tips.min() <= ULTRAMETRIC_TOLERANCE * height)

    @property
    def may_be_unrooted(self) -> bool:
        """Whether the file says so, or says nothing and the root has three children."""
        return self.rooted is False or (self.rooted is None and int(self.num_children[0]) == 3)

    def children(self, vertex: int | str) -> Ints:
        """The nodes just below `vertex`, in order."""
        vertex, (start, nodes) = self.check_vertex(vertex), self.child_table
        return nodes[start[vertex] : start[vertex + 1]]

    def is_tip(self, node: int | str) -> bool:
        """Whether `node` is a tip rather than an interior vertex."""
        return self.check_node(node) >= self.num_interior

    def contains(self, ancestor: int | str, node: int | str) -> bool:
        """Whether `node` is `ancestor` or lies below it."""
        ancestor, node = self.check_node(ancestor), self.check_node(node)
        first, size = self.first_tip, self.tips_below
        return bool(0 <= first[node] - first[ancestor] <= size[ancestor] - size[node])

    def lineage(self, node: int | str) -> list[int]:
        """The nodes from the root down to `node`, both included."""
        path = [self.check_node(node)]
        while path[-1] != 0:
            path.append(int(self.parent[path[-1]]))
        return path[::-1]

    def clade_tips(self, node: int | str) -> tuple[str, ...]:
        """The names of the tips at or below `node`."""
        node = self.check_node(node)
        first = self.first_tip[node]
        return self.tip_names[first : first + self.tips_below[node]]

    def check_vertex(self, vertex: object) -> int:
        """An interior vertex's number, from that number or from a label (any `str`)."""
        if is_index(vertex, len(self.labels)):
            return int(vertex)
        if isinstance(vertex, str):
            return self.vertex(vertex)
        raise PhyloDashError(
            f"{brief(vertex)} is not an interior vertex: give a label, or an integer from 0 to "
            f"{self.num_interior - 1}. tree.mrca(*tips) finds a vertex by its tips."
        )

    def check_vertices(self, vertices: object) -> Ints:
        """The numbers of one vertex or many, in the order given, repeats included.

        `vertices` holds numbers and labels, or is a boolean mask by vertex. A mask that is a
        pandas Series goes by its index.

        >>> from phylo_dash import read_tree
        >>> tree = read_tree("((a,b)AB,(c,d));")
        >>> tree.check_vertices(["AB", 0]), tree.check_vertices(tree.interior_below == 1)
        (array([1, 0]), array([1, 2]))
        """
        given = listed(vertices, range(self.num_interior), "interior vertex")
        return np.array([self.check_vertex(vertex) for vertex in given], dtype=np.int64)

    def check_node(self, node: object) -> int:
        """A node's number, from that number, a tip's name or a vertex's label."""
        if is_index(node, len(self.parent)):
            return int(node)
        if isinstance(node, str):
            return self._resolver.node(node)
        raise PhyloDashError(
            f"{brief(node)} is not a node: give a name, or an integer from 0 to "
            f"{self.num_nodes - 1}."
        )

    @property
    def _resolver(self) -> "Resolver":
        from phylo_dash.tree.resolver import Resolver  # which itself needs this class

        return Resolver(self)

    def tip(self, name: str) -> int:
        """The node of the tip called `name`; failing that, ignoring case, quotes and underscores.

        >>> from phylo_dash import read_tree
        >>> read_tree("(Homo_sapiens,Pan);").tip("homo sapiens")
        1
        """
        if not isinstance(name, str):
            raise PhyloDashError(f"A tip's name is a str, unlike {brief(name)}.")
        return self._resolver.tip(name)

    def vertex(self, label: str) -> int:
        """The interior vertex labelled `label`. A number is a label here, never an index.

        So does "root" find a vertex, and whatever a table or a page calls it: "vertex 76",
        "Homo + Pan", "Macaca, 15 tips". A name that fits several is refused with the choices.

        >>> from phylo_dash import read_tree
        >>> tree = read_tree("((Homo,Pan)5,Mus)4;")
        >>> tree.vertex("5"), tree.vertex("Homo + Mus")
        (1, 0)
        """
        if not isinstance(label, str | int | np.integer):
            raise PhyloDashError(f"Give one label, not {brief(label)}.")
        node = self._resolver.split(str(label)).node
        if self.is_tip(node):
            raise self._resolver.single_tip(str(label))
        return node

    def mrca(self, *tip_names: str | Iterable[str]) -> int:
        """The most recent common ancestor of the named tips; for one tip, its parent.

        Give `tip_names` one by one, or as one list, array or Series.

        >>> from phylo_dash import read_tree
        >>> read_tree("((a,b),c);").mrca(["a", "b"])
        1
        """
        names = [name for given in tip_names for name in listed(given, self.tip_names, "tip")]
        if not names:
            raise PhyloDashError("Name at least one tip to find a common ancestor.")
        tips = [self.tip(name) for name in names]
        return self.common_ancestor(min(tips), max(tips))

    def common_ancestor(self, one: int | str, other: int | str) -> int:
        """The lowest interior vertex that contains both nodes."""
        one, other = self.check_node(one), self.check_node(other)
        return self._resolver.ancestor([int(self.parent[one]) if self.is_tip(one) else one, other])

    def spanning_tips(self, vertex: int | str) -> tuple[str, str]:
        """The names of two tips whose most recent common ancestor is `vertex`."""
        node = self.check_node(vertex)
        first = self.first_tip[node]
        return self.tip_names[first], self.tip_names[first + self.tips_below[node] - 1]

    def node_name(self, node: int | str) -> str:
        """A tip's name; a vertex's name, or else two tips that span it ("Homo + Pan")."""
        node = self.check_node(node)
        if node >= self.num_interior:
            return self.tip_names[node - self.num_interior] or "unnamed tip"
        name = self.clade_names[node]
        if name:
            return f"vertex {name}" if name.isdigit() else name
        return " + ".join(tip or "unnamed tip" for tip in self.spanning_tips(node))

    def describe(self, node: int | str) -> str:
        """`node_name` with the size of the clade: "Homo + Pan, 3 tips"."""
        node = self.check_node(node)
        name = self.node_name(node)
        return name if self.is_tip(node) else f"{name}, {self.tips_below[node]:,} tips"

    def vertex_table(self) -> pd.DataFrame:
        """What each interior vertex is called, to join to any table that is indexed by vertex.

        The columns are `name` (as `node_name`), `label` (as written), `first_tip` and `last_tip`
        (whose most recent common ancestor it is, in any program), `tip_count`, `parent_vertex`,
        `support`, and `ape_node`: its number once R's ape has read `write_newick(tree)`. Linear.

        >>> from phylo_dash import read_tree
        >>> read_tree("((a,b)AB,c);").vertex_table()[["name", "last_tip", "ape_node"]].to_dict()
        {'name': {0: 'a + c', 1: 'AB'}, 'last_tip': {0: 'c', 1: 'b'}, 'ape_node': {0: 4, 1: 5}}
        """
        count = self.num_interior
        first, last = zip(*map(self.spanning_tips, range(count)), strict=True)
        columns = {
            "name": [self.node_name(vertex) for vertex in range(count)],
            "label": self.labels,
            "first_tip": first,
            "last_tip": last,
            "tip_count": self.tips_below[:count],
            "parent_vertex": self.parent[:count],
            "support": self.support,
            "ape_node": self.num_tips + 1 + np.arange(count),
        }
        return pd.DataFrame(columns, index=pd.RangeIndex(count, name="vertex"))

    def with_lengths(self, length: ArrayLike) -> "Tree":
        """The same tree with another `length` for each node's edge; NaN is unknown. Linear.

        The notes and age intervals, which described the old lengths, are dropped.
        """
        return replace(self, length=self._by_node(length, "lengths"), notes=(), age_intervals=None)

    def _by_node(self, given: ArrayLike, what: str) -> Floats:
        try:
            values = np.asarray(given, dtype=np.float64)
        except (TypeError, ValueError):
            raise PhyloDashError(f"The {what} must be numbers, unlike {brief(given)}.") from None
        if values.shape != (self.num_nodes,):
            raise PhyloDashError(f"This tree needs {self.num_nodes} {what}, one for each node.")
        return values
