"""The thesis's four answers on its own primate supertree, by point and click."""

import dendropy
import pytest
from playwright.sync_api import expect

from phylo_dash import read_tree


def test_the_primates_from_upload_to_download(app, shared):
    path = shared / "trees" / "vos218_polytomies.nwk"
    tree = read_tree(path)
    app.open().upload(path)
    expect(app.answer).to_contain_text("218 tips and 210 splits, with 6 polytomies")

    app.go("Ranks")
    app.click(app.page.get_by_text("Shape, under Yule", exact=True))
    app.click_node(tree.vertex("76"))
    expect(app.answer).to_contain_text("76: Alouatta + Callicebus")
    expect(app.answer).to_contain_text("Mean rank 12.03")

    app.go("Compare")
    app.click_node(tree.vertex("162"))
    expect(app.answer).to_contain_text("is 13.6%")
    app.reload()
    expect(app.answer).to_contain_text("is 13.6%")

    app.go("Yule or uniform")
    assert "30.86" in app.text

    app.go("Edge lengths")
    _, newick = app.download("Download Newick")
    dated = dendropy.Tree.get(data=newick.decode(), schema="newick", preserve_underscores=True)
    depths = [leaf.distance_from_root() for leaf in dated.leaf_node_iter()]
    assert depths == pytest.approx([sum(1 / j for j in range(2, 219))] * 218, abs=1e-8)
