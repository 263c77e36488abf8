"""From opening each page to its sentence and main chart, in Chromium, on supertrees.

The tree is uploaded anew before every page, so that no page finds another's results in the cache.
Only the solutions of polytomies and the simulated clades, which all trees share, outlast that.

`python -m benchmarks.first_answer Ranks plants` keeps to the pages and trees that it names. A page
that is named is tried with every setting; otherwise only Ranks and Compare add their dearest.
"""

import sys
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from benchmarks.generated import yule_newick
from benchmarks.harness import TREES, Row, seconds, skipped, untargeted, within
from phylo_dash.core.ranks.overview import main_clades
from phylo_dash.core.traits.significance import simulate_tips
from phylo_dash.known_ages.entries import entries_of
from phylo_dash.project.read import opened
from phylo_dash.project.write import write_project
from phylo_dash.tree import Tree
from phylo_dash.ui.common.navigation import PAGES
from tests.browser.driver import App, find_browser, launch, serve

TIMES = 4
REAL_TREES = {
    "primates": "vos218_polytomies.nwk",
    "archaea": "gtdb_ar53_r207.tree",
    "mammals": "mammals_bininda.nwk",
    "birds": "otol_aves_synth.tre",
    "plants": "plants_smith.nwk",
}
#: The expected number of changes of the neutral character, for each tip.
_CHANGES_PER_TIP = 0.1
# It starts at a click, or at the end of an upload. It stops at the frame after the new page's
# sentence and charts are drawn, and once more when no first estimate is left.
_STOPWATCH = """({question, charts, isUpload}) => {
    const find = (selector) => document.querySelector(selector);
    const heading = () => find(".pd-title")?.textContent + find(".pd-answer")?.textContent;
    const viewer = () => find("[data-chart=tree]")?.viewer;
    const shown = () => JSON.stringify(["page", "tree", "packs"].map(x => viewer()?.decor?.[x]));
    const before = {heading: heading(), shown: shown()};
    const isFresh = (element) => element && !element.closest("[data-stale=true]");
    const isDrawn = (name) => {
        const chart = find(name ? `[data-chart="${name}"]` : "[data-chart]:not(.pd-tree)");
        return isFresh(chart) && chart.ariaBusy === "false" && chart.querySelector("svg *")
            && (name !== "tree" || shown() !== before.shown);
    };
    const isAnswered = () => find(".pd-title h1")?.textContent === question
        && heading() !== before.heading && isFresh(find(".pd-answer")) && charts.every(isDrawn);
    const isIdle = () => find("[data-test-script-state=notRunning]");
    const until = async (isMet) => {
        while (!isMet()) await new Promise(done => setTimeout(done, 10));
        await new Promise(done => requestAnimationFrame(() => setTimeout(done)));
        return performance.now();
    };
    const started = new Promise(start => {
        if (!isUpload) return addEventListener("pointerup", (event) => start(event.timeStamp),
            {capture: true, once: true});
        new PerformanceObserver((list, observer) => {
            const sent = list.getEntries().find(({name}) => name.includes("upload_file"));
            if (sent) start(sent.responseEnd), observer.disconnect();
        }).observe({type: "resource"});
    });
    window.answerTimes = started.then(async (start) => {
        const first = await until(isAnswered) - start;
        await until(() => isIdle() || find(".st-key-refining"));
        if (!find(".st-key-refining")) return [first];
        return [first, await until(() => !find(".st-key-refining") && isAnswered()) - start];
    });
}"""


@dataclass(frozen=True)
class Visit:
    page: str
    #: The charts that must be drawn; "" is any chart but the tree.
    charts: tuple[str, ...] = ("tree",)
    #: Any of "soft", "empirical" and "three ages", settings that are off at first.
    switches: tuple[str, ...] = ()

    @property
    def title(self) -> str:
        return ", ".join([self.page, *self.switches])


_RANKS = Visit("Ranks", ("tree", "rank-histogram"))
_COMPARE = Visit("Compare", ("tree", "compare-heatmap"))
VISITS = (
    Visit("Tree"),
    Visit("Check"),
    _RANKS,
    _COMPARE,
    Visit("Yule or uniform", ("",)),
    Visit("Edge lengths"),
    Visit("Dating"),
    Visit("Traits"),
)
_DEAREST = replace(_RANKS, switches=("soft",)), replace(_COMPARE, switches=("soft", "empirical"))
_WITH_AGES = [replace(visit, switches=("three ages",)) for visit in (Visit("Dating"), _COMPARE)]
_SWITCHED = [
    replace(visit, switches=switches)
    for visit in (_RANKS, _COMPARE)
    for switches in (("soft",), ("empirical",), ("soft", "empirical"))
] + [Visit("Edge lengths", switches=("empirical",))]


