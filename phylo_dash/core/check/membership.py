"""Which group each tip is in: its genus, or what a mapping says."""

import re
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from phylo_dash.arrays import Ints
from phylo_dash.errors import PhyloDashError
from phylo_dash.tree import Tree
from phylo_dash.tree.binomials import binomial_genus, likely_genus
from phylo_dash.tree.display import plain_name
from phylo_dash.tree.names import NameIndex
from phylo_dash.words import first_few

NO_GROUP = -1
#: So many names, evenly spread, are enough to tell whether most are binomials.
_NAMES_TRIED = 300
_GENUS_RANK = re.compile(r"(?<![^\W_])g__")


@dataclass(frozen=True, eq=False)
class Membership:
    groups: pd.Index
    #: By tip, its place in `groups`, or `NO_GROUP`.
    of_tip: Ints

    @classmethod
    def of(cls, by_tip: list[Hashable]) -> "Membership":
        """From each tip's group. None, NaN and "" stand for no group."""
        values = pd.Series(by_tip, dtype=object)
        places, groups = pd.factorize(values.mask(values == ""))
        return cls(pd.Index(groups, name="group"), places)


def has_binomials(tree: Tree) -> bool:
    """Whether at least half of the tips are named as a genus and a species, in any case."""
    names = tree.tip_names
    if len(names) > _NAMES_TRIED:
        names = tuple(sorted(names)[:: len(names) // _NAMES_TRIED])
    return 2 * sum(map(_is_binomial, names)) >= len(names)


def _is_binomial(written: str) -> bool:
    name = _species_name(written)
    if binomial_genus(name):
        return True
    # HOMO_SAPIENS is one, but the accession RS_GCF_002286985 is not.
    return name.replace(" ", "").isalpha() and bool(binomial_genus(name.capitalize()))


def _species_name(written: str) -> str:
    """The `plain_name`; of a whole lineage, as GTDB and Greengenes write it, from the genus on."""
    if "g__" not in written or not _GENUS_RANK.search(written):
        return plain_name(written)
    genus, _, species = map(plain_name, _GENUS_RANK.split(written)[-1].partition(";"))
    return species if species.startswith(genus) else f"{genus} {species}".strip()


def genera(tree: Tree) -> Membership:
    """Groups the tips by the genus in their names."""
    return Membership.of([likely_genus(_species_name(name)) for name in tree.tip_names])


def given_groups(tree: Tree, groups: Mapping[str, Any] | pd.Series) -> Membership:
    """From a mapping of tip names to groups. Names match as they do in a table of traits."""
    if not isinstance(groups, Mapping | pd.Series):
        raise PhyloDashError(
            "The groups must be a mapping or a Series from tip names to groups, not "
            f"{type(groups).__name__}."
        )
    by_name: dict[str, Any] = {}
    for name, group in groups.items():
        if not isinstance(group, Hashable):
            raise PhyloDashError(
                f"The groups must map each tip's name to one group, but “{name}” has {group!r:.60}."
            )
        if pd.isna(group) is not True and by_name.setdefault(str(name), group) != group:
            raise PhyloDashError(
                f"“{name}” is in two groups: “{by_name[str(name)]}” and “{group}”."
            )
    by_tip = [by_name.get(name) for name in tree.tip_names]
    if others := by_name.keys() - tree.tip_names:
        index = NameIndex(tree.tip_names)
        for name in sorted(others):
            for tip in index.find(name):
                if by_tip[tip] is None:
                    by_tip[tip] = by_name[name]
    if all(group is None for group in by_tip):
        raise PhyloDashError(
            f"No tip has a group. The tips are {first_few(tree.tip_names)}; the groups are given "
            f"for {first_few(list(by_name)) or 'nothing'}."
        )
    return Membership.of(by_tip)
