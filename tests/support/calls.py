"""A good call of every public function, made from the names of its parameters."""

import inspect
from functools import cache

import phylo_dash

NEWICK = "(((a:1,b:1)90:1,(c:1.5,d:1.5)80:0.5)70:1,((e:1,f:1)60:1.5,g:2.5)50:0.5);"
FUNCTIONS = [name for name in phylo_dash.__all__ if inspect.isfunction(getattr(phylo_dash, name))]


@cache
def _by_parameter():
    tree = phylo_dash.read_tree(NEWICK)
    traits, ages = dict(zip("abcdefg", "xxyxyyx", strict=True)), {0: 10, 1: 5, 4: 6}
    return {
        **dict.fromkeys(["tree", "tree_or_trees", "dated", "other"], tree),
        "trees": [tree, tree],
        "sources": [tree, tree],
        "source": NEWICK.encode(),
        **dict.fromkeys(["vertex", "node", "u"], 1),
        "v": 4,
        "vertices": [1, 4],
        "tips": ["a", "b"],
        "other_tips": ["e", "f"],
        "n": 6,
        "sizes": [6],
        "count": 2,
        "most_bins": 4,
        "draws": 19,
        "power": 0.9,
        "beta": 0.0,
        "threshold": 1.5,
        "key": "thesis",
        "name": "Mine",
        "reading": tree.reading,
        "ages": ages,
        "traits": traits,
        "table": {"diet": traits},
        "values": {"a": 1.0, "b": 2.0},
        "groups": {"X": ["x"], "Y": ["y"]},
        "clades": {1: "x", 4: "y"},
        "ratio": phylo_dash.likelihood_ratio(tree),
        "result": phylo_dash.state_edge_lengths(tree, traits, {"x": 0.3, "y": 0.3}),
        "dating": phylo_dash.date_posterior(tree, ages, model="yule"),
        "growths": [phylo_dash.grow_tree(6, model="uniform")],
    }


TABLE = b"name,diet\na,x\nb,y\nc,x\n"
SPECIAL = {
    "collapse_edges": {"length_below": 0.6},
    "date_posterior": {"model": "yule"},
    "date_tree": {"model": "yule"},
    "leave_one_out": {"model": "yule"},
    "recover_ages": {"model": "yule"},
    "read_ages": {"source": b"tip1,tip2,age\na,g,3\n"},
    "read_project": {"source": "tests/data/project-1.phylodash"},
    "read_trait_table": {"source": TABLE},
    "read_traits": {"source": TABLE},
}


def good_arguments(name):
    parameters = inspect.signature(getattr(phylo_dash, name)).parameters
    needed = [
        key
        for key, found in parameters.items()
        if key == "draws" or (found.default is found.empty and found.kind != found.VAR_KEYWORD)
    ]
    return {key: _by_parameter()[key] for key in needed} | SPECIAL.get(name, {})


def call(name, /, **changes):
    """The result of the good call with `changes`; of an iterator, its first item."""
    result = getattr(phylo_dash, name)(**good_arguments(name) | changes)
    return next(result, None) if hasattr(result, "__next__") else result
