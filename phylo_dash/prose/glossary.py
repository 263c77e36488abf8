"""The terms that the pages explain. `docs/glossary.md` has the same words."""

import re
from collections.abc import Iterator
from typing import NamedTuple


class GlossaryTerm(NamedTuple):
    name: str
    #: A regular expression for the ways in which a sentence writes it.
    written: str
    meaning: str


TERMS = (
    GlossaryTerm(
        "split",
        "[Ss]plits?",
        "A point where a lineage divides, that is, a speciation event. The thesis calls it an "
        "interior vertex. A node is a split or a tip.",
    ),
    GlossaryTerm("tip", "[Tt]ips?", "An end of the tree, usually a living species."),
    GlossaryTerm(
        "branch",
        "[Bb]ranch(?:es)?",
        "What joins a split to the node below it. The thesis calls it an edge.",
    ),
    GlossaryTerm("clade", "[Cc]lades?", "A split with all that descends from it."),
    GlossaryTerm(
        "unrooted",
        "unrooted",
        "Drawn from an arbitrary split, as IQ-TREE and RAxML write trees. Only the root, the "
        "oldest split, gives time a direction.",
    ),
    GlossaryTerm(
        "outgroup",
        "[Oo]utgroups?",
        "Tips known to lie outside the group under study. The root is on the branch to them.",
    ),
    GlossaryTerm(
        "rank function",
        "[Rr]ank functions?",
        "One whole order of the splits, in which each comes after its parent.",
    ),
    GlossaryTerm(
        "rank",
        "ranks?",
        "A split's place among all the tree's splits in order of time. The root has rank 1.",
    ),
    GlossaryTerm("shape", "shapes?", "Who is related to whom, without lengths or dates."),
    GlossaryTerm(
        "polytomy",
        "[Pp]olytom(?:y|ies)",
        "A split into three or more. It is hard if they arose at once, and soft if their order is "
        "merely unknown. A resolution is one way to replace it by splits into two.",
    ),
    GlossaryTerm(
        "level tips",
        "level tips|tips are (?:not )?level|ultrametric",
        "All tips lie equally far from the root, as in a dated tree of living species. Such a "
        "tree is called ultrametric.",
    ),
    GlossaryTerm(
        "substitutions",
        "substitutions",
        "Changes in a sequence. Branch lengths in substitutions are time multiplied by a rate "
        "that varies from branch to branch.",
    ),
    GlossaryTerm(
        "phylogram",
        "[Pp]hylograms?",
        "A tree whose branch lengths are substitutions, as IQ-TREE and RAxML write it.",
    ),
    GlossaryTerm(
        "relaxed molecular clock",
        "(?:relaxed )?molecular clock|relaxed clock",
        "A model that turns substitutions into time, and lets the rate vary among branches.",
    ),
    GlossaryTerm(
        "support",
        "[Ss]upport values?|[Ww]eak support",
        "The tree-building program's confidence in a clade, such as a bootstrap percentage.",
    ),
    GlossaryTerm(
        "known age",
        "[Kk]nown ages?",
        "An age or a range of ages that you give for a split, such as from a fossil. It is also "
        "called a calibration.",
    ),
    GlossaryTerm(
        "supertree",
        "supertrees?",
        "A large tree put together from many smaller ones, often with many polytomies.",
    ),
    GlossaryTerm(
        "Yule",
        "Yule(?! or uniform)",
        "The model in which every living lineage is as likely as any other to split next, and "
        "none dies out. Every rank function of a tree is then equally likely.",
    ),
    GlossaryTerm(
        "uniform",
        "(?<!Yule or )uniform",
        "The model in which every tree on the given tips is equally likely. Its trees are more "
        "lopsided than Yule's.",
    ),
    GlossaryTerm(
        "coalescent",
        "coalescent",
        "The model of a population's ancestry, in which lineages merge at random going back. It "
        "has Yule's shapes and orders, but other lengths.",
    ),
    GlossaryTerm(
        "empirical model",
        "[Ee]mpirical (?:model|clock)",
        "Yule's order of the splits, loosened so that its intervals hold on published trees. The "
        "empirical clock does the same for Yule's times.",
    ),
    GlossaryTerm("cherry", "[Cc]herr(?:y|ies)", "Two tips that are each other's sisters."),
    GlossaryTerm(
        "log ratio",
        "[Ll]og ratio",
        "The natural logarithm of a tree's probability under Yule over that under uniform.",
    ),
    GlossaryTerm(
        "lineages through time, γ",
        "[Ll]ineages through time|γ",
        "The number of a dated tree's branches at each age. Pybus and Harvey's γ is below 0 if "
        "the splits came earlier than at a constant rate, and above 0 if later.",
    ),
    GlossaryTerm(
        "BLADJ",
        "BLADJ",
        "A program that dates a tree by spacing the undated splits evenly between those with "
        "known ages.",
    ),
    GlossaryTerm(
        "posterior sample",
        "(?:[Pp]osterior|Bayesian) sample",
        "The many trees that a program such as BEAST or MrBayes writes, each about as often as it "
        "is probable.",
    ),
    GlossaryTerm(
        "burn-in", "[Bb]urn-in", "The first trees of a posterior sample, which are left out."
    ),
    GlossaryTerm(
        "standard error, ±",
        "[Ss]tandard errors?",
        "How far a simulated number may lie from the exact one. It says nothing of whether the "
        "model fits.",
    ),
    GlossaryTerm(
        "first estimate",
        "first estimate",
        "A quick, rougher answer for a large tree, shown while the final one is computed.",
    ),
    GlossaryTerm(
        "Ψ",
        "Ψ",
        "The thesis's expected length of the branches that begin and end in given states of a "
        "trait.",
    ),
)
_ANY_TERM = re.compile(rf"\b(?:{'|'.join(f'({term.written})' for term in TERMS)})\b")


def pieces(
    sentence: str, explained: set[GlossaryTerm]
) -> Iterator[tuple[str, GlossaryTerm | None]]:
    """The sentence in pieces, each with the term that it is, unless that is `explained` already.

    The terms found join `explained`.

    >>> [(piece, term and term.name) for piece, term in pieces("A clade of clades", set())]
    [('A ', None), ('clade', 'clade'), (' of clades', None)]
    """
    done = 0
    for found in _ANY_TERM.finditer(sentence):
        term = next(term for term, text in zip(TERMS, found.groups(), strict=True) if text)
        if term not in explained:
            explained.add(term)
            yield sentence[done : found.start()], None
            yield found[0], term
            done = found.end()
    yield sentence[done:], None
