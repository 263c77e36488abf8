"""One Newick tree: `repair` checks its text, Bio.Phylo reads it, and the rest is put back here."""

import re
from collections.abc import Callable

import numpy as np

from phylo_dash import progress
from phylo_dash.io import limits
from phylo_dash.io.trees.biopython import parsed_by_biopython
from phylo_dash.io.trees.hybrids import has_hybrids, hybrid_tag_in
from phylo_dash.io.trees.marks import without_marks
from phylo_dash.io.trees.nesting import parsed_without_objects
from phylo_dash.io.trees.nodes import Contents, Nodes
from phylo_dash.io.trees.repair import Repair
from phylo_dash.io.trees.syntax import FILLER, QUOTE_MARKS, error_at, run_until, skip_filler
from phylo_dash.words import first_few

#: Bio.Phylo makes an object of every node, and cannot report progress or be stopped. So it gets no
#: tree with more commas and opening brackets than this, which is 100,000 tips if binary.
MOST_BIOPYTHON_NODES = 200_000

_NO_COMMA = re.compile(rf"{run_until('(,')}[(\s]*+{run_until('(,')}")
_ROOTING = re.compile(r"\[\s*&\s*([RU])\s*\]", re.I)
_WEIGHT = re.compile(r"\[\s*&W\s++(?!1(?:\.0*)?\s*\]|1/)", re.I)
_QUOTED_NUMBER = re.compile(rf"\){FILLER}[{QUOTE_MARKS}]\d++[{QUOTE_MARKS}]")
_DECIMAL_COMMA = re.compile(
    r"""
    : \s*+ -?[0-9]++                      # the whole part, which is read as the length
    , [0-9]++ (?:[eE][-+]?[0-9]++)?       # the fraction, which is read as the next tip
    (?= \s*+ [,)\[] )
    """,
    re.VERBOSE,
)


def add_newick(
    contents: Contents, text: str, start: int, end: int, parse: Callable[[], Nodes]
) -> None:
    """Add the tree in `text[start:end]`, unless it is a network or has one tip."""
    if text.find("#", start, end) >= 0 and (tag := hybrid_tag_in(text[start:end])):
        contents.networks.append(has_hybrids(tag))
    elif (
        text.startswith(";", end)
        and _NO_COMMA.fullmatch(text, start, end)
        and text.count("(", start, end) == text.count(")", start, end)
    ):
        contents.lone_tips += 1
    else:
        contents.trees.append(parse)
        contents.last_is_open = not text.startswith(";", end)


def parse_newick(text: str, start: int, end: int, *, heading: str = "") -> Nodes:
    """The nodes of the tree in `text[start:end]`, which leaves out the semicolon.

    [&R] or [&U] may stand at its start, or in the `heading` that came before it.
    """
    _refuse_huge(text, start, end)
    repair = Repair(text, start, end)
    with progress.stage(0, 0.3):
        newick = repair.plain_newick()
    is_huge = newick.count(",") + newick.count("(") > MOST_BIOPYTHON_NODES
    with progress.stage(0.3, 1):
        nodes = (parsed_without_objects if is_huge else parsed_by_biopython)(newick).nodes()
    if nodes.is_tip.count(True) < 2:
        raise error_at(text, skip_filler(text, start, end), "A tree needs two tips or more")
    _refuse_decimal_commas(nodes, text, start, end)
    quoted = repair.put_back(nodes)
    if any(text.find(sign, start, end) >= 0 for sign in "#${"):
        _strip_marks(nodes, quoted)
    # Whatever its quotes were, a name is now in single ones.
    nodes.quoted_numbers = "'" in newick and bool(_QUOTED_NUMBER.search(text, start, end))
    heading += text[start : skip_filler(text, start, end)]
    if rooting := _ROOTING.search(heading):
        nodes.rooted = rooting[1] in "Rr"
    if _WEIGHT.search(heading):
        nodes.notes.append("The file gives its trees weights; here every tree counts once.")
    return nodes


def _strip_marks(nodes: Nodes, quoted: set[int]) -> None:
    if left := without_marks(nodes.names, nodes.is_tip, quoted):
        marked = first_few(list(dict.fromkeys(f"“{nodes.names[node]}”" for node in left)))
        nodes.notes.append(
            f"PAML's or HyPhy's branch marks were taken off the names: {marked}. "
            "Put a name in quotes to keep it whole."
        )
        for node, name in left.items():
            nodes.names[node] = name


def _refuse_huge(text: str, start: int, end: int) -> None:
    """Count the nodes without reading them, where no quote or comment can hide a comma."""
    start = text.find("(", start, end)
    if end - start > limits.MAX_TIPS and not any(
        text.find(mark, start, end) >= 0 for mark in "[" + QUOTE_MARKS
    ):
        tips = text.count(",", start, end) + 1
        limits.check_tree_size(nodes=tips + text.count("(", start, end), tips=tips)


def _refuse_decimal_commas(nodes: Nodes, text: str, start: int, end: int) -> None:
    """(a:0,5,b:1,25) is valid Newick with tips called 5 and 25, but is never meant so."""
    lengths = nodes.length[1:]
    missing = np.count_nonzero(np.isnan(lengths))
    if missing < 2 or (lengths % 1 > 0).any():
        return
    places = [found.start() for found in _DECIMAL_COMMA.finditer(text, start, end)]
    if len(places) >= missing:
        problem = "The lengths seem to have decimal commas; Newick needs decimal points"
        raise error_at(text, places[0] + 1, problem)
