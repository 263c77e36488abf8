"""The Traits page in a real browser."""

from playwright.sync_api import expect

from phylo_dash.core.traits.psi import state_edge_lengths
from phylo_dash.core.traits.rate_ratio import rate_ratio_test
from phylo_dash.core.traits.states import paint_clades
from phylo_dash.examples import load_example
from phylo_dash.io.tables.traits import read_traits
from phylo_dash.io.trees.read import read_tree
from phylo_dash.prose.rate_ratio import answer
from phylo_dash.prose.traits import edge_facts


def expect_answer(app, tree, traits, name=""):
    result = state_edge_lengths(tree, traits)
    expect(app.answer).to_have_text(str(answer(rate_ratio_test(result), name)))
    return result


def test_uploaded_primates_reach_a_result_that_survives_a_reload(app, shared):
    tree_file, table = shared / "trees/vos233_resolved.nex", shared / "trees/vos233_traits.csv"
    tree = read_tree(tree_file)
    app.open().upload(tree_file)
    app.go("Traits")
    app.upload(table)
    app.choose("Trait", "S (2 values)")
    app.reload()
    result = expect_answer(app, tree, read_traits(table, tree, "S"), "S")
    assert (
        app.plot(
            "trait-null-distribution", "plot => plot.calcdata[0].reduce((n, bar) => n + bar.s, 0)"
        )
        == 999
    )

    app.click_node(2, part="edge")
    shown = app.page.locator(".pd-facts").nth(1).locator("dd")
    expect(shown).to_have_text(list(edge_facts(result, 2).values()))


def test_clades_are_painted_and_rates_are_set_by_clicking(app):
    app.open("traits?example=sunfish")
    app.click(app.page.get_by_role("tab", name="Rates of change"))
    app.click_point("trait-ratio-by-rates", 5.69577 * 30**0.5, 3.44193 / 30**0.2)
    expect(app.page.get_by_label("Rate of leaving").nth(0)).to_have_value("31.2")
    expect(app.page.get_by_label("Rate of leaving").nth(1)).to_have_value("1.743")
    app.click(app.page.get_by_text("Fit two rates"))

    tree = load_example("sunfish")
    bass = tree.mrca("Micropterus_coosae", "Micropterus_dolomieu")
    tip = tree.tip("Lepomis_auritus")
    app.click(app.page.get_by_text("Painted clades"))
    app.click_node(bass)
    app.click_node(tip)
    expect_answer(app, tree, paint_clades(tree, {0: "rest", bass: "painted", tip: "painted"}))
    app.click("Undo")
    app.fill("Name of the first state", "bass")
    expect_answer(app, tree, paint_clades(tree, {0: "rest", bass: "bass"}))
    expect(app.page.locator(".pd-warning")).to_contain_text("only once or twice")
