"""Each use of Streamlit's private parts works with this Streamlit, and falls back without them."""

import io
from types import SimpleNamespace
from urllib.request import urlopen

import pytest
from streamlit import net_util, runtime
from streamlit.runtime.scriptrunner import ScriptRunContext
from streamlit.testing.v1 import AppTest
from streamlit.web.server import server_util

from phylo_dash.ui.server import internals


def run(script):
    page = AppTest.from_function(script, default_timeout=30).run()
    assert not page.exception, page.exception
    return page


def test_a_run_says_whether_back_or_forward_started_it():
    def script():
        import streamlit as st

        from phylo_dash.ui.server import internals

        st.text(internals.came_by_history())
        internals._context().is_history_navigation = True
        st.text(internals.came_by_history())

    assert "is_history_navigation" in ScriptRunContext.__dataclass_fields__
    assert [text.value for text in run(script).text] == ["False", "True"]


def test_an_upload_is_taken_off_streamlits_hands():
    def script():
        import streamlit as st

        from phylo_dash.ui.server import internals

        if upload := st.file_uploader("File"):
            context = internals._context()
            asked = context.session_id, [upload.file_id]
            st.text(len(context.uploaded_file_mgr.get_files(*asked)))
            st.text(internals.take_upload(upload).decode())
            st.text(len(context.uploaded_file_mgr.get_files(*asked)))

    page = run(script).file_uploader[0].set_value(("a.nwk", b"(a,b);", "")).run()
    assert [text.value for text in page.text] == ["1", "(a,b);", "0"]


def test_only_widgets_that_have_left_the_page_are_forgotten():
    def script():
        import weakref

        import streamlit as st

        from phylo_dash.ui.server import internals

        internals.forget_old_widgets()
        callbacks = st.session_state.setdefault("callbacks", [])

        def pressed():
            st.session_state["presses"] = st.session_state.get("presses", 0) + 1

        callbacks.append(weakref.ref(pressed))
        st.button(f"Button {len(callbacks)}", on_click=pressed)

    page = run(script)
    for _ in range(3):
        page.button[0].click().run()
    assert page.session_state["presses"] == 3
    assert [each() is None for each in page.session_state["callbacks"]] == [True] * 2 + [False] * 2


def test_content_is_served_from_the_media_store():
    def script():
        import streamlit as st

        from phylo_dash.ui.server import internals

        url = internals.media_url("pack", b"content")
        store = st.runtime.get_instance().media_file_mgr
        st.text(f"{'media/' in url} {store.read_file(url.split('/')[-1]).content.decode()}")

    assert run(script).text[0].value == "True content"


def test_a_foreign_page_causes_no_look_up_of_the_address(monkeypatch):
    def look_up():
        pytest.fail("The address was looked up.")

    for name in ("get_external_ip", "get_internal_ip"):
        monkeypatch.setattr(net_util, name, look_up)
    internals.stop_address_look_ups()
    assert not server_util.is_url_from_allowed_origins("https://example.org")


def test_each_falls_back_if_streamlit_changes(monkeypatch):
    monkeypatch.setattr(internals, "_context", SimpleNamespace)
    monkeypatch.delattr(runtime, "get_instance")
    internals.forget_old_widgets()
    assert not internals.came_by_history()
    assert internals.take_upload(io.BytesIO(b"(a,b);")) == b"(a,b);"
    with urlopen(internals.media_url("pack", b"\0content")) as answer:
        assert answer.read() == b"\0content"
