"""Tip names that are repeated, or so alike that they may be one name spelled two ways."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from phylo_dash import progress
from phylo_dash.arrays import Ints
from phylo_dash.checked import checked
from phylo_dash.core.check.spans import common_ancestors
from phylo_dash.tree import Tree
from phylo_dash.tree.names import name_key, taxon_key

#: How two names differ, from the surest sign of a repeat to the least sure.
KINDS = REPEATED, PUNCTUATION, ENDING, LETTER = (
    "repeated",
    "case or punctuation",
    "Latin ending",
    "one letter",
)
#: In a shorter name, or a shorter word, one letter is no sign of a slip: sp. A and sp. B.
_SHORTEST_NAME, _SHORTEST_WORD = 6, 4
#: Longer names are descriptions, and are not searched for slips.
_LONGEST_NAME = 200
#: A space, hyphen or full stop, unless it stands between digits: 1.23 is not 12.3.
_PUNCTUATION = re.compile(r"[ .-](?:(?!\d)|(?<!\d.))")
#: The endings of a species' name, which change with the gender of its genus or its eponym.
_ENDINGS = frozenset(["us", "um", "is", "ae", "ii", "a", "e", "i"])
_SHORTEST_STEM = 3
#: Names one letter apart are taken for two species if more branches than this lie between them.
_MOST_BRANCHES = 8
#: Joins all names into one text, which is far quicker to work on than each name by itself.
_BETWEEN = "\0"

_Hashes = NDArray[np.uint64]


@checked
def similar_names(tree: Tree) -> pd.DataFrame:
    """Pairs of tips that have the same name, or nearly.

    No two names are ever compared: the cost is linear in their total length.

    Parameters
    ----------
    tree
        Names that differ in a digit, and series of three or more that differ in one place, are
        taken to be meant so.

    Returns
    -------
    DataFrame
        A row for each pair: the nodes `tip` and `other`, their `name` and `other_name`, the
        `vertex` at which they meet, and the `kind` of difference:

        repeated              none; each later copy of a name is paired with the first
        case or punctuation   also Open Tree's identifiers
        Latin ending          Aus albus and Aus alba; Aus smithi and Aus smithii
        one letter            added, changed, or swapped with the next, in a word of four or more

        `branches` counts those between the two tips. `likely_same` is false, and the pair comes
        last, if the names differ in one letter and either lie more than 8 branches apart, or differ
        as real names do: in the first letter of the species, or as macro- and micro-.

    Examples
    --------
    >>> from phylo_dash import read_tree
    >>> tree = read_tree(b"((Macaca_mulatta,Macacca_mulatta),(strain1,strain2));")
    >>> similar_names(tree)[["name", "other_name", "kind"]].values.tolist()
    [['Macaca_mulatta', 'Macacca_mulatta', 'one letter']]
    """
    names = tree.tip_names
    pairs = [(KINDS.index(kind), one, other) for kind, one, other in _similar_pairs(names)]
    pairs.sort(key=lambda pair: (pair[0], names[pair[1]], names[pair[2]]))
    kind, tip, twin = np.array(pairs, dtype=np.int64).reshape(-1, 3).T
    vertex = common_ancestors(tree, np.minimum(tip, twin), np.maximum(tip, twin))
    nodes = tree.num_interior + tip, tree.num_interior + twin
    branches = tree.depth[nodes[0]] + tree.depth[nodes[1]] - 2 * tree.depth[vertex]
    likely = [
        KINDS[how] != LETTER or _likely_same(names[one], names[other], apart)
        for (how, one, other), apart in zip(pairs, branches.tolist(), strict=True)
    ]
    table = pd.DataFrame(
        {
            "tip": nodes[0],
            "other": nodes[1],
            "name": [names[each] for each in tip.tolist()],
            "other_name": [names[each] for each in twin.tolist()],
            "vertex": vertex,
            "kind": np.array(KINDS)[kind],
            "branches": branches,
            "likely_same": np.array(likely, dtype=bool),
        }
    )
    return table.iloc[np.lexsort((branches, kind, ~table.likely_same))].reset_index(drop=True)


def _likely_same(one: str, other: str, branches: int) -> bool:
    """Whether two names that differ in one letter are more likely one taxon than two."""
    one, other = taxon_key(one), taxon_key(other)
    if one.isascii() != other.isascii():
        # An accent, or a letter of another alphabet, never tells two Latin names apart.
        return True
    initials = [[word[0] for word in name.split()[1:]] for name in (one, other)]
    are_opposites = one.replace("macr", "micr") == other.replace("macr", "micr")
    return branches <= _MOST_BRANCHES and initials[0] == initials[1] and not are_opposites


def _similar_pairs(names: Sequence[str]) -> list[tuple[str, int, int]]:
    """Each pair's kind and its two places, the name that is first in the alphabet first.

    The kinds are tried in turn. Of names that prove alike, only the first goes on to the next.
    """
    text = name_key(_BETWEEN.join([name.replace(_BETWEEN, "") for name in names]))
    keys = [taxon_key(key) if " ott" in key else key.strip() for key in text.split(_BETWEEN)]
    progress.report(0.3)
    forms = {
        REPEATED: names,
        PUNCTUATION: _PUNCTUATION.sub("", _BETWEEN.join(keys)).split(_BETWEEN),
        ENDING: list(map(_without_ending, keys)),
    }
    pairs, left = [], list(range(len(names)))
    for kind, form in forms.items():
        paired = set()
        for places in _equal_sets(form, left):
            first, *others = sorted(places, key=names.__getitem__)
            pairs += [(kind, first, other) for other in others]
            paired.update(others)
        left = [place for place in left if place not in paired]
    spellings = [keys[place] for place in left]
    with progress.stage(0.6, 1):
        for one, other in one_letter_apart(spellings):
            if _looks_like_a_slip(spellings[one], spellings[other]):
                first, second = sorted((left[one], left[other]), key=names.__getitem__)
                pairs.append((LETTER, first, second))
    return pairs


def _equal_sets(texts: Sequence[str], places: list[int]) -> list[list[int]]:
    """The sets of two or more of the places that hold the same text, unless it is empty."""
    first: dict[str, int] = {}
    later = defaultdict(list)
    for place in places:
        text = texts[place]
        if text and first.setdefault(text, place) != place:
            later[text].append(place)
    return [[first[text], *rest] for text, rest in later.items()]


def _without_ending(key: str) -> str:
    """The key with its last word's Latin ending cut off; empty if it has none."""
    cut = 2 if key[-2:] in _ENDINGS else 1 if key[-1:] in _ENDINGS else 0
    return key[:-cut] if cut and 0 < key.rfind(" ") < len(key) - cut - _SHORTEST_STEM else ""


