"""The example trees that come with phylo-dash, each with its source."""

from dataclasses import dataclass
from importlib.resources import files

from phylo_dash.checked import checked
from phylo_dash.errors import PhyloDashError
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree import Tree


@dataclass(frozen=True)
class Example:
    """A tree file in this folder, and perhaps a table of traits or other trees."""

    title: str
    #: Citation and licence, in plain text.
    source: str
    tree_file: str
    traits_file: str | None = None
    other_trees_file: str | None = None
    #: False where the lengths are times in a unit of their own.
    is_in_ma: bool = True

    def data(self) -> bytes:
        """The tree, as Newick."""
        return (files(__name__) / self.tree_file).read_bytes()

    def traits(self) -> bytes | None:
        """The tips' traits as CSV, where the example has them."""
        return _content(self.traits_file)

    def other_trees(self) -> bytes | None:
        """Other estimates of the tree as Newick, where the example has them."""
        return _content(self.other_trees_file)


def _content(name: str | None) -> bytes | None:
    return (files(__name__) / name).read_bytes() if name else None


_SUPERTREE_SOURCE = (
    "Vos and Mooers (2006), A new dated supertree of the Primates, in Vos's thesis Inferring Large "
    "Phylogenies, Simon Fraser University; its splits are numbered as in Gernhard (2006). From "
    "primates.xml of the R package RNeXML 2.4.11; licence BSD-3-Clause."
)
#: The example that the dashboard opens on.
DEFAULT_EXAMPLE = "primate-supertree"
EXAMPLES: dict[str, Example] = {
    DEFAULT_EXAMPLE: Example("Primate supertree", _SUPERTREE_SOURCE, "primate-supertree.nwk"),
    "primate-supertree-dated": Example(
        "Primate supertree, with its dates", _SUPERTREE_SOURCE, "primate-supertree-dated.nwk"
    ),
    "primates": Example(
        "Primate genera (illustrative)",
        "Illustrative, not a published estimate: written for phylo-dash from the accepted "
        "classification, with some disputed branchings left as polytomies.",
        "primates.nwk",
    ),
    "thesis": Example(
        "The thesis's worked example",
        "The 9-tip tree that illustrates RankCount in Gernhard (2006), Stochastic Models for "
        "Speciation Events in Phylogenetic Trees, chapter 4.",
        "thesis.nwk",
    ),
    "bird-families": Example(
        "Bird families",
        "Sibley and Ahlquist (1990), Phylogeny and Classification of Birds, Yale University "
        "Press. Data set bird.families of the R package ape 5.7; licence GPL-2 or GPL-3.",
        "bird-families.nwk",
        is_in_ma=False,
    ),
    "bats": Example(
        "Bat supertree",
        "Jones, Purvis, MacLarnon, Bininda-Emonds and Simmons (2002), Biological Reviews 77: "
        "223–259. Data set chiroptera of the R package ape 5.7; licence GPL-2 or GPL-3.",
        "bats.nwk",
    ),
    "sunfish": Example(
        "Sunfishes, with feeding mode",
        "Revell and Collar (2009), Evolution 63: 1090–1100. Data sets sunfish.tree and "
        "sunfish.data of the R package phytools 1.5-1; licence GPL-2 or later.",
        "sunfish.nwk",
        "sunfish.csv",
        is_in_ma=False,
    ),
    "mammals": Example(
        "Mammals, a maximum-likelihood tree",
        "Made for phylo-dash with IQ-TREE 2.0.7 (Minh et al. 2020) and rooted on the platypus: an "
        "illustration, not a published estimate. Its RNA alignment, from the Allan Wilson Centre, "
        "is data set Laurasiatherian of the R package phangorn 2.11.1; licence GPL-2 or later.",
        "mammals.nwk",
        other_trees_file="mammals-bootstraps.nwk",
    ),
}


@checked
def load_example(key: str) -> Tree:
    """An example tree. It is read afresh on each call, in milliseconds.

    Parameters
    ----------
    key
        `EXAMPLES` has the keys, each with its source and licence.

    Returns
    -------
    Tree
        The example called `key`.

    Examples
    --------
    >>> load_example("thesis").num_tips
    9
    """
    if key not in EXAMPLES:
        raise PhyloDashError(f"No example is called “{key}”; there are {', '.join(EXAMPLES)}.")
    return read_tree(EXAMPLES[key].data())
