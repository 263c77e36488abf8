"""The sentences and figures that rest on a summary from `core`."""

import pandas as pd

import phylo_dash
from phylo_dash.charts.ranks.compare import compare_heatmap_figure
from phylo_dash.prose import edge_lengths, tree_sample
from phylo_dash.prose.ranks import rank

TREE = phylo_dash.read_tree(b"((((a,b),c),d,e,f)P,((g,h),i,j)Q);")


def test_quantiles_of_a_sample_keep_their_own_errors():
    table = pd.DataFrame({"log_ratio": [3.0, -1.0, 2.0], "standard_error": [0, 0.25, 0]})
    assert tree_sample.log_ratios(table).endswith(
        "(66.7%); the median log ratio is 2.00, and the middle 95% run from −1.00 ± 0.25 to 3.00 "
        "(± is a standard error)."
    )


def test_expected_lengths_agree_with_themselves():
    dated = phylo_dash.expected_tree(TREE)
    times = phylo_dash.expected_times(TREE)
    assert "rank correlation of 1.00" in edge_lengths.agreement(dated, times)
    assert "too few" in edge_lengths.agreement(TREE, times)


def test_only_polytomies_above_a_split_are_blamed_for_sampling():
    said = rank.sampled(
        phylo_dash.timing(TREE, basis="yule"), [TREE.mrca("a", "b"), TREE.vertex("Q")], 0.01
    )
    assert said.endswith("The largest: P, 4 branches.")


def test_a_heatmap_rounds_no_chance_to_certainty():
    matrix = pd.DataFrame([[0, 1 - 1e-9], [1e-9, 0]])
    (heatmap,) = compare_heatmap_figure(matrix, ["A", "B"]).data
    assert [list(row) for row in heatmap.text] == [["", ">99"], ["<1", ""]]
    assert heatmap.hovertext[0][1].endswith("over 99.9%")
