"""The tree viewer, and what survives clicks, page changes and reloads."""

from xml.etree import ElementTree

import dendropy
import pytest
from playwright.sync_api import expect

from phylo_dash import load_example, read_tree
from tests.browser.driver import App, serve

RANGES = "plot => [plot._fullLayout.xaxis.range, plot._fullLayout.yaxis.range]"


def selected(app):
    return app.page.get_by_text("Selected:")


def labels(app):
    return app.plot("tree", "plot => plot.data.find(trace => trace.name === 'labels').text")


def test_a_click_on_a_vertex_an_edge_or_a_label_selects_it(app):
    tree = load_example("thesis")
    app.open("?example=thesis")
    app.click_node(tree.vertex("3"))
    expect(selected(app)).to_contain_text("vertex 3, 3 tips")
    band = app.plot("tree", "plot => plot.data.find(t => t.name === 'selected clade').y")
    assert (round(min(band)), round(max(band))) == (4, 6)
    app.click_node(tree.vertex("5"), part="edge")
    expect(selected(app)).to_contain_text("vertex 5, 2 tips")
    app.click(app.chart().locator(".textpoint text").filter(has_text="g"))
    expect(selected(app)).to_have_text("Selected: g.")


def test_the_keyboard_selects_too(app):
    app.open("?example=thesis&v=0")
    app.chart().get_by_role("application").focus()
    with app.rerun():
        for key in ("ArrowRight", "ArrowDown", "ArrowRight", "Enter"):
            app.page.keyboard.press(key)
    expect(selected(app)).to_contain_text("vertex 3, 3 tips")


def test_zoom_survives_a_click(app):
    tree = load_example("thesis")
    app.open("?example=thesis")
    whole, mouse = app.plot("tree", RANGES), app.page.mouse
    mouse.move(*app.point_at("tree", 0.1, 3.4))
    mouse.down()
    mouse.move(*app.point_at("tree", 0.95, 8.3), steps=5)
    mouse.up()
    expect(app.page.get_by_role("button", name="Reset zoom")).to_be_visible()
    zoomed = app.plot("tree", RANGES)
    assert zoomed != whole
    for label in "345":
        app.click_node(tree.vertex(label))
        expect(selected(app)).to_contain_text(f"vertex {label},")
        assert app.plot("tree", RANGES) == zoomed
    app.page.get_by_role("button", name="Reset zoom").click()
    assert app.plot("tree", RANGES) == whole


def test_an_upload_and_its_selection_survive_pages_and_reloads_and_stay_private(
    app, browser, server, tmp_path
):
    file = tmp_path / "mine.nwk"
    file.write_text("((Secretus,b)inner,(c,(d,e)));")
    app.open().upload(file)
    app.find("inner")
    app.go("Ranks")
    app.reload()
    expect(app.answer).to_contain_text("inner")
    app.go("Tree")
    expect(selected(app)).to_contain_text("inner, 2 tips")
    neighbour = App(browser, server).open()
    assert "Secretus" not in neighbour.page.content()
    assert "mine.nwk" not in neighbour.page.content()
    neighbour.context.close()


def test_a_file_that_is_no_tree_leaves_the_tree_loaded(app, tmp_path):
    file = tmp_path / "table.csv"
    file.write_text("species,state\na,0\nb,1\n")
    app.open("?example=thesis").upload(file)
    expect(app.page.locator(".pd-error")).to_contain_text("a table")
    expect(app.answer).to_contain_text("9 tips")
    app.choose("Or pick an example", "Bird")
    expect(app.answer).to_contain_text("137 tips")
    expect(app.page.locator(".pd-error")).to_have_count(0)


def test_a_link_to_a_vertex_opens_from_a_cold_start(browser):
    vertex = load_example("thesis").vertex("3")
    with serve() as url:
        visitor = App(browser, url).open(f"ranks?example=thesis&v={vertex}")
        expect(visitor.answer).to_contain_text("4.73")
        expect(visitor.page.get_by_role("link", name="Yule or uniform").first).to_be_visible()
        visitor.context.close()


def test_a_supertree_folds_opens_focuses_and_finds(app, shared):
    path = shared / "trees" / "plants_smith.nwk"
    tree = read_tree(path)
    app.open().upload(path)
    overview = labels(app)
    assert len(overview) < 400
    points = app.plot("tree", "plot => plot.data.at(-1).customdata")
    wedge = max((p["node"] for p in points if p["action"] == "open"), key=tree.tips_below.item)
    app.click_node(wedge, part="wedge")
    assert len(labels(app)) > len(overview)
    app.click("Focus")
    expect(app.chart().locator(".pd-crumbs button").last).to_have_text(tree.describe(wedge))
    app.click("Whole tree")
    assert labels(app) == overview
    name = tree.tip_names[41_234]
    app.find(name)
    expect(app.chart().get_by_text(name).first).to_be_in_viewport()


def test_long_labels_are_not_cut_off(app):
    app.open().paste(f"(({'W' * 30},{'猫' * 20}),c);")
    frame = app.chart().locator(".main-svg").first.bounding_box()
    texts = app.chart().locator(".textpoint text").all()
    assert len(texts) == 3
    for text in texts:
        box = text.bounding_box()
        assert box["x"] + box["width"] <= frame["x"] + frame["width"]


@pytest.mark.parametrize("example", ["thesis", "bats"])
def test_the_tree_saves_as_svg_png_and_newick(app, example):
    tree = load_example(example)
    app.open(f"?example={example}&v=1")
    name, svg = app.download("SVG")
    assert name == f"{example}-tree.svg"
    drawn = {"".join(node.itertext()).strip() for node in ElementTree.fromstring(svg).iter()}
    assert {label.strip() for label in labels(app)} <= drawn
    name, png = app.download("PNG")
    assert (name, png[:4]) == (f"{example}-tree.png", b"\x89PNG")
    app.page.get_by_role("button", name="Options").click()
    _, whole = app.download("Save the whole tree as SVG")
    assert set(tree.tip_names) <= {node.text for node in ElementTree.fromstring(whole).iter()}
    _, newick = app.download("Save the selected clade as Newick")
    clade = dendropy.Tree.get(data=newick.decode(), schema="newick", preserve_underscores=True)
    assert tuple(leaf.taxon.label for leaf in clade.leaf_node_iter()) == tree.clade_tips(1)
