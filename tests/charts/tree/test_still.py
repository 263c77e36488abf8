"""Still images of a tree: the folding, the Plotly figure and the SVG."""

from xml.etree import ElementTree

import numpy as np
import pytest

from phylo_dash import PhyloDashError, load_example, plot_tree, read_tree
from phylo_dash.charts import style
from phylo_dash.charts.tree.figure import tree_figure
from phylo_dash.charts.tree.folding import fold
from phylo_dash.charts.tree.keys import legend_keys, with_marks_named
from phylo_dash.charts.tree.layout import Axis, Colouring, Decor, Mark
from phylo_dash.charts.tree.sketch import sketch, text_pixels
from phylo_dash.charts.tree.svg import tree_svg
from tests.support.shapes import ladder, random_tree, shuffled, tree_of

LARGE = {
    "binary": random_tree(600, 1),
    "bushy": random_tree(600, 2, 60),
    "ladder": ladder(600),
    "star": tree_of(("",) * 600),
    "stars in a star": tree_of((("",) * 30,) * 30),
}
DATED = read_tree(b"((Pan_paniscus:1,Pan_troglodytes:1):2,(Homo_sapiens:2,'<b>&$x$':2):1);")


def trace(figure, name):
    return next(each for each in figure.data if each.name == name)


def tips_of(tree, item):
    return [tip for top in item.holds or [item.node] for tip in tree.clade_tips(top)]


@pytest.mark.parametrize("rows", [2, 7, 80])
@pytest.mark.parametrize("kind", LARGE)
def test_the_rows_hold_every_tip_once_and_do_not_overlap(kind, rows):
    tree = LARGE[kind]
    drawn = [item for item in fold(tree, rows) if item.is_row]
    assert 2 <= len(drawn) <= rows
    assert sorted(tip for item in drawn for tip in tips_of(tree, item)) == sorted(tree.tip_names)
    assert [item.top for item in drawn[1:]] == pytest.approx([item.bottom for item in drawn[:-1]])


@pytest.mark.parametrize("kind", LARGE)
def test_a_marked_node_shows_on_the_row_that_holds_it(kind):
    tree = LARGE[kind]
    marks = {tip: Mark(str(tip)) for tip in range(tree.num_interior, tree.num_nodes, 37)}
    drawn = sketch(tree, Decor(marks=marks), 20, highlight={})
    rows = {item.y: item for item in fold(tree, 20, wanted=list(marks)[:20]) if item.is_row}
    assert len(drawn.marks) == len(marks)
    for (_, y), mark in drawn.marks:
        assert tree.node_name(int(mark.colour)) in tips_of(tree, rows[y])


def test_a_wedge_reaches_its_farthest_tip():
    tree = LARGE["binary"]
    drawn = sketch(tree, Decor(Axis(tree.depth.astype(float), "")), 20, highlight={})
    rows = [item for item in fold(tree, 20) if item.is_row]
    farthest = [max(tree.depth[tree.tip(tip)] for tip in tips_of(tree, item)) for item in rows]
    assert [x for (x, _), _ in drawn.labels] == farthest


def test_a_rare_category_shows_in_its_wedge():
    tree = LARGE["binary"]
    places = np.zeros(tree.num_nodes)
    places[-1] = 1
    colouring = Colouring.of_categories(places, "", {"common": style.BLUE, "rare": style.PINK})
    strokes = sketch(tree, Decor(colouring=colouring), 2, highlight={}).strokes
    assert {pen.colour for pen in strokes if pen.fills} == {style.BLUE, style.PINK}


def test_a_dated_tree_is_plotted_against_age_with_names_as_text():
    figure = plot_tree(DATED)
    nodes = trace(figure, "nodes")
    assert dict(zip(nodes.customdata, nodes.x, strict=True)) == dict(
        enumerate([3, 1, 2, 0, 0, 0, 0])
    )
    assert figure.layout.xaxis.range[0] > figure.layout.xaxis.range[1]
    labels = [label.strip() for label in trace(figure, "labels").text]
    assert labels[::3] == ["Pan paniscus", "&lt;b&gt;&amp;&#36;x&#36;"]
    assert not plot_tree(DATED, lengths=False).layout.xaxis.visible


def test_the_circle_has_level_tips_on_one_ring():
    nodes = trace(plot_tree(DATED, layout="circular"), "nodes")
    radii = np.hypot(nodes.x, nodes.y)[np.argsort(nodes.customdata)]
    assert radii[3:] == pytest.approx(radii[3])
    assert radii[0] < radii[2] < radii[1] < radii[3]


