"""The tree viewer. Opening a page costs more than many clicks, so each test is a longer visit."""

import re
import struct
from xml.etree import ElementTree

import dendropy
import pytest
from playwright.sync_api import expect

from phylo_dash import load_example
from phylo_dash.charts import style
from phylo_dash.tree.display import described, shown_name, shown_names

THESIS = load_example("thesis")
# The words of an <svg> that reach beyond it.
CUT_OFF = """svg => {
    const frame = svg.getBoundingClientRect();
    return [...svg.querySelectorAll("text")].filter(text => {
        const {left, right, top, bottom} = text.getBoundingClientRect();
        return left < frame.left || right > frame.right || top < frame.top || bottom > frame.bottom;
    }).map(text => text.textContent);
}"""
SCROLLED_PAST = "row => document.querySelector('.pd-tree').viewer.camera.rows.top > row"


def cut_off(app):
    return app.chart().locator(".pd-sheet svg").first.evaluate(CUT_OFF)


def rows_shown(app):
    top, bottom = app.rows_in_view()
    return bottom - top


def pinch_open(app, x, y):
    touch = app.context.new_cdp_session(app.page)
    for kind, gap in (("touchStart", 30), ("touchMove", 45), ("touchMove", 60), ("touchEnd", 0)):
        fingers = [{"x": x + gap, "y": y, "id": 0}, {"x": x - gap, "y": y, "id": 1}] if gap else []
        touch.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    app.settle()


def test_clicks_and_keys_select_in_both_layouts(app):
    app.open("?example=thesis&v=0")
    app.chart().get_by_role("application").focus()
    with app.rerun():
        for key in ("ArrowRight", "ArrowDown", "ArrowRight", "Enter"):
            app.page.keyboard.press(key)
    assert app.highlighted() == [THESIS.vertex("3")]

    targets = {"node": THESIS.vertex("7"), "edge": THESIS.vertex("5"), "label": THESIS.tip("g")}
    for switch in ("Ladderize", "Circular"):
        app.view(switch)
        assert "".join(text for text in app.tree_texts() if text in THESIS.tip_names) == "abcdhigef"
        for part, node in targets.items():
            app.click_node(node, part=part)
            assert f"Selected: {described(THESIS, node)}" in app.text
    app.reload()
    assert app.viewer("viewer => viewer.look.circular")


def test_zoom_by_wheel_keys_and_touch_points_to_both_of_compares_splits(app):
    tree = load_example("bats")
    app.open("compare?example=bats")
    whole, mouse, keys = (0, tree.num_tips), app.page.mouse, app.page.keyboard
    overview, signposts = (app.chart().locator(c) for c in (".pd-overview", ".pd-signposts button"))
    assert app.rows_in_view() == whole
    assert [app.in_view(node) for node in app.highlighted()] == [True, True]
    expect(overview).to_be_hidden()

    box = app.chart().locator(".pd-stage").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    mouse.move(x, y)
    mouse.wheel(0, -260)
    expect(overview).to_be_visible()
    assert rows_shown(app) == pytest.approx(tree.num_tips / 2.718, rel=0.01)
    before = app.rows_in_view()
    mouse.down()
    mouse.move(x, y - 80, steps=2)
    mouse.up()
    assert app.rows_in_view()[0] > before[0]

    for key in "++++":
        keys.press(key)
    app.settle()
    assert len(set(app.tree_texts()) & set(shown_names(tree)[tree.num_interior :])) >= 20
    zoomed = app.rows_in_view()
    app.click_node(app.drawn_nodes()[1])
    assert app.rows_in_view() == zoomed
    lost = [node for node in app.highlighted() if not app.in_view(node)]
    expect(signposts).to_have_count(len(lost))
    signposts.filter(has_text=shown_name(tree, lost[0])).click()
    app.settle()
    assert app.in_view(lost[0])

    app.press("Whole tree")
    assert app.rows_in_view() == whole
    pinch_open(app, x, y)
    assert rows_shown(app) < tree.num_tips / 2


def test_a_small_tree_scrolls_with_every_name_and_its_clade_is_named_and_coloured(app):
    tree, name = load_example("primates"), "<b>*Mine*</b>"
    app.page.set_viewport_size({"width": 1366, "height": 768})
    app.open("ranks?example=primates")
    stage, seen = app.chart().locator(".pd-stage"), set(app.tree_texts())
    box = stage.bounding_box()
    expect(stage).to_be_in_viewport(ratio=1)
    stage.press("PageUp")
    app.settle()
    stage.hover()
    while True:
        seen |= set(app.tree_texts())
        before = app.rows_in_view()
        if before[1] > tree.num_tips - 0.2:
            break
        app.page.mouse.wheel(0, 300)
        app.page.wait_for_function(SCROLLED_PAST, arg=before[0])
        app.settle()
        assert rows_shown(app) == pytest.approx(before[1] - before[0])
    assert seen >= set(tree.tip_names)

    app.click_node(tree.vertex("Hominidae"))
    assert stage.bounding_box() == box
    app.page.get_by_role("button", name="Name clade").click()
    app.fill("Its name", name)
    app.click(app.page.get_by_test_id("stPopoverBody").get_by_text("green"))
    app.close_menu()
    assert app.rows_in_view() == pytest.approx(before)
    assert name in app.answer.inner_text()
    app.press("Save figure")
    figure = ElementTree.fromstring(app.download("Save SVG")[1])
    assert {node.text for node in figure.iter()} >= {name, *tree.tip_names}
    assert figure.find(".//*[@class='pd-clades']/*").get("fill") == style.GREEN
    app.press("Close")
    app.press("Whole tree")
    assert app.rows_in_view() == (0, tree.num_tips)
    app.press("All names")
    assert "Homo" in app.tree_texts()

    app.page.route("**/scene.js", lambda route: route.abort())
    app.reload()
    assert "its viewer did not load" in app.text