class Files:
    """A tree's file, projects of it with other settings, and states if it has lengths."""

    def __init__(self, file: Path, folder: Path) -> None:
        data, self.tree = file.read_bytes(), file
        self.reading_seconds = seconds(lambda: opened(data, file.name), 1)
        self._work = work = opened(data, file.name)
        self._project = folder / f"{file.stem}.json.gz"
        self.states = None
        if not np.isnan(work.tree.length[1:]).any():
            self.states = folder / f"{file.stem}.csv"
            self.states.write_text(_neutral_states(work.tree), "utf-8")

    def project(self, switches: Sequence[str]) -> Path:
        work = self._work.changed("ranks", soft="soft" in switches)
        if "empirical" in switches:
            work = work.based_on("empirical").changed("edge_lengths", clock="empirical")
        elif "three ages" in switches:
            clades = main_clades(work.tree)[:3].tolist()
            ages = {0: 100.0, **dict(zip(clades, (60.0, 50.0, 40.0), strict=True))}
            work = work.changed("dating", entries=entries_of(work.tree, ages))
        else:
            work = work.based_on("yule")
        self._project.write_bytes(write_project(work))
        return self._project


def _neutral_states(tree: Tree) -> str:
    rates = np.full(2, _CHANGES_PER_TIP * tree.num_tips / tree.length[1:].sum())
    states = simulate_tips(tree, rates, 1, np.random.default_rng(0))[:, 0]
    rows = zip(tree.tip_names, np.where(states, "red", "blue"), strict=True)
    return "species,colour\n" + "".join(f"{tip},{state}\n" for tip, state in rows)


def _timed(app: App, visit: Visit, action: Callable[[], None], *, is_upload: bool) -> list[float]:
    question = next(page.question for page in PAGES if page.title == visit.page)
    given = {"question": question, "charts": visit.charts, "isUpload": is_upload}
    app.page.evaluate(_STOPWATCH, given)
    action()
    times = [time / 1000 for time in app.page.evaluate("window.answerTimes")]
    app.settle()
    return times


def _answer_seconds(app: App, visit: Visit, files: Files) -> list[float]:
    """To the first answer and, if that is an estimate, to the final one. Ends on Tree."""
    if visit.page == "Tree":
        app.paste("((a,b),c);")
        return _timed(app, visit, lambda: app.upload(files.tree), is_upload=True)
    app.upload(files.project(visit.switches) if visit.switches else files.tree)
    if visit.page == "Traits" and (states := files.states):
        app.go(visit.page)
        times = _timed(app, visit, lambda: app.upload(states), is_upload=True)
    else:
        if visit.page == "Traits":
            visit = replace(visit, charts=("example-tree",))
        times = _timed(app, visit, lambda: app.go(visit.page), is_upload=False)
    app.go("Tree")
    return times


def _notes(visit: Visit, files: Files, times: Sequence[float]) -> str:
    notes = [f"final answer after {time:.3g} s" for time in times[1:]]
    if visit.page == "Tree":
        notes.append(f"reading the file takes {files.reading_seconds:.2g} s of it")
    if visit.page == "Traits":
        notes.append("from the upload of states" if files.states else "refused: no lengths")
    return "".join(f"; {note}" for note in notes)


def _rows(trees: dict[str, Path], folder: Path, only: Sequence[str]) -> Iterator[Row]:
    """The first of `trees` sets the bar, by its slowest page with the usual settings."""
    small, *large = trees
    visits = [v for v in (*VISITS, *_SWITCHED, *_WITH_AGES) if v.page in only]
    visits = visits or [*_DEAREST, *VISITS, *_WITH_AGES]
    with serve() as url, launch() as browser:
        app, files = App(browser, url, size=(1366, 768)).open(), Files(trees[small], folder)
        # The first visit pays for what the server and the browser load lazily.
        for visit in VISITS:
            app.go(visit.page)
        app.go("Tree")
        bar = 0.0
        for visit in VISITS:
            times = _answer_seconds(app, visit, files)
            bar = max(bar, times[0])
            yield Row(f"{visit.title}, {small}", f"{times[0]:.3g} s{_notes(visit, files, times)}")
        for name in [name for name in large if name in only] or large:
            files = Files(trees[name], folder)
            for visit in visits:
                times = _answer_seconds(app, visit, files)
                slowest = f"the slowest page on the {small}"
                row = within(f"{visit.title}, {name}", times[0], bar, of=slowest, times=TIMES)
                yield replace(row, measured=row.measured + _notes(visit, files, times))


def run(only: Sequence[str] = ()) -> Iterator[Row]:
    if not find_browser():
        yield skipped("the first answer of each page", "Chromium or Chrome")
        return
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        if TREES.is_dir():
            yield from _rows(
                {tree: TREES / file for tree, file in REAL_TREES.items()}, folder, only
            )
            return
        yield skipped("the first answer of each page, on the primates and three supertrees")
        trees = {}
        for tips in (218, 4_510, 55_473):
            file = trees[f"Yule tree of {tips:,} tips"] = folder / f"yule-{tips}.nwk"
            file.write_text(yule_newick(tips, lengths=tips < 10_000))
        yield from map(untargeted, _rows(trees, folder, only))


if __name__ == "__main__":
    for row in run(sys.argv[1:]):
        print(f"{row.work}: {row.measured}", flush=True)
