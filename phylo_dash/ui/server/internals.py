"""Every use of Streamlit's private parts.

If a later Streamlit lacks one, its function falls back as it says, and its test in
tests/ui/test_internals.py fails.
"""

from base64 import b64encode
from contextlib import suppress
from typing import Any

from streamlit.typing import UploadedFile

_CHANGED = (ImportError, AttributeError, TypeError)


def _context() -> Any:
    """Streamlit's record of the run that this thread belongs to, or None."""
    with suppress(*_CHANGED):
        from streamlit.runtime.scriptrunner import get_script_run_ctx

        return get_script_run_ctx(suppress_warning=True)
    return None


def came_by_history() -> bool:
    """Whether Back or Forward started this run. A URL alone may just be an outdated one.

    Fallback: no, so that they change the page and nothing else.
    """
    return bool(getattr(_context(), "is_history_navigation", False))


def take_upload(upload: UploadedFile) -> bytes:
    """The file's content. The caller gives the uploader a new key, which empties it.

    Fallback: Streamlit keeps the file of an emptied uploader until the visitor leaves.
    """
    with suppress(*_CHANGED):
        context = _context()
        context.uploaded_file_mgr.remove_file(context.session_id, upload.file_id)
    return upload.getvalue()


def forget_old_widgets() -> None:
    """Drop the callbacks, options and formatters of widgets that have left the page.

    Fallback: Streamlit keeps them, with every tree that they refer to, until the visitor leaves.
    """
    with suppress(*_CHANGED):
        shared = _context().session_state
        with shared._lock:
            widgets = shared._state._new_widget_state.widget_metadata
            for old in widgets.keys() - set(shared._state):
                del widgets[old]


def media_url(name: str, content: bytes) -> str:
    """Where the browser finds `content`, relative to the page, while this visitor's page has it.

    Fallback: a data URL, which is sent again with every click.
    """
    kind = "application/octet-stream"
    with suppress(*_CHANGED):
        from streamlit.runtime import get_instance

        return get_instance().media_file_mgr.add(content, kind, name).removeprefix("/")
    return f"data:{kind};base64,{b64encode(content).decode()}"


def stop_address_look_ups() -> None:
    """Keep Streamlit from asking outside servers for this computer's address.

    Fallback: it asks whenever another site's page knocks, and has no setting against that.
    """
    with suppress(*_CHANGED):
        from streamlit import net_util

        for look_up in ("get_external_ip", "get_internal_ip"):
            setattr(net_util, look_up, lambda: None)
