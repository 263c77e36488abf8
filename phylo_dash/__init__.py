"""The order, timing and rate of speciation events in phylogenetic trees.

The names in `__all__` are the public API; start with `read_tree` or `load_example`, and see
docs/api.md. Each package below imports only from those before it.

    tree        the immutable tree: building, edits, rooting, names and search
    core        the mathematics
    known_ages  ages as people state them
    io          reading and writing trees and tables
    examples    the example trees
    prose       results as sentences and tables
    charts      results as Plotly figures
    work        a visitor's tree, edits, selection and settings as one value
    analyses    the one place where each analysis of that work is called
    reproduce   the Python that repeats each page
    project     that work as a file
    report      the HTML report and the batch command
    ui          the parts of the dashboard's pages

`cli` is the `phylo-dash` command, and `moved` keeps the import paths of earlier releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from phylo_dash import moved
from phylo_dash.core.check.branches import OddLengths, WeakSupport, odd_lengths, weak_support
from phylo_dash.core.check.groups import monophyly
from phylo_dash.core.check.names import similar_names
from phylo_dash.core.check.splits import clade_resolution, lopsided_splits
from phylo_dash.core.credible_tree import most_credible_tree
from phylo_dash.core.dating.posterior import Dating, date_posterior, date_tree
from phylo_dash.core.dating.rates import Rates
from phylo_dash.core.dating.trust import (
    even_spacing,
    keep_ages,
    leave_one_out,
    recover_ages,
    tree_ages,
)
from phylo_dash.core.edge_lengths.dated_trees import random_dated_trees
from phylo_dash.core.edge_lengths.expected import (
    ExpectedTimes,
    expected_edge_lengths,
    expected_times,
    expected_tree,
    vertex_times,
)
from phylo_dash.core.models.beta_splitting import BetaFit, beta_log_likelihood, fit_beta_splitting
from phylo_dash.core.models.clades import clade_balance
from phylo_dash.core.models.counts import Shape, TreeCounts, tree_counts, tree_shapes
from phylo_dash.core.models.distributions import Distribution, null_distributions
from phylo_dash.core.models.growth import Growth, grow_tree
from phylo_dash.core.models.information import (
    Distances,
    Entropies,
    SSums,
    entropies,
    kl_distances,
    s_sums,
)
from phylo_dash.core.models.likelihood import LikelihoodRatio, likelihood_ratio
from phylo_dash.core.models.martingale import martingale_paths
from phylo_dash.core.models.outgroups import SisterGroups, small_sister_groups
from phylo_dash.core.models.power import (
    ErrorRates,
    azuma_bound,
    azuma_tips_needed,
    cherry_test_errors,
    error_rates,
    power_table,
)
from phylo_dash.core.models.shape_tests import ShapeTests, shape_tests
from phylo_dash.core.models.simulate import simulate_statistics
from phylo_dash.core.models.tempo import GammaTest, gamma_test, lineages_through_time
from phylo_dash.core.molecular import ClockFit
from phylo_dash.core.polytomy.resolutions import (
    Resolution,
    random_resolutions,
    resolution_log_ratios,
)
from phylo_dash.core.ranks.compare import Comparisons, compare, compare_matrix, comparisons
from phylo_dash.core.ranks.count_steps import RankCountStep, rank_count_steps
from phylo_dash.core.ranks.distributions import (
    RankDistribution,
    rank_distribution,
    rank_distributions,
    rank_matrix,
    rank_moments,
    rank_probabilities,
)
from phylo_dash.core.ranks.fit import OrderFit, fit_order
from phylo_dash.core.ranks.in_sample import OrderInSample, compare_in_sample, rank_in_sample
from phylo_dash.core.ranks.observed import observed_ranks
from phylo_dash.core.ranks.orders import (
    count_rank_functions,
    log_count_rank_functions,
    random_rank_functions,
    rank_counts,
    rank_functions,
)
from phylo_dash.core.ranks.overview import RankBins, binned_rank_matrix, largest_clades
from phylo_dash.core.sources.borrow import borrow_ages
from phylo_dash.core.sources.support import robinson_foulds, source_support
from phylo_dash.core.timing.timing import Timing, timing
from phylo_dash.core.traits.character import clashing_tips
from phylo_dash.core.traits.psi import StateEdgeLengths, ratio_surface, state_edge_lengths
from phylo_dash.core.traits.rate_ratio import RateRatioTest, rate_ratio_test
from phylo_dash.core.traits.screen import screen_traits
from phylo_dash.core.traits.significance import SpeciationRateTest, speciation_rate_test
from phylo_dash.core.traits.states import cut_states, group_states, paint_clades
from phylo_dash.core.tree_sample import CladeInSample, clade_in_sample, sample_log_ratios
from phylo_dash.errors import PhyloDashError
from phylo_dash.examples import EXAMPLES, load_example
from phylo_dash.io.tables.ages import read_ages, write_dated_nexus
from phylo_dash.io.tables.traits import TraitTable, read_trait_table, read_traits
from phylo_dash.io.trees.biopython import to_biopython
from phylo_dash.io.trees.read import read_tree, read_trees
from phylo_dash.io.trees.readings import support_readings, with_support
from phylo_dash.io.trees.write import write_newick, write_nexus
from phylo_dash.project.read import Project, read_project
from phylo_dash.tree import Tree
from phylo_dash.tree.edit import collapse_edges, drop_tips, keep_clade
from phylo_dash.tree.naming import name_clade
from phylo_dash.tree.rooting import confirm_root, root_at_midpoint, root_on_edge, root_on_outgroup
from phylo_dash.version import __version__

__all__ = [
    "EXAMPLES",
    "BetaFit",
    "CladeInSample",
    "ClockFit",
    "Comparisons",
    "Dating",
    "Distances",
    "Distribution",
    "Entropies",
    "ErrorRates",
    "ExpectedTimes",
    "GammaTest",
    "Growth",
    "LikelihoodRatio",
    "OddLengths",
    "OrderFit",
    "OrderInSample",
    "PhyloDashError",
    "Project",
    "RankBins",
    "RankCountStep",
    "RankDistribution",
    "RateRatioTest",
    "Rates",
    "Resolution",
    "SSums",
    "Shape",
    "ShapeTests",
    "SisterGroups",
    "SpeciationRateTest",
    "StateEdgeLengths",
    "Timing",
    "TraitTable",
    "Tree",
    "TreeCounts",
    "WeakSupport",
    "__version__",
    "azuma_bound",
    "azuma_tips_needed",
    "beta_log_likelihood",
    "binned_rank_matrix",
    "borrow_ages",
    "cherry_test_errors",
    "clade_balance",
    "clade_in_sample",
    "clade_resolution",
    "clashing_tips",
    "collapse_edges",
    "compare",
    "compare_in_sample",
    "compare_matrix",
    "comparisons",
    "confirm_root",
    "count_rank_functions",
    "cut_states",
    "date_posterior",
    "date_tree",
    "drop_tips",
    "entropies",
    "error_rates",
    "even_spacing",
    "expected_edge_lengths",
    "expected_times",
    "expected_tree",
    "fit_beta_splitting",
    "fit_order",
    "gamma_test",
    "group_states",
    "grow_tree",
    "html_report",
    "keep_ages",
    "keep_clade",
    "kl_distances",
    "largest_clades",
    "leave_one_out",
    "likelihood_ratio",
    "lineages_through_time",
    "load_example",
    "log_count_rank_functions",
    "lopsided_splits",
    "martingale_paths",
    "monophyly",
    "most_credible_tree",
    "name_clade",
    "null_distributions",
    "observed_ranks",
    "odd_lengths",
    "paint_clades",
    "plot_compare",
    "plot_ranks",
    "plot_tree",
    "power_table",
    "random_dated_trees",
    "random_rank_functions",
    "random_resolutions",
    "rank_count_steps",
    "rank_counts",
    "rank_distribution",
    "rank_distributions",
    "rank_functions",
    "rank_in_sample",
    "rank_matrix",
    "rank_moments",
    "rank_probabilities",
    "rate_ratio_test",
    "ratio_surface",
    "read_ages",
    "read_project",
    "read_trait_table",
    "read_traits",
    "read_tree",
    "read_trees",
    "recover_ages",
    "resolution_log_ratios",
    "robinson_foulds",
    "root_at_midpoint",
    "root_on_edge",
    "root_on_outgroup",
    "s_sums",
    "sample_log_ratios",
    "screen_traits",
    "shape_tests",
    "similar_names",
    "simulate_statistics",
    "small_sister_groups",
    "source_support",
    "speciation_rate_test",
    "state_edge_lengths",
    "support_readings",
    "timing",
    "to_biopython",
    "tree_ages",
    "tree_counts",
    "tree_shapes",
    "vertex_times",
    "weak_support",
    "with_support",
    "write_dated_nexus",
    "write_newick",
    "write_nexus",
]

moved.install()


def _picture(tree: Tree) -> str:
    """What a notebook shows for a tree; large clades are folded into wedges."""
    return str(import_module(f"{__name__}.charts.tree.svg").overview_svg(tree))


# It is attached here, so that the tree's own layer need not know about charts.
Tree._repr_svg_ = _picture  # type: ignore[attr-defined]

#: These need Plotly, so each is loaded from its module only when it is asked for.
_LAZY = {
    "html_report": "report.document",
    "plot_compare": "charts.ranks.plots",
    "plot_ranks": "charts.ranks.plots",
    "plot_tree": "charts.tree.plot",
}

if TYPE_CHECKING:
    from phylo_dash.charts.ranks.plots import plot_compare, plot_ranks
    from phylo_dash.charts.tree.plot import plot_tree
    from phylo_dash.report.document import html_report
else:

    def __getattr__(name: str) -> object:
        if name in _LAZY:
            return getattr(import_module(f"{__name__}.{_LAZY[name]}"), name)
        return moved.old_attribute(__name__, name)

    def __dir__() -> list[str]:
        return sorted({*globals(), *_LAZY})
