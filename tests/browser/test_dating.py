import pytest
from playwright.sync_api import expect

from phylo_dash.core.dating.posterior import date_tree
from phylo_dash.core.dating.trust import tree_ages
from phylo_dash.io.trees.read import read_tree


def test_two_ages_by_clicking_then_download(app):
    app.open("dating?example=thesis")
    expect(app.answer).to_contain_text("as old as the root")
    for vertex, age in [(0, "100"), (5, "30")]:
        app.click_node(vertex)
        app.fill("Age", age)
        expect(app.answer).to_contain_text(f"split {age} Ma ago")
    name, newick = app.download("Download dated tree (Newick)")
    tree = read_tree(newick)
    assert name.endswith("dated-Ma.nwk")
    assert tree_ages(tree) == pytest.approx(date_tree(tree, {0: 100, 5: 30})["age"].to_numpy())
    assert b"height_95%_interval={" in app.download("Download with intervals (NEXUS)")[1]
    app.reload()
    expect(app.answer).to_contain_text("split 30 Ma ago")


def test_a_file_with_an_unknown_name_then_the_check(app, tmp_path):
    (tmp_path / "ages").write_text("root 100\na b 20\ne g 40 60\n*x* 5\n")
    app.open("dating?example=thesis")
    app.upload(tmp_path / "ages")
    expect(app.page.locator(".pd-warning")).to_contain_text("no split is labelled “*x*”")
    assert b"*x*,,5.0,,,False" in app.download("Download given ages")[1]
    app.click(app.page.get_by_role("tab", name="Check: leave each age out"))
    assert "Over 2 hidden ages" in app.text
    assert app.plot("ages-left-out", "plot => plot.data.at(-1).customdata.length") == 2
