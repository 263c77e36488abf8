import io

import dendropy
import pandas as pd
import pytest
from playwright.sync_api import expect

from phylo_dash.core.edge_lengths.expected import expected_times
from phylo_dash.io.trees.read import read_tree


def root_ages(newick):
    """DendroPy refuses to work out ages unless a tree is ultrametric."""
    trees = dendropy.TreeList.get(data=newick.decode(), schema="newick")
    return [max(tree.calc_node_ages()) for tree in trees], trees


def test_click_an_edge_scale_the_primates_and_take_them_away(app, shared):
    path = shared / "trees" / "vos218_polytomies.nwk"
    tree = read_tree(path)
    app.open()
    app.upload(path)
    app.go("Edge lengths")
    app.click_node(tree.vertex("209"), part="edge")
    expect(app.answer).to_contain_text("the branch to 209: ")
    expect(app.answer).to_contain_text("1.26 clock units")
    app.click(app.page.get_by_text("Every branch, as a table"))
    table = pd.read_csv(io.BytesIO(app.download("Download CSV")[1]), index_col="Branch to")
    assert table.loc["vertex 3", "Expected length"] == pytest.approx(0.5635577692, abs=1e-9)
    assert len(table) == 428

    app.fill("Root age", "77.5")
    app.click(app.page.get_by_text("Coalescent", exact=True))
    expect(app.chart().locator(".pd-bars")).to_have_count(0)
    app.page.get_by_text("Intervals and random dated trees").click()
    app.click(app.page.get_by_text("Show 95% bars"))
    app.reload()
    length = expected_times(tree, clock="coalescent", root_age=77.5).length[tree.vertex("209")]
    expect(app.answer).to_contain_text(f"{length:.4g} Ma")
    expect(app.chart().locator(".pd-bars")).to_have_count(1)
    name, newick = app.download("Download Newick")
    assert name.endswith("expected-lengths.nwk")
    assert root_ages(newick)[0] == [77.5]

    app.page.get_by_text("Intervals and random dated trees").click()
    app.fill("Trees", "3")
    ages, trees = root_ages(app.download("Download random trees")[1])
    assert ages == [77.5] * 3
    assert [len(one.internal_nodes()) for one in trees] == [217] * 3


def test_a_point_of_expected_against_given_selects_its_edge(app):
    app.open()
    app.paste("((('<b>a</b>':1,b:1):2,c:3):4,(d:5,e:5):2);")
    app.go("Edge lengths")
    points = app.plot("expected-against-given", "plot => plot.data.find(t => t.name == 'to a tip')")
    assert points["x"] == [1, 1, 3, 5, 5]
    app.click_point("expected-against-given", 3, points["y"][2])
    expect(app.answer).to_contain_text("In your file the branch to the tip c is 3 Ma long")
    app.find("<b>a</b>")
    expect(app.answer).to_contain_text("the tip <b>a</b> is")


def test_the_bats_name_their_sampled_polytomy(app):
    app.open("edge_lengths?example=bats")
    assert "Resolutions were sampled at 1 polytomy" in app.text
    assert "standard error" in app.text
