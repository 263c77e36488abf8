"""The works that a methods paragraph may cite."""

#: Each reference, by the way the text cites it.
_REFERENCES = {
    "Aldous 1996": "Aldous, D. (1996). Probability distributions on cladograms. In D. Aldous and "
    "R. Pemantle (eds.), Random Discrete Structures, 1–18. Springer, New York.",
    "Colless 1982": "Colless, D. H. (1982). Review of Phylogenetics: the theory and practice of "
    "phylogenetic systematics. Systematic Zoology 31: 100–104.",
    "Gernhard 2006": "Gernhard, T. (2006). Stochastic Models for Speciation Events in Phylogenetic "
    "Trees. Diploma thesis, Technische Universität München.",
    "Gernhard 2008": "Gernhard, T. (2008). The conditioned reconstructed process. Journal of "
    "Theoretical Biology 253: 769–778.",
    "McKenzie and Steel 2000": "McKenzie, A. and Steel, M. (2000). Distributions of cherries for "
    "two models of trees. Mathematical Biosciences 164: 81–92.",
    "Pybus and Harvey 2000": "Pybus, O. G. and Harvey, P. H. (2000). Testing macro-evolutionary "
    "models using incomplete molecular phylogenies. Proceedings of the Royal Society of London B "
    "267: 2267–2272.",
    "Sackin 1972": "Sackin, M. J. (1972). “Good” and “bad” phenograms. Systematic Biology 21: "
    "225–226.",
    "Slowinski and Guyer 1989": "Slowinski, J. B. and Guyer, C. (1989). Testing the stochasticity "
    "of patterns of organismal diversity: an improved null model. American Naturalist 134: "
    "907–921.",
    "Tarone 1990": "Tarone, R. E. (1990). A modified Bonferroni method for discrete data. "
    "Biometrics 46: 515–522.",
    "Yule 1925": "Yule, G. U. (1925). A mathematical theory of evolution, based on the conclusions "
    "of Dr. J. C. Willis, F.R.S. Philosophical Transactions of the Royal Society B 213: 21–87.",
}


def cited_in(methods: str) -> list[str]:
    """The references for citations such as "(Yule 1925)"."""
    return [reference for citation, reference in _REFERENCES.items() if citation in methods]
