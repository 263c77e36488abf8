import threading
from types import SimpleNamespace

import pytest
from streamlit.testing.v1 import AppTest

from phylo_dash import progress
from phylo_dash.computing import MOST_TIPS_AT_ONCE, Memo
from phylo_dash.errors import PhyloDashError
from phylo_dash.ui.server.cache import cached
from phylo_dash.ui.server.refining import for_page
from tests.support.pages import refined

LARGE = SimpleNamespace(num_tips=MOST_TIPS_AT_ONCE + 1)


class Slow:
    """A computation that lasts until it is released."""

    def __init__(self, outcome="final"):
        self.outcome, self.calls = outcome, 0
        self.started, self.released, self.ended = (threading.Event() for _ in range(3))

    def __call__(self):
        self.calls += 1
        self.started.set()
        try:
            while not self.released.wait(0.005):
                progress.report(0.5)
        finally:
            self.ended.set()
        if isinstance(self.outcome, Exception):
            raise self.outcome
        return self.outcome


def script():
    import streamlit as st

    from phylo_dash.ui.server.refining import for_page, refined_afterwards
    from tests.ui.test_refining import LARGE

    with refined_afterwards(st.container()):
        for _ in range(2):
            found = for_page.when_ready(LARGE, "Slow work", st.session_state["slow"])
            st.text(found or "first")


def visitor(slow):
    page = AppTest.from_function(script, default_timeout=30)
    page.session_state["slow"] = slow
    return page.run()


def shown(page):
    return {text.value for text in page.text}


def finished(page, slow):
    slow.released.set()
    return refined(page, seconds=30)


def test_a_first_estimate_stands_until_the_result_comes_and_visitors_share_the_work():
    slow = Slow()
    one, other = visitor(slow), visitor(slow)
    assert shown(one) == shown(other) == shown(one.run()) == {"first"}
    assert "slow work" in one.get("progress")[0].proto.text
    assert shown(finished(one, slow)) == shown(other.run()) == {"final"}
    assert (cached("Slow work", slow), slow.calls) == ("final", 1)


def test_work_that_no_page_waits_for_stops_and_leaves_no_result():
    slow = Slow()
    page = visitor(slow)
    assert slow.started.wait(30)
    page.session_state["slow"] = later = Slow("later")
    page.run()
    assert slow.ended.wait(30) and not slow.released.is_set()
    assert shown(finished(page, later)) == {"later"}
    slow.released.set()
    assert (cached("Slow work", slow), slow.calls) == ("final", 2)


@pytest.mark.parametrize("fault", [PhyloDashError("Too large."), KeyError("a fault")])
def test_a_failure_reaches_the_page_and_is_not_tried_again(fault):
    slow = Slow(fault)
    page = finished(visitor(slow), slow)
    assert (len(page.exception), slow.calls) == (1, 1)


@pytest.mark.parametrize("compute", [Memo(), cached, for_page])
def test_outside_a_page_the_result_is_waited_for(compute):
    slow = Slow()
    slow.released.set()
    assert compute.when_ready(LARGE, "Slow work", slow) == "final"
