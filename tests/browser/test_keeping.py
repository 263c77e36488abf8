"""Work outlasts edits, Back and Forward, a reload and a restart."""

import gzip

from playwright.sync_api import expect

from phylo_dash import read_project, read_tree
from tests.browser.driver import App, serve

AGES = """tip1,tip2,age
Homo_sapiens,Lemur_catta,80
Homo_sapiens,Macaca_mulatta,30
Lemur_catta,Indri_indri,35
"""
PAGES = ("Tree", "Ranks", "Compare", "Yule or uniform", "Edge lengths", "Dating", "Traits")


def answers(app):
    found = []
    for title in PAGES[::-1]:
        app.go(title)
        found.append(app.answer.inner_text())
    return found


def test_a_project_gives_the_same_answers_after_a_restart(app, browser, shared, tmp_path):
    path, ages, saved = (
        shared / "trees" / "vos233_resolved.nex",
        tmp_path / "ages.csv",
        tmp_path / "saved",
    )
    ages.write_text(AGES)
    app.open().upload(path)
    app.go("Dating")
    app.upload(ages)
    app.go("Traits")
    app.upload(shared / "trees" / "vos233_traits.csv")
    app.go("Tree")
    app.find("Lemur_catta + Indri_indri")
    app.page.get_by_text("Root, prune, collapse or save").click()
    app.page.get_by_role("tab", name="Prune").click()
    app.click("Drop the selected clade")
    expect(app.page.get_by_text("set aside 1 age")).to_be_visible()
    before = answers(app)
    expect(app.page.locator(".pd-unsaved")).to_be_visible()
    name, data = app.download("Save project")
    expect(app.page.locator(".pd-unsaved")).to_have_count(0)
    assert name == "vos233_resolved-project.phylodash"
    project, whole = read_project(data), read_tree(path)
    assert sorted(project.ages.values()) == [30, 80]
    assert 100 < len(project.traits) <= project.tree.num_tips < whole.num_tips

    with serve() as restarted:
        later = App(browser, restarted).open()
        saved.write_bytes(data)
        later.upload(saved)
        saved.write_bytes(gzip.decompress(data)[:-500])
        later.upload(saved)
        expect(later.page.get_by_role("alert")).to_contain_text("project file is damaged")
        assert answers(later) == before
        later.click("Undo the last edit")
        expect(later.page.get_by_text("brought back 1 age")).to_be_visible()
        later.context.close()


def test_back_and_forward_take_one_step_for_each_action_and_keep_the_ages(app, browser, server):
    def place():
        return app.page.locator("h1, .pd-loaded").all_inner_texts(), app.page.url.partition("&v=")[
            2
        ]

    def travel(steps):
        with app.rerun():
            app.page.evaluate("steps => history.go(steps)", steps)
        return place()

    def root_on_the_selected_branch():
        app.page.get_by_text("Root, prune, collapse or save").click()
        app.click("Root on the selected branch")

    def trees(visitor):
        visitor.page.get_by_role("button", name="Your trees").click()
        expect(visitor.page.locator(".pd-kept").first).to_be_visible()
        return visitor.page.locator(".pd-kept").all_inner_texts()

    app.open("?example=primates")
    places, length = [place()], app.page.evaluate("history.length")
    for act in (
        lambda: app.paste("(((a:1,b:1):1,c:2):1,(d:2,e:2):1);"),
        lambda: app.find("a + b"),
        root_on_the_selected_branch,
        lambda: app.click("Undo the last edit"),
        lambda: app.go("Dating"),
    ):
        act()
        places.append(place())
    app.click(app.page.get_by_role("button", name="Take a tenth"))
    dated = app.answer.inner_text()
    assert app.page.evaluate("history.length") == length + len(places) - 1
    assert [travel(-1) for _ in places[1:]] == places[-2::-1]
    app.reload()
    assert travel(len(places) - 1) == places[-1]
    expect(app.answer).to_have_text(dated)
    assert len(trees(app)) == 2

    stranger = App(browser, server).open(app.page.url.removeprefix(f"{server}/"))
    expect(stranger.answer).to_have_text(dated)
    assert len(trees(stranger)) == 1
    stranger.context.close()