def _looks_like_a_slip(one: str, other: str) -> bool:
    """Whether the words in which two names differ are words, and not codes."""
    words = set(one.split()) ^ set(other.split())
    is_long = max(map(len, words), default=0) >= _SHORTEST_WORD
    return is_long and all(word.replace("-", "").isalpha() for word in words)


def one_letter_apart(names: Sequence[str]) -> set[tuple[int, int]]:
    """The places of distinct names that one added, changed or swapped letter turns into another.

    A name's hash is the sum of its characters, each times a random weight for its position. The
    hash of the name after any one edit follows from running sums, so all edits of all names of one
    length are a few array operations, and each is looked up among the hashes of the names.
    """
    by_length = defaultdict(list)
    for place, name in enumerate(names):
        if _SHORTEST_NAME <= len(name) <= _LONGEST_NAME:
            by_length[len(name)].append(place)
    all_weights = np.random.default_rng(0).integers(2**64, size=_LONGEST_NAME, dtype=np.uint64)
    pairs: set[tuple[int, int]] = set()
    hashes: dict[int, tuple[_Hashes, Ints]] = {}
    for done, length in enumerate(sorted(by_length)):
        progress.report(done / len(by_length))
        places, weights = np.array(by_length[length]), all_weights[:length]
        text = np.array([names[place] for place in by_length[length]])
        characters = text.view(np.uint32).reshape(-1, length)
        is_letter = characters >= ord("a")
        terms = characters * weights
        whole = terms.sum(axis=1, keepdims=True)
        order = np.argsort(whole.ravel())
        hashes[length] = whole.ravel()[order], places[order]
        owner = np.broadcast_to(places[:, None], terms.shape)

        # Changed: two names, and no third, are equal once the same position is blanked.
        blanked = (whole - terms)[is_letter]
        in_order = np.sort(blanked)
        repeats, more = np.unique(in_order[1:][in_order[1:] == in_order[:-1]], return_counts=True)
        rows, pair = _matches(blanked, repeats[more == 1])
        found = [owner[is_letter][rows[np.argsort(pair)]].reshape(-1, 2)]

        # Swapped: two neighbouring letters trade weights.
        steps = np.diff(characters.astype(np.uint64), axis=1)
        can_swap = is_letter[:, 1:] & is_letter[:, :-1] & (steps != 0)
        swapped = (whole - steps * np.diff(weights))[can_swap]
        found.append(_looked_up(swapped, owner[:, 1:][can_swap], hashes[length]))

        # Added: without it, the characters after it each take the weight of the position before.
        if length - 1 in hashes:
            moved = np.zeros_like(terms)
            moved[:, :-1] = characters[:, 1:] * weights[:-1]
            dropped = np.cumsum(terms - moved, axis=1) - terms + moved
            dropped += moved.sum(axis=1, keepdims=True)
            found.append(_looked_up(dropped[is_letter], owner[is_letter], hashes[length - 1]))
        pairs.update(map(tuple, np.sort(np.vstack(found), axis=1).tolist()))
    return pairs


def _looked_up(edited: _Hashes, owners: Ints, names: tuple[_Hashes, Ints]) -> Ints:
    """Pairs of an edited hash's owner and the place of the name that has that hash, if one has."""
    hashes, places = names
    rows, found = _matches(edited, hashes)
    return np.column_stack([owners[rows], places[found]])


def _matches(wanted: _Hashes, known: _Hashes) -> tuple[Ints, Ints]:
    """The places in `wanted`, and in the sorted `known`, of the hashes that are in both."""
    # Nearly all are absent, and a table of the leading bits rules most out without a search.
    bits = len(known).bit_length() + 5
    seen = np.zeros(1 << bits, dtype=bool)
    seen[known >> np.uint64(64 - bits)] = True
    rows = np.flatnonzero(seen[wanted >> np.uint64(64 - bits)])
    places = np.minimum(np.searchsorted(known, wanted[rows]), len(known) - 1)
    equal = known[places] == wanted[rows]
    return rows[equal], places[equal]
