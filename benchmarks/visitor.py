"""A visitor with no browser: sends what Streamlit's page sends, over the same websocket."""

import asyncio
import json
import time
from typing import Any

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.asyncio.client import ClientConnection

PATIENCE_SECONDS = 120


class Visitor:
    """Each action waits until the server has sent the whole page, and gives the seconds taken."""

    def __init__(self, connection: ClientConnection) -> None:
        self._connection = connection
        self._pages: dict[str, str] = {}
        self._page = self._query = ""
        self._elements: list[Any] = []
        #: Every traceback and error message shown so far.
        self.errors: list[str] = []
        #: All that the server sent for the last action.
        self.received = b""

    async def go(self, title: str | None = None) -> float:
        """Open a page, or with no title the first one."""
        self._page = self._pages[title] if title else ""
        return await self._run()

    async def paste(self, newick: str) -> float:
        return await self._run(
            WidgetState(id=self._widget("text_area", "Tree text"), string_value=newick),
            WidgetState(id=self._widget("button", "Load pasted tree"), trigger_value=True),
        )

    async def enter(self, label: str, number: int) -> float:
        field = self._widget("number_input", label)
        return await self._run(WidgetState(id=field, double_value=number))

    async def click(self, node: int) -> float:
        """Click a node of the tree."""
        chart = next(c for c in self._shown("bidi_component") if c.id.endswith("chart-tree"))
        point = {"node": node, "action": "select", "tree": json.loads(chart.json)["tree"]}
        return await self._run(
            WidgetState(
                id=f"$$STREAMLIT_INTERNAL_KEY_{chart.id}__events",
                json_trigger_value=json.dumps([{"event": "click", "value": point}]),
            )
        )

    def text(self, kind: str) -> list[str]:
        """The HTML of the page's sentences of one kind, such as "answer" or "error"."""
        return [shown.body for shown in self._shown("html") if f'class="pd-{kind}"' in shown.body]

    def _shown(self, kind: str) -> list[Any]:
        return [getattr(e, kind) for e in self._elements if e.WhichOneof("type") == kind]

    def _widget(self, kind: str, label: str) -> str:
        return {widget.label: widget.id for widget in self._shown(kind)}[label]

    async def _run(self, *widgets: WidgetState) -> float:
        request = BackMsg()
        request.rerun_script.page_script_hash = self._page
        request.rerun_script.query_string = self._query
        request.rerun_script.widget_states.widgets.extend(widgets)
        start, frames = time.perf_counter(), []
        await self._connection.send(request.SerializeToString())
        async with asyncio.timeout(PATIENCE_SECONDS):
            while True:
                frames.append(await self._connection.recv(decode=False))
                if self._finishes(ForwardMsg.FromString(frames[-1])):
                    break
        taken = time.perf_counter() - start
        self.received = b"".join(frames)
        self.errors += [shown.type for shown in self._shown("exception")] + self.text("error")
        return taken

    def _finishes(self, message: ForwardMsg) -> bool:
        match message.WhichOneof("type"):
            case "new_session":
                self._elements = []
            case "navigation":
                pages = message.navigation.app_pages
                self._pages = {page.page_name: page.page_script_hash for page in pages}
            case "page_info_changed":
                self._query = message.page_info_changed.query_string
            case "delta":
                self._elements.append(message.delta.new_element)
            case "script_finished":
                return message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
        return False
