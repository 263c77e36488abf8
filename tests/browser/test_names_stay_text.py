import csv

import pytest

from phylo_dash.ui.common.navigation import PAGES
from tests.browser.driver import App
from tests.browser.test_report import opened_offline
from tests.support.odd_names import CLADE, NAMES, NEWICK, STATES, TRAITS, cells

# The elements that a name would become if it were read as HTML, Markdown or LaTeX.
INTERPRETED = """main => [...main.querySelectorAll(
        'b, em, strong, tspan[style*=bold], .stMarkdownColoredText, .katex, a[href*=invalid]')]
    .filter(made => made.textContent === 'x' || made.matches('.katex, a'))
    .map(made => made.outerHTML)"""


def drawn_text(place):
    return [line.strip("\u2002 ") for line in place.locator("svg text").all_text_contents()]


def check_nothing_is_interpreted(main):
    assert main.evaluate(INTERPRETED) == []
    shown = "\n".join([main.inner_text(), *drawn_text(main)])
    for sign in ("😄", "&lt;b", "&amp;", "&#", "` "):
        assert sign not in shown


@pytest.fixture(scope="module")
def visitor(browser, server, tmp_path_factory):
    """Has the odd names in the tree, the states and the file names, with vertex 1 selected."""
    folder = tmp_path_factory.mktemp("names")
    tree, traits = folder / "*x* $x$ :red[x].nwk", folder / "*x* $x$ :smile:.csv"
    tree.write_text(NEWICK, "utf-8")
    with traits.open("w", encoding="utf-8", newline="") as table:
        csv.writer(table).writerows([("tip", "*x* $x$ :red[x]"), *TRAITS.items()])
    app = App(browser, server).open()
    app.upload(tree)
    app.go("Traits")
    app.upload(traits)
    app.click(app.page.get_by_role("tab", name="Rates of change"))
    app.click(app.page.get_by_text("Give the rates"))
    app.go("Dating")
    for vertex, age in [(0, "9"), (1, "5")]:
        app.click_node(vertex)
        app.fill("Age", age)
    app.go("Learn")
    yield app
    app.context.close()
    assert app.foreign_requests() == []


@pytest.mark.parametrize("title", [page.title for page in PAGES if page.title != "Learn"])
def test_on_every_page_and_in_its_tables(visitor, title):
    visitor.go(title)
    main = visitor.page.get_by_test_id("stMain")
    assert set(NAMES) <= set(drawn_text(visitor.chart("tree")))
    assert CLADE in visitor.text and "*x* $x$ :red[x].nwk" in visitor.text
    if title == "Traits":
        assert all(state in visitor.answer.inner_text() for state in STATES)

    if title == "Tree":
        main.get_by_text("Root, prune, collapse or save the tree").click()
        main.get_by_role("tab").first.wait_for()
    if title == "Edge lengths":
        visitor.click(main.get_by_text("Every branch, as a table"))
    found, tabs = [], main.get_by_role("tab")
    for place in range(max(tabs.count(), 1)):
        if title == "Tree":  # Its tabs change with no new run.
            tabs.nth(place).click()
        elif place:
            visitor.click(tabs.nth(place))
        check_nothing_is_interpreted(main)
        for button in (
            main.get_by_role("button", name="CSV")
            .or_(main.get_by_role("button", name="Download given ages"))
            .all()
        ):
            found += cells(visitor.download(button)[1])
    # Tree has no table, and Check's first one is empty for a tree with no polytomy.
    assert title in ("Tree", "Check") or any(cell.startswith("'=") for cell in found)


def test_in_a_refusal(visitor):
    visitor.go("Tree")
    visitor.find("*x* $x$ :smile: <b>x</b> www.y.invalid")
    assert "“*x* $x$ :smile: <b>x</b> www.y.invalid”" in visitor.text
    check_nothing_is_interpreted(visitor.page.get_by_test_id("stMain"))
    visitor.go("Learn")


def test_in_the_report(visitor, browser, tmp_path):
    with opened_offline(browser, visitor.download("Save report")[1], tmp_path) as page:
        check_nothing_is_interpreted(page.locator("main"))
        assert set(NAMES) <= set(drawn_text(page.locator(".opening")))
        for section in ("ranks", "yule-or-uniform", "edge-lengths", "dating", "traits"):
            assert set(NAMES) <= set(drawn_text(page.locator(f"#{section}")))
        # The heatmap shortens long names.
        assert any(CLADE[:20] in line for line in drawn_text(page.locator("#compare")))
        assert all(name in page.locator(".answers").inner_text() for name in (CLADE, *STATES))
