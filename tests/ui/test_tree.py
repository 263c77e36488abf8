"""The Tree page's edit and sample panels, without a browser."""

import pytest

from tests.support.pages import click, open_page, paste, printed, text_of, work_of


def field(widgets, label):
    return next(widget for widget in widgets if widget.label.startswith(label))


@pytest.mark.parametrize("data", ["(a,b);", "(a,b,c,d);", "(a,b);(a,b);", "(a,b,c);(x,y);"])
def test_the_smallest_trees_show_no_error(data):
    page = open_page(None, data=data)
    assert "Pasted tree" in text_of(page, "title")
    assert not text_of(page, "error")


def test_edits_are_repeated_by_the_code(capsys):
    page = open_page(None, data="(a:1,b:1,(c:1,(d:1,e:7):1):1);")
    click(page, "Root at the midpoint")
    field(page.multiselect, "Outgroup").set_value(["a", "b"])
    click(page, "Root on the outgroup")
    click(page, "Drop these tips")
    assert "Name at least one tip" in text_of(page, "error")
    field(page.text_area, "Or paste").set_value("A, nobody").run()
    assert "“nobody”" in text_of(page, "warning")
    click(page, "Drop these tips")
    assert "4 tips and 3 splits" in text_of(page, "answer")
    assert printed(page, capsys).startswith("4 3 0")


def test_a_bad_outgroup_is_refused_and_the_root_can_be_confirmed():
    page = open_page(None, data="(a,b,(c,d));")
    field(page.multiselect, "Outgroup").set_value(["a", "c"])
    click(page, "Root on the outgroup")
    assert "No edge separates" in text_of(page, "error")
    assert "may be unrooted" in text_of(page, "warning")
    click(page, "Confirm the present root")
    assert not text_of(page, "warning")


@pytest.mark.parametrize(
    ("button", "smaller_side"),
    [("Root on the outgroup", 2), ("Root at the midpoint", 1), ("Confirm the present root", 1)],
)
def test_a_tree_is_rooted_on_the_page_that_warns(button, smaller_side):
    page = open_page("check", data="(a:1,b:1,(c:1,(d:1,e:7):1):1);")
    field(page.multiselect, "Outgroup").set_value(["d", "e"])
    click(page, button)
    tree = work_of(page).tree
    assert tree.tips_below[tree.children(0)].min() == smaller_side
    assert tree.is_binary != button.startswith("Confirm")
    assert "unrooted" not in text_of(page, "warning") and "weak" in text_of(page, "title")


def test_the_edits_come_forward_only_for_a_tree_that_needs_them():
    page = open_page(None)
    assert not field(page.expander, "Root, prune").proto.expanded
    paste(page, "(a,b,(c,d));")
    assert field(page.expander, "Root, prune").proto.expanded


def test_a_button_collapses_the_branches_of_no_length(capsys):
    page = open_page(None, data="(((a:1,b:1):0,c:1):1,(d:1,e:1):1);")
    assert "1 inner branch has no length" in text_of(page, "info")
    click(page, "Collapse into polytomies")
    assert "no length" not in text_of(page, "info")
    assert printed(page, capsys).startswith("5 3 1")


def test_an_unrooted_sample_is_rooted_on_an_outgroup(capsys):
    page = open_page(None, data="((a,b),c,d);(a,b,(c,d));((a,c),b,d);")
    assert "These trees may be unrooted" in text_of(page, "warning")
    assert "(2 tips) is in 2 of 3 trees" in text_of(page, "info")
    field(page.multiselect, "Root every tree").set_value(["c", "d"]).run()
    assert "Left out 1 tree" in text_of(page, "warning")
    assert "in 2 of 2 trees (100%); the log ratio is 0.51" in text_of(page, "info")
    assert "(2 tips) is in 2 of 2 trees (100%)" in text_of(page, "info")
    assert "its split has mean rank 2.50" in text_of(page, "info")
    assert printed(page, capsys).endswith("2 2 2.5\n")


def test_another_reading_of_the_labels_is_an_edit_that_loses_nothing(capsys):
    page = open_page("dating", data="(((a:1,b:1)80/95:1,c:2)70/60:1,(d:1,e:1)99/100:2);")
    click(page, "Take a tenth")
    page.switch_page("pages/tree.py").run()
    before = work_of(page)
    other = {"labels_1": "labels_2", "labels_2": "labels_1"}[before.tree.reading]
    field(page.selectbox, "How to read the labels").set_value(other).run()
    after = work_of(page)
    assert {before.tree.support[1], after.tree.support[1]} == {70, 60}
    assert (after.selection, after.dating.entries) == (before.selection, before.dating.entries)
    assert "Kept 1 age" in text_of(page, "info")
    assert printed(page, capsys).startswith("5 4 0")
    click(page, "Undo the last edit")
    assert work_of(page) == before
    click(page, "Redo")
    assert work_of(page) == after


def test_a_sample_opens_on_its_most_credible_tree_and_says_so():
    page = open_page(None, data="((a,c),(b,d));" + "((a,b),(c,d));" * 11)
    assert "tree 2 of 12: the sample&#x27;s most credible" in text_of(page, "caption")
    field(page.number_input, "Tree to analyse").set_value(1).run()
    assert "most credible" not in text_of(page, "caption")
    click(page, "Back to the most credible tree")
    assert work_of(page).index == 1
