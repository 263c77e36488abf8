"""The Ranks and Compare pages in a browser."""

import io

import pandas as pd
import pytest
from playwright.sync_api import expect

from phylo_dash.core.ranks.distributions import rank_moments
from phylo_dash.examples import load_example
from phylo_dash.tree.display import described, shown_name

THESIS, BIRDS = load_example("thesis"), load_example("bird-families")
BARS = "plot => plot.data.filter(trace => trace.type === 'bar').map(bars => [bars.name, bars.y])"


def name(label):
    return described(THESIS, THESIS.vertex(label))


def open_tab(app, label):
    app.click(app.page.get_by_role("tab", name=label))


def rows(app, chart):
    return app.plot(chart, "plot => plot.data[0].y")


def test_clicks_on_the_tree_a_heatmap_and_a_surprise_select_a_split(app):
    app.open("ranks?example=thesis")
    app.click_node(THESIS.vertex("3"))
    expect(app.answer).to_contain_text("between 3rd and 7th of 8 splits")
    [(_, heights)] = app.plot("rank-histogram", BARS)
    assert heights == pytest.approx([100 * n / 210 for n in (0, 0, 40, 56, 54, 40, 20, 0)])
    _, data = app.download("Download CSV")
    assert pd.read_csv(io.BytesIO(data))["Orders with this rank"].sum() == 210

    app.page.get_by_text("overlays and colours").click()
    app.click("Add selected")
    with app.page.expect_download() as saved:
        app.chart("rank-histogram").get_by_text("Save chart").click()
        app.press("SVG")
    assert "Probability" in saved.value.path().read_text("utf-8")
    open_tab(app, "Heatmap of all splits")
    by_mean = rank_moments(THESIS)["mean"].sort_values(kind="stable").index
    assert rows(app, "rank-heatmap") == [described(THESIS, vertex) for vertex in by_mean]
    app.click_point("rank-heatmap", 6, name("4"))
    assert [label for label, _ in app.plot("rank-histogram", BARS)] == [*map(name, "43")]

    app.open("ranks?example=bird-families")
    first = "plot => ['x', 'y', 'customdata'].map(key => plot.data[1][key][0])"
    x, y, vertex = app.plot("observed-ranks", first)
    app.click_point("observed-ranks", x, y)
    expect(app.answer).to_contain_text(shown_name(BIRDS, vertex))
    expect(app.answer).to_contain_text("earlier than expected")


def test_two_clicks_or_one_cell_of_the_first_screen_choose_a_pair(app):
    app.page.set_viewport_size({"width": 1366, "height": 768})
    app.open("compare?example=thesis")
    box = app.chart("compare-heatmap").bounding_box()
    assert box["x"] > 600
    assert box["y"] + box["height"] <= 768
    app.click_node(THESIS.vertex("6"))
    app.click_node(THESIS.vertex("3"))
    expect(app.answer).to_contain_text("is 22.9%")
    app.page.get_by_role("button", name="Change").click()
    app.click("Swap A and B")
    app.close_menu()
    expect(app.answer).to_contain_text("is 77.1%")
    labels = [row.rpartition(" [")[0] for row in rows(app, "compare-heatmap")]
    app.click_point("compare-heatmap", labels.index(name("4")), labels.index(name("5")))
    app.reload()
    expect(app.answer).to_contain_text("is 66.7%")

    app.click(app.page.get_by_text("Chosen splits"))
    app.click("Add selected")
    open_tab(app, "Table of pairs")
    table = pd.read_csv(io.BytesIO(app.download("Download CSV")[1]), index_col=0)
    assert table.loc["vertex 5, 2 tips", "vertex 4, 2 tips"] == pytest.approx(2 / 3)
