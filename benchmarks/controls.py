"""The controls that a visitor sees on each page's first screen, in Chromium at 1366 × 768.

A control is a link, button, field, tab, switch or fold whose middle is in the window, enabled or
not. Each option of a radio group counts, and so does each help icon. A field counts once, with
its own small buttons. What is drawn inside a chart does not count.
"""

from collections.abc import Iterator

from benchmarks.harness import Row, skipped
from phylo_dash.ui.common.navigation import PAGES
from tests.browser.driver import App, find_browser, launch, serve

WINDOW = 1366, 768
EXAMPLE = "primates"
#: The labels of the controls in view, and how many of them are in the navigation bar.
_IN_VIEW = """() => {
    const FIELDS = ["Selectbox", "MultiSelect", "NumberInputContainer", "TextInputRootElement",
        "FileUploaderDropzone", "DataFrame", "Slider"].map(name => `[data-testid=st${name}]`);
    const CONTROLS = [...FIELDS, "a[href]", "button", "summary", "textarea", "select", "input",
        "label:has(input)", "[role=tab]", "[role=button]", "[data-testid=stTooltipIcon]"].join();
    const isSeen = (element) => {
        const {x, y, width, height} = element.getBoundingClientRect();
        const onTop = document.elementFromPoint(x + width / 2, y + height / 2);
        return width > 1 && height > 1 && element.contains(onTop)
            && element.checkVisibility({opacityProperty: true, visibilityProperty: true});
    };
    const seen = [...document.querySelectorAll(CONTROLS)].filter(isSeen);
    const whole = seen.filter(each => !seen.some(other => other !== each && other.contains(each)));
    return {
        labels: whole.map(each => each.innerText?.trim() || each.ariaLabel || each.tagName),
        inBar: whole.filter(each => each.closest("[data-testid=stHeader]")).length,
    };
}"""


def in_view(app: App) -> tuple[list[str], int]:
    """The labels of the controls on the screen, and how many are in the navigation bar."""
    found = app.page.evaluate(_IN_VIEW)
    return found["labels"], found["inBar"]


def run() -> Iterator[Row]:
    if not find_browser():
        yield skipped("controls on the first screen", "Chromium or Chrome")
        return
    with serve() as url, launch() as browser:
        app = App(browser, url, size=WINDOW).open(f"?example={EXAMPLE}")
        for page in PAGES:
            if page is not PAGES[0]:
                app.go(page.title)
            app.refined()
            app.page.mouse.move(0, 0)
            labels, in_bar = in_view(app)
            measured = f"{len(labels)}, of which {in_bar} in the navigation bar"
            yield Row(f"controls on the first screen of {page.title}", measured)
