"""Starts the dashboard and drives it in a real browser, as a user does."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from playwright.sync_api import Browser, BrowserContext, Locator, Page, expect, sync_playwright
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

ROOT = Path(__file__).resolve().parents[2]
#: The first has no windows or toolbars to draw, and is the fastest.
BROWSERS = (
    *("chromium-headless-shell", "chromium", "chromium-browser"),
    *("google-chrome", "google-chrome-stable", "chrome"),
)
TIMEOUT_SECONDS = int(os.environ.get("BROWSER_TIMEOUT", "120"))
expect.set_options(timeout=TIMEOUT_SECONDS * 500)

#: Waits for calm, and gives any tracebacks; null if time runs out.
_SETTLE = """async seconds => {
    const all = selector => [...document.querySelectorAll(selector)];
    const isCalm = () => all('[data-test-script-state=notRunning]').length
        && !all('.pd-mount[aria-busy=true], [data-stale=true], [data-testid=stSkeleton]').length
        && all('[class*=st-key-chart-]').every(mount => mount.querySelector('.pd-mount'));
    const deadline = Date.now() + 1000 * seconds;
    // A chart gets its new figure a moment after the run ends, so calm must last.
    for (let calm = 0; (calm += Boolean(isCalm())) < 4; ) {
        if (Date.now() > deadline) return null;
        await new Promise(done =>
            setTimeout(() => requestIdleCallback(done, {timeout: 500}), 40));
    }
    return all('[data-testid=stException]').map(each => each.innerText);
}"""
#: A run that was cut short, or one that only fetched a tooltip.
_NOT_A_WHOLE_RUN = (
    ForwardMsg.FINISHED_EARLY_FOR_RERUN,
    ForwardMsg.FINISHED_FRAGMENT_RUN_SUCCESSFULLY,
)


def find_browser() -> str | None:
    return next(filter(None, map(shutil.which, BROWSERS)), None)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serve(env: Mapping[str, str] | None = None) -> Iterator[str]:
    """Run `streamlit run app.py` on loopback, and give its URL."""
    port = free_port()
    command = [sys.executable, "-m", "streamlit", "run", "app.py", "--server.headless=true"]
    with run_server([*command, f"--server.port={port}"], port, ROOT, env):
        yield f"http://127.0.0.1:{port}"


@contextmanager
def run_server(
    command: Sequence[str], port: int, folder: Path, env: Mapping[str, str] | None = None
) -> Iterator[subprocess.Popen[bytes]]:
    """Run a command until the block ends, once it listens on `port`. Prints its tracebacks."""
    with tempfile.TemporaryFile() as log:
        server = subprocess.Popen(
            command, cwd=folder, env={**os.environ, **(env or {})}, stdout=log, stderr=log
        )
        try:
            deadline = time.monotonic() + TIMEOUT_SECONDS
            while server.poll() is None and time.monotonic() < deadline:
                with socket.socket() as probe:
                    if probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.1)
            else:
                raise RuntimeError("The dashboard did not start.")
            yield server
        finally:
            failed = server.poll() is not None
            server.kill()
            server.wait()
            log.seek(0)
            output = log.read().decode(errors="replace")
            if failed or "Traceback" in output:
                print(output, file=sys.stderr)


@contextmanager
def launch(*flags: str) -> Iterator[Browser]:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=find_browser(), args=["--disable-gpu", "--disable-quic", *flags]
        )
        yield browser
        browser.close()


def new_profile(
    browser: Browser, *, dark: bool = False, touch: bool = False, animated: bool = False
) -> BrowserContext:
    """A browser profile with no cookies and nothing in its cache."""
    context = browser.new_context(
        color_scheme="dark" if dark else "light",
        has_touch=touch,
        reduced_motion="no-preference" if animated else "reduce",
    )
    context.set_default_timeout(TIMEOUT_SECONDS * 1000)
    return context


class App:
    """One visitor. Each action returns once the page has been drawn again.

    Given a browser, it makes a `new_profile` with the `options`; given a profile, it opens a tab.
    """

    def __init__(
        self,
        browser: Browser | BrowserContext,
        url: str,
        *,
        size: tuple[int, int] = (1440, 900),
        **options: bool,
    ) -> None:
        self.url = url
        self.context = new_profile(browser, **options) if isinstance(browser, Browser) else browser
        self.page: Page = self.context.new_page()
        self.page.set_viewport_size({"width": size[0], "height": size[1]})
        #: Every URL that the page has asked for.
        self.requests: list[str] = []
        #: The errors that its scripts have thrown.
        self.script_errors: list[str] = []
        self._runs = 0
        self.context.on("request", lambda request: self.requests.append(request.url))
        self.page.on("websocket", self._watch)
        self.page.on("pageerror", lambda error: self.script_errors.append(str(error)))

    def _watch(self, connection: Any) -> None:
        self.requests.append(connection.url)
        connection.on("framereceived", self._count_run)

    def _count_run(self, frame: bytes | str) -> None:
        if isinstance(frame, bytes) and len(frame) < 500:
            message = ForwardMsg.FromString(frame)
            ended = message.WhichOneof("type") == "script_finished"
            self._runs += ended and message.script_finished not in _NOT_A_WHOLE_RUN

    @contextmanager
    def rerun(self) -> Iterator[None]:
        """Wait, after the block, for the run that it causes; fail if that shows a traceback."""
        before, deadline = self._runs, time.monotonic() + TIMEOUT_SECONDS
        yield
        while self._runs == before:
            assert time.monotonic() < deadline, "The page did not run again."
            self.page.wait_for_timeout(30)
        self.settle()

    def settle(self) -> None:
        problems = self.page.evaluate(_SETTLE, TIMEOUT_SECONDS)
        assert problems is not None, "The page did not come to rest."
        assert not problems, problems

    def refined(self) -> None:
        """Wait until a first estimate has given way to the final one."""
        self.page.locator(".st-key-refining").wait_for(state="detached")
        self.settle()

    def open(self, path: str = "") -> "App":
        """Open a URL such as "ranks?example=thesis&v=5"."""
        with self.rerun():
            self.page.goto(f"{self.url}/{path}")
        return self

    def reload(self) -> None:
        with self.rerun():
            self.page.reload()

    def go(self, title: str) -> None:
        """Change page through the navigation."""
        link = self.page.get_by_test_id("stTopNavLink").filter(has_text=title, visible=True)
        self.click(link.first)

    def click(self, target: Locator | str) -> None:
        """Click an element, or the button with this label."""
        if isinstance(target, str):
            target = self.page.get_by_role("button", name=target, exact=True)
        with self.rerun():
            target.click()

    def fill(self, label: str, value: str) -> None:
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        with self.rerun():
            field.fill(value)
            field.press("Enter")

    def choose(self, label: str, option: str) -> None:
        """Pick an option of a selectbox."""
        field = self.page.get_by_test_id("stSelectbox").filter(has_text=label).locator("input")
        # Scrolling closes the list, so it must be over before the click. While a section is still
        # opening, the page is too short to scroll that far.
        expect(field).to_be_visible()
        self.page.wait_for_function("!document.getAnimations().some(a => a.playState == 'running')")
        field.evaluate("field => field.scrollIntoView({block: 'center'})")
        self.settle()
        field.click()
        self.click(self.page.get_by_role("option", name=option).first)

    def upload(self, path: Path, *, place: int = 0) -> None:
        """Give a file to one of the page's uploaders."""
        with self.rerun():
            self.page.locator("input[type=file]").nth(place).set_input_files(path)

    def paste(self, tree: str) -> None:
        """Load a tree as text, on the Tree page."""
        self.page.get_by_role("button", name="Paste a tree").click()
        self.page.get_by_label("Tree text").fill(tree)
        self.click("Load pasted tree")
        self.page.keyboard.press("Escape")

    def find(self, query: str) -> None:
        self.fill("Find a tip or label", query)

    def download(self, target: Locator | str) -> tuple[str, bytes]:
        """Click a download button, and give the file's name and content."""
        menu = self.page.get_by_role("button", name="Save work")
        is_in_menu = target in ("Save project", "Save report") and menu.count()
        if is_in_menu and menu.get_attribute("aria-expanded") != "true":
            menu.click()
        if isinstance(target, str):
            target = self.page.get_by_role("button", name=target, exact=True).first
        with self.page.expect_download() as started:
            target.click()
        if is_in_menu:
            self.page.keyboard.press("Escape")
        return started.value.suggested_filename, Path(started.value.path()).read_bytes()

    def chart(self, name: str = "tree") -> Locator:
        return self.page.locator(f'[data-chart="{name}"]')

    def plot(self, name: str, script: str, argument: object = None) -> Any:
        """Run `script`, a function of a chart's Plotly element, such as "plot => plot.data"."""
        return self.chart(name).locator(".js-plotly-plot").evaluate(script, argument)

    def point_at(self, name: str, x: object, y: object) -> tuple[float, float]:
        """Scroll a data point into view, and give its place in the window."""
        return self.plot(
            name,
            """(plot, [x, y]) => {
                const {xaxis, yaxis} = plot._fullLayout;
                const down = yaxis._offset + yaxis.d2p(y);
                const inside = () => plot.getBoundingClientRect().top + down;
                if (inside() < 70 || inside() > innerHeight - 10)
                    plot.closest('[data-testid=stMain]').scrollTop += inside() - innerHeight / 2;
                return [plot.getBoundingClientRect().left + xaxis._offset + xaxis.d2p(x), inside()];
            }""",
            [x, y],
        )

    def click_point(self, name: str, x: object, y: object) -> None:
        """Click a data point, or a heatmap cell, with the mouse."""
        self.page.mouse.move(*self.point_at(name, x, y))
        self.page.wait_for_timeout(80)  # Plotly looks for the point under the mouse every 50 ms.
        with self.rerun():
            self.page.mouse.down()
            self.page.mouse.up()

    def click_still_node(self, name: str, node: int) -> None:
        """Click a node of a tree that is drawn as a Plotly chart, as in the lessons."""
        nodes = self.plot(name, "plot => plot.data.find(trace => trace.name === 'nodes')")
        place = nodes["customdata"].index(node)
        self.click_point(name, nodes["x"][place], nodes["y"][place])

    def viewer(self, script: str, argument: object = None) -> Any:
        """Run `script`, a function of the tree's viewer, such as "viewer => viewer.camera.rows"."""
        return self.chart().evaluate(f"(root, given) => ({script})(root.viewer, given)", argument)

    def drawn_nodes(self, *, wedges: bool = False) -> list[int]:
        """The nodes in view that a click can select; or only those that are drawn as `wedges`."""
        return self.viewer(
            """({model, scene: {items, view}}, wedges) => items
                .filter(({node, isWedge}) =>
                    view.shows(model.x[node], model.row[node]) && (isWedge || !wedges))
                .map(({node}) => node).sort((one, other) => one - other)""",
            wedges,
        )

    def rows_in_view(self) -> tuple[float, float]:
        """Each tip has a row, so the whole tree is (0, its number of tips)."""
        return tuple(self.viewer("({camera: {rows}}) => [rows.top, rows.bottom]"))

    def in_view(self, node: int) -> bool:
        script = "({model, scene}, node) => scene.view.shows(model.x[node], model.row[node])"
        return self.viewer(script, int(node))

    def highlighted(self) -> list[int]:
        return self.viewer("viewer => viewer.decor.highlight.map(([node]) => node)")

    def tree_texts(self) -> list[str]:
        """All the words in the drawn tree: labels, marks, axis and legend."""
        return [text.strip() for text in self.chart().locator("svg text").all_text_contents()]

    def place_of(self, node: int, *, part: str = "node") -> tuple[float, float]:
        """Where a node is in the window; `part` may also be its "edge", "wedge" or "label"."""
        return self.viewer(
            """({model: {x, row, parent, reach, first, size}, scene, sheet}, [node, part]) => {
                sheet.scrollIntoView({block: "nearest"});
                const {view} = scene, {left, top} = sheet.getBoundingClientRect();
                const label = scene.labels.find(each => each.node === node);
                const [across, down] = {
                    node: () => view.at(x[node], row[node]),
                    edge: () => view.at((x[node] + x[parent[node]]) / 2, row[node]),
                    wedge: () => view.at((x[node] + 4 * reach[node]) / 5,
                        (row[node] + 4 * first[node] + 2 * size[node]) / 5),
                    label: () => label.box ? [label.box.x + 4, label.box.y + 4]
                        : view.point(view.rim + 16, label.row),
                }[part]();
                return [left + across, top + down];
            }""",
            [int(node), part],
        )

    def click_node(self, node: int, *, part: str = "node") -> None:
        """Click a node of the tree, after zooming to it if it is folded or out of view."""
        if node not in self.drawn_nodes():
            self.viewer("(viewer, node) => viewer.reveal(node)", int(node))
            self.settle()
        with self.rerun():
            self.page.mouse.click(*self.place_of(node, part=part))

    def press(self, label: str) -> None:
        """Press a button that acts in the browser alone, such as "Zoom in"."""
        self.page.get_by_role("button", name=label, exact=True).click()
        self.settle()

    def view(self, label: str) -> None:
        """Use a switch or the button of the tree's View menu, and close the menu."""
        self.page.get_by_role("button", name="View").click()
        self.click(self.page.get_by_test_id("stPopoverBody").get_by_text(label).first)
        self.close_menu()

    def close_menu(self) -> None:
        self.page.keyboard.press("Escape")
        self.page.get_by_test_id("stPopoverBody").wait_for(state="hidden")

    @property
    def answer(self) -> Locator:
        """The sentence that the page opens with."""
        return self.page.locator(".pd-answer").first

    @property
    def text(self) -> str:
        return self.page.get_by_test_id("stMain").inner_text()

    def foreign_requests(self) -> list[str]:
        """The requests that went anywhere but to the app's own origin."""
        own = urlsplit(self.url).netloc
        return [
            url
            for url in self.requests
            if not url.startswith(("data:", "blob:")) and urlsplit(url).netloc != own
        ]

    def screenshot(self, path: str | Path, *, whole: bool = False) -> None:
        """Save what the window shows, or with `whole` the page from top to bottom."""
        size = self.page.viewport_size
        assert size
        if whole:
            height = self.page.get_by_test_id("stMain").evaluate("main => main.scrollHeight")
            held = self.page.add_style_tag(
                content=f".pd-stage {{max-height: {size['height'] - 280}px}}"
            )
            self.page.set_viewport_size({"width": size["width"], "height": height})
        self.page.wait_for_timeout(400)
        self.settle()
        self.page.screenshot(path=path)
        if whole:
            self.page.set_viewport_size(size)
            held.evaluate("style => style.remove()")