def test_a_ladderized_plot_has_one_shape_whatever_the_order_of_children():
    tree = random_tree(12, 0)
    trees = ladder(9), shuffled(ladder(9), 1)[0], tree
    one, other, third = (trace(plot_tree(each, ladderize=True), "nodes") for each in trees)
    assert (one.x, one.y) == (other.x, other.y)
    row = dict(zip(third.customdata, third.y, strict=True))
    for vertex in range(tree.num_interior):
        sizes = tree.tips_below[sorted(tree.children(vertex), key=row.get)]
        assert sizes[0] <= sizes[1]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"layout": "radial"}, "layout"),
        ({"rows": 1}, "rows"),
        ({"rows": 2.5}, "rows"),
        ({"highlight": [7]}, "0 to 6"),
        ({"highlight": "Felis"}, "No tip is called"),
        ({"colour_by": [1, 2]}, "3 numbers"),
        ({"colour_by": list("abc")}, "3 numbers"),
    ],
)
def test_a_wrong_option_is_named(options, cause):
    with pytest.raises(PhyloDashError, match=cause):
        plot_tree(DATED, **options)


def test_the_svg_has_room_for_every_name_and_its_legend():
    tree, title = load_example("primates"), "A long title " * 20
    colouring = Colouring(np.arange(tree.num_interior, dtype=float), title)
    image = ElementTree.fromstring(tree_svg(tree, Decor(colouring=colouring)))
    texts = [each for each in image if each.tag.endswith("text")]
    assert {each.text for each in texts} >= {title, *tree.tip_names}
    for each in texts:
        assert 0 < float(each.get("y")) < float(image.get("height"))
        if each.get("text-anchor") == "start":
            assert float(each.get("x")) + text_pixels(each.text) <= float(image.get("width"))


def test_the_svg_of_a_clade_is_xml_whatever_its_names_hold():
    tree = tree_of((("<a>&", "b\x07"), "c"))
    texts = [each.text for each in ElementTree.fromstring(tree_svg(tree, focus=1)) if each.text]
    assert texts == ["<a>&", "b\ufffd"]


@pytest.mark.parametrize("rows", [7, 36, 80])
@pytest.mark.parametrize("kind", ["binary", "bushy", "ladder"])
def test_no_wedge_holds_only_a_pair_of_sister_tips(kind, rows):
    for tree in (LARGE[kind], random_tree(rows + 5, rows)):
        wedges = [item for item in fold(tree, rows) if item.holds and not item.is_bundle]
        assert all(tree.tips_below[item.node] > 2 for item in wedges)


def test_the_texts_of_close_marks_take_different_corners_or_are_left_out():
    tree = ladder(9)
    position = np.append(np.linspace(5, 5.01, tree.num_interior), np.full(tree.num_tips, 10))
    position[0] = 0
    marks = dict.fromkeys(range(1, tree.num_interior), Mark(style.GREEN, "12.5 to 30"))
    drawn = sketch(tree, Decor(Axis(position, ""), marks=marks), 80, highlight={})
    written = [corner for corner in drawn.corners(500, row_pixels=0) if corner]
    assert 4 <= len(written) == len(set(written)) < len(marks)
    assert set(drawn.corners(500, row_pixels=60)) == {"top left"}


def test_both_still_images_have_support_values_and_a_key_to_every_mark():
    tree = read_tree(b"(((a:1,b:1)87:1,(c:1,'d\x07':1)0.5:1)Top:1,e:3);", support="labels")
    colouring = Colouring.of_categories(np.zeros(tree.num_nodes), "Diet", {"fish": style.PINK})
    marks = {0: Mark(style.GREEN, "9", "diamond", "Known age"), 2: Mark(style.BLUE, "B")}
    marks[4] = Mark(style.PINK, symbol="square")
    bars = np.zeros(tree.num_interior), np.ones(tree.num_interior)
    decor = Decor(None, colouring, marks, bars, None, "95%", clades={1: style.SKY}, support=True)
    decor = with_marks_named(tree, decor)
    keys = {key.words: key.symbol for key in legend_keys(tree, decor)}
    assert keys == {
        **{"fish": "square", "B: a + b": "circle", "Known age": "diamond"},
        **{"95%": "bar", "Top": "band", "Numbers at splits: support": ""},
    }
    texts = {each.text for each in ElementTree.fromstring(tree_svg(tree, decor))}
    assert texts >= {*keys, "Diet", "87", "0.5"}
    figure = tree_figure(tree, decor)
    assert [each.name for each in figure.data if each.showlegend] == list(keys)
    assert "\u2002d\ufffd" in trace(figure, "labels").text
