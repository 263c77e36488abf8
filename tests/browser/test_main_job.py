"""The thesis's four answers on its own primate supertree, by point and click."""

import dendropy
import pytest
from playwright.sync_api import expect


def test_the_primates_from_the_welcome_to_a_download(app):
    app.open()
    term = app.answer.locator(".pd-term", has_text="supertree")
    term.hover()
    assert "smaller ones" in term.evaluate("term => getComputedStyle(term, '::after').content")

    app.click("Was split 76 early or late?")
    expect(app.answer).to_contain_text("76: Alouatta + Callicebus")
    expect(app.answer).to_contain_text("Mean rank 12.03")

    app.click(app.page.get_by_text("Reproduce this in Python"))
    expect(app.page.get_by_test_id("stCode")).to_contain_text("import phylo_dash")

    app.go("Compare")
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
