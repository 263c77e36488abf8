"""A visitor's list of trees, Back and Forward, and projects, without a browser."""

import secrets
import weakref

import pytest
from streamlit.runtime.scriptrunner import script_runner

from phylo_dash.cli import FILE_VARIABLE
from phylo_dash.project.write import write_project
from phylo_dash.ui.common import history, link, navigation, session
from phylo_dash.ui.server import shelf
from tests.project.version_1 import sunfish_work
from tests.support.pages import click, open_page, paste, text_of, work_of


@pytest.fixture
def cookie(monkeypatch):
    """Pages opened from here on are tabs of one browser, until the value is changed."""
    jar = [secrets.token_hex(16)]
    monkeypatch.setattr(session, "_cookie", lambda: jar[0])
    return jar


@pytest.fixture
def go_back(monkeypatch):
    def go(page, query):
        with monkeypatch.context() as patch:
            patch.setattr(history, "came_by_history", lambda: True)
            page.query_params = dict(query)
            page.run()
        assert not page.exception

    return go


def listed(page):
    return text_of(page, "kept").splitlines()


def pick_example(page, key):
    next(box for box in page.selectbox if "pick an example" in box.label).set_value(key).run()


def test_trees_keep_their_work_over_a_reload_and_a_link_shows_only_one(cookie):
    page = open_page(None, example="thesis")
    click(page, "Keep only the selected clade")
    paste(page, "((a,b),secret);")
    pick_example(page, "thesis")
    assert work_of(page).edits
    reloaded = open_page(None, **page.query_params)
    assert listed(reloaded) == listed(page) and len(listed(page)) == 2
    assert cookie[0] not in str(page.query_params)
    click(reloaded, "Switch")
    assert "secret" in work_of(reloaded).tree.tip_names

    cookie[0] = ""
    stranger = open_page(None, **page.query_params)
    assert len(listed(stranger)) == 1
    click(stranger, "Undo the last edit")
    assert work_of(open_page(None, **page.query_params)).edits


def test_two_tabs_and_a_link_to_an_example_overwrite_nothing(cookie):
    one, other = open_page(None, example="thesis"), open_page(None, example="thesis")
    click(one, "Keep only the selected clade")
    click(other, "Drop the selected clade")
    fresh = open_page(None, example="thesis")
    assert not work_of(fresh).edits
    assert len(set(listed(fresh))) == 3


def test_two_tabs_on_one_tree_get_names_that_their_headers_show(cookie):
    one, other = open_page(None, example="thesis"), open_page(None, example="thesis")
    for page in (one, other):
        click(page, "Drop the selected clade")
    one.run()
    assert len(set(listed(one))) == 2 and "last: Dropped" in listed(one)[0]
    assert ["(2)" in text_of(page, "title") for page in (one, other)] == [False, True]


def test_work_is_marked_while_no_file_or_lasting_link_holds_it():
    def is_marked():
        in_title, in_list = ("not saved" in s for s in (text_of(page, "title"), listed(page)[0]))
        assert in_title == in_list
        return in_title

    page = open_page(None, example="thesis", soft="true")
    assert not is_marked()
    paste(page, "(((a,b),c),(d,e));")
    assert not is_marked()
    click(page, "Drop the selected clade")
    assert is_marked()
    click(page, "Save project")
    assert not is_marked()
    click(page, "Undo the last edit")
    assert is_marked()


def test_the_tree_that_will_make_room_is_named_beforehand(monkeypatch):
    monkeypatch.setattr(shelf, "TREES_PER_VISITOR", 2)
    page = open_page(None, data="((a,b),c);")
    first = dict(page.query_params)
    assert "will drop" not in text_of(page, "warning")
    paste(page, "((a,b),d);")
    assert "loading another will drop Pasted tree" in text_of(page, "warning")
    paste(page, "((a,b),e);")
    assert "Pasted tree was dropped" in text_of(page, "error")
    assert "link has expired" in text_of(open_page(None, **first), "error")
    click(page, "Remove it and its work")
    assert "d" in work_of(page).tree.tip_names
    assert "will drop" not in text_of(page, "warning")


@pytest.mark.parametrize("way", ["removed", "crowded out"])
def test_a_dropped_tree_is_freed_while_the_tab_is_open(way, monkeypatch):
    monkeypatch.setattr(shelf, "TREES_PER_VISITOR", 1)
    # As on a running server. AppTest makes every run a cold start, which keeps old fragments.
    monkeypatch.setattr(script_runner, "_mpa_v1", lambda _: navigation.run())
    page = open_page(None, data="((((ab:1,ac:1):1,c:2):1,(d:2,e:2):1):1,(f:3,g:3):1);")
    trees = [weakref.ref(work_of(page).tree)]
    click(page, "Drop the selected clade")
    trees.append(weakref.ref(work_of(page).tree))
    # The list of other matches holds the tree by its labels, and not only by its callback.
    next(box for box in page.text_input if box.label.startswith("Find")).set_value("a").run()
    others = [each.script for each in navigation.PAGES[1:-1]] if way == "removed" else ["ranks"]
    for script in [*others, "tree"]:
        page.switch_page(f"pages/{script}.py").run()
    if way == "removed":
        click(page, "Remove it and its work")
    else:
        paste(page, "((x,y),z);")
    page.run().run()
    assert [tree() for tree in trees] == [None, None]


def test_back_over_an_edit_keeps_later_ages_even_once_its_link_is_forgotten(go_back, monkeypatch):
    monkeypatch.setattr(shelf, "STATES_PER_TREE", 2)
    page = open_page(None, example="sunfish", v="3")
    click(page, "Drop the selected clade")
    pruned = dict(page.query_params)
    page.switch_page("pages/dating.py").run()
    click(page, "Take a tenth")
    ages = work_of(page).dating.entries
    assert ages
    go_back(page, {"example": "sunfish", "v": "4"})
    work = work_of(page)
    assert (work.tree.num_tips, work.node, len(work.dating.entries)) == (28, 4, len(ages))
    go_back(page, pruned)
    assert work_of(page).edits and work_of(page).dating.entries == ages


def test_a_damaged_project_is_refused_at_the_uploader_and_leaves_the_work_alone():
    page = open_page(None, data="((a,b),c);")
    before = work_of(page)
    page.file_uploader[0].set_value(("p.phylodash", write_project(before)[:-9], "")).run()
    assert "damaged" in text_of(page.columns[-1], "error")
    assert work_of(page) is before


def test_a_project_on_the_command_line_opens_with_its_settings(tmp_path, monkeypatch, request):
    work = sunfish_work()
    (tmp_path / "fish.phylodash").write_bytes(write_project(work))
    monkeypatch.setenv(FILE_VARIABLE, str(tmp_path / "fish.phylodash"))
    link.at_start.cache_clear()
    request.addfinalizer(link.at_start.cache_clear)
    page = open_page("yule_or_uniform")
    assert (work_of(page).selection, work_of(page).dating) == (work.selection, work.dating)
    seed = next(field for field in page.number_input if field.label.startswith("Seed"))
    assert seed.value == 12
    seed.set_value(0).run()
    assert work_of(open_page(None, **page.query_params)).models.seed == 0
