import numpy as np
from playwright.sync_api import expect

from phylo_dash.core.check.groups import monophyly
from phylo_dash.io.trees.read import read_tree

SUPERTREES = ("mammals_bininda.nwk", "otol_aves_synth.tre", "plants_smith.nwk")


def test_two_clicks_lead_to_the_largest_polytomy_and_two_to_a_broken_genus(app, shared):
    app.page.set_viewport_size({"width": 1366, "height": 768})
    app.open()
    for file in SUPERTREES:
        tree = read_tree(shared / "trees" / file)
        app.go("Tree")
        app.upload(shared / "trees" / file)

        # The first click shows the whole tree, and the second click for either place.
        app.go("Check")
        expect(app.chart()).to_be_in_viewport(ratio=0.9)
        assert all(app.in_view(node) for node in (0, tree.num_interior, tree.num_nodes - 1))
        polytomy, genus = (
            app.page.get_by_role("button", name=f"Go to {place}")
            for place in ("the largest polytomy", "a genus that is not a clade")
        )
        expect(polytomy).to_be_in_viewport()
        expect(genus).to_be_in_viewport()

        app.click(genus)
        worst = monophyly(tree).iloc[0]
        assert worst.status == "not monophyletic"
        assert f"{worst.name} ({worst.tips} tips) is not a clade" in app.text
        assert app.highlighted() == [worst.vertex]

        app.click(polytomy)
        (vertex,) = app.highlighted()
        assert tree.num_children[vertex] == tree.num_children.max()
        assert app.in_view(vertex)

    table = app.page.locator("[class*=st-key-table-polytomies] .dvn-scroller")
    second_row = {"x": 60, "y": 35 * 2.5}
    table.hover(position=second_row)
    app.page.wait_for_timeout(500)
    with app.rerun():
        table.click(position=second_row, delay=100)
    (second,) = app.highlighted()
    assert second != vertex
    assert tree.num_children[second] == np.sort(tree.num_children)[-2]


def test_many_files_are_added_at_once_and_a_row_chooses_the_tree_to_face(app, tmp_path):
    texts = {
        "agrees.tre": "((a,b),(c,d));",
        "rival.tre": "((a,c),(b,x));",
        "strange.tre": "((p,q),r);",
    }
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    app.open()
    app.paste("((a,b),(c,d));")
    app.go("Check")
    app.click(app.page.get_by_text("Compare with other trees"))
    with app.rerun():
        app.page.locator("input[type=file]").set_input_files([tmp_path / name for name in texts])
    expect(app.answer).to_contain_text("1 is supported, 1 disputed")
    expect(app.page.get_by_text("“rival.tre” conflicts with a + b")).to_be_visible()
    assert "too few shared tips: strange.tre" in app.text

    table = app.page.locator("[class*=st-key-table-sources-of-split] .dvn-scroller")
    second_row = {"x": 60, "y": 35 * 2.5}
    table.hover(position=second_row)
    app.page.wait_for_timeout(500)
    with app.rerun():
        table.click(position=second_row, delay=100)
    assert "“agrees.tre” supports a + b" in app.text