def test_a_supertree_opens_whole_with_known_names_and_is_searched(app, shared, real_tree):
    tree = real_tree("otol_aves_synth.tre")
    app.page.set_viewport_size({"width": 1366, "height": 768})
    app.open().upload(shared / "trees" / "otol_aves_synth.tre")
    assert app.rows_in_view() == (0, tree.num_tips)
    expect(app.chart()).to_be_in_viewport(ratio=1)
    assert {"Aves", "Passeriformes", "Galloanserae"} <= set(app.tree_texts())
    assert len(app.drawn_nodes()) < 1000

    wedge = max(app.drawn_nodes(wedges=True), key=tree.tips_below.item)
    app.click_node(wedge, part="wedge")
    assert rows_shown(app) < 1.5 * tree.tips_below[wedge]
    app.view("Focus")
    expect(app.chart().locator(".pd-crumbs button").last).to_have_text(described(tree, wedge))

    app.find("Corvidae")
    assert "as in Bucorvidae. Nothing was selected" in app.text
    assert app.highlighted() == [wedge]
    app.find("Pica")
    magpies = [name for name in tree.tip_names if name.startswith("Pica_")]
    assert app.highlighted() == [tree.mrca(*magpies)]
    texts = app.tree_texts()
    assert {shown_name(tree, tree.tip(name)) for name in magpies} <= set(texts)
    assert not re.search(r"_|ott\d", " ".join(texts))
    expect(app.chart().locator(".pd-sheet .pd-matches")).to_be_visible()


def test_what_the_file_holds_is_drawn_on_a_laptop_a_projector_and_a_phone(app, shared):
    app.open().upload(shared / "trees" / "beast1_mcc.tree")
    assert {"Age (Ma)", "40", "0.941", "The file's age intervals"} <= set(app.tree_texts())
    assert app.chart().locator(".pd-bars").get_attribute("d").count("M") == 14
    names = "W" * 30, "猫" * 20, "Щж" * 40, "ஔ" * 40, "i" * 60 + "猫" * 60, "'bell\x07'"
    app.paste("((({},{}),({},{})),({},{}));".format(*names))
    assert cut_off(app) == []
    app.press("Save figure")
    sheet = app.context.new_page()
    for button in ("Save SVG", "Save a tall SVG with every name"):
        svg = app.download(button)[1]
        assert "bell\ufffd" in {node.text for node in ElementTree.fromstring(svg).iter()}
        sheet.set_content(svg.decode())
        assert sheet.locator("svg").evaluate(CUT_OFF) == []
    sheet.close()
    app.press("Close")

    app.go("Ranks")
    narrow = app.chart().bounding_box()["width"]
    app.view("Full width")
    assert app.chart().bounding_box()["width"] > 1.7 * narrow
    app.view("Full width")
    app.page.set_viewport_size({"width": 390, "height": 800})
    app.settle()
    parts = app.answer, app.chart("rank-histogram"), app.chart()
    tops = [part.bounding_box()["y"] for part in parts]
    assert tops == sorted(tops)
    assert cut_off(app) == []
    app.chart().evaluate("tree => tree.scrollIntoView({block: 'center'})")
    app.click_node(0)
    echo = app.chart().locator(".pd-echo")
    expect(echo).to_have_text(app.answer.locator("strong").inner_text())
    expect(echo).to_be_in_viewport(ratio=1)


def test_a_figure_for_a_paper_has_the_chosen_size_and_nothing_cut_off(app, shared, real_tree):
    tree = real_tree("vos233_resolved.nex")
    app.open().upload(shared / "trees" / "vos233_resolved.nex")
    app.go("Ranks")
    sheet = app.context.new_page()

    def saved():
        name, svg = app.download("Save SVG")
        assert name == "vos233_resolved-tree.svg"
        assert style.SELECTED.encode() not in svg
        sheet.set_content(svg.decode())
        assert sheet.locator("svg").evaluate(CUT_OFF) == []
        return ElementTree.fromstring(svg)

    for layout in ("Ladderize", "Circular"):
        app.view(layout)
        app.press("Save figure")
        assert saved().get("width") == "180mm"
        app.page.get_by_label("Font size (pt)").fill("6")
        app.press("Make room for every tip's name")
        italic = {node.text for node in saved().iter() if node.get("font-style") == "italic"}
        assert italic >= set(shown_names(tree)[tree.num_interior :])
        app.press("Close")

    app.press("Save figure")
    for side, millimetres in (("Width", "127"), ("Height", "101.6")):
        app.page.get_by_label(f"{side} (mm)").fill(millimetres)
    png = app.download("Save PNG")[1]
    assert struct.unpack_from(">2i", png, 16) == (1500, 1200)
    assert png.count(b"pHYs") == 1
    app.press("Close")

    app.find("Macaca")
    app.press("Save figure")
    whole = ElementTree.fromstring(app.download("Save a tall SVG with every name")[1])
    assert {node.text for node in whole.iter()} >= set(shown_names(tree)[tree.num_interior :])
    newick = app.download("Save the selected clade as Newick")[1].decode()
    clade = dendropy.Tree.get(data=newick, schema="newick", preserve_underscores=True)
    macaques = [name for name in tree.tip_names if name.startswith("Macaca_")]
    assert [leaf.taxon.label for leaf in clade.leaf_node_iter()] == macaques
