"""A class of 30 on one server: errors, the wait for a click, and memory.

Each visitor pastes a tree of their own, opens Ranks, and clicks a new split every few seconds.
Last, one visitor loads the plants again and again in one tab.
A wait runs from the click to the last message of the page, so it leaves out the browser's drawing.
"""

import asyncio
import itertools
import random
import re
import sys
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from dataclasses import dataclass, field

import numpy as np
import psutil
from websockets.asyncio.client import connect
from websockets.exceptions import WebSocketException

from benchmarks.generated import yule_newick
from benchmarks.harness import TREES, Row, skipped
from benchmarks.visitor import Visitor
from phylo_dash.io.trees.read import read_tree
from phylo_dash.tree.display import shown_name
from phylo_dash.ui.server.shelf import TREES_PER_VISITOR
from phylo_dash.ui.server.turns import SHARED_LIMIT_SECONDS
from tests.browser.driver import ROOT, free_port, run_server

VISITORS, TIPS, CLICKS = 30, 200, 6
ARRIVAL_SECONDS = 15
PAUSE_SECONDS = (3, 8)
LOADS = 24
_OWNER = re.compile(rb"Student(\d+)x")


@dataclass
class Lesson:
    waits: list[float] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)
    #: The pages that held a tip name of another visitor.
    leaks: int = 0
    heavy_waits: list[float] = field(default_factory=list)
    peak_bytes: int = 0
    server_seconds: float = 0.0


def own_tree(number: int) -> str:
    """A random tree whose tip names say whose it is."""
    return yule_newick(TIPS, seed=number, prefix=f"Student{number}x")


@asynccontextmanager
async def visiting(port: int, lesson: Lesson) -> AsyncIterator[Visitor]:
    """A visitor on the first page. Whatever goes wrong for them is counted in `lesson`."""
    url = f"ws://127.0.0.1:{port}/_stcore/stream"
    async with connect(url, max_size=None, proxy=None, ping_interval=None, open_timeout=60) as line:
        visitor = Visitor(line)
        await visitor.go()
        try:
            yield visitor
        except (TimeoutError, WebSocketException, LookupError) as failure:
            lesson.errors.append(repr(failure))
        finally:
            lesson.errors += visitor.errors


async def student(port: int, number: int, lesson: Lesson, *, alone: bool) -> None:
    rng, newick = random.Random(number), own_tree(number)
    tree = read_tree(newick.encode())

    async def after(seconds: float) -> None:
        await asyncio.sleep(0.2 if alone else seconds)

    def check_names() -> None:
        lesson.leaks += bool(set(map(int, _OWNER.findall(visitor.received))) - {number})

    await after(rng.uniform(0, ARRIVAL_SECONDS))
    async with visiting(port, lesson) as visitor:
        check_names()
        await visitor.paste(newick)
        check_names()
        await after(rng.uniform(*PAUSE_SECONDS))
        await visitor.go("Ranks")
        check_names()
        for vertex in rng.sample(range(1, tree.num_interior), CLICKS * (3 if alone else 1)):
            await after(rng.uniform(*PAUSE_SECONDS))
            lesson.waits.append(await visitor.click(vertex))
            check_names()
            if shown_name(tree, vertex) not in "".join(visitor.text("answer")):
                lesson.errors.append("the answer was not about the split that was clicked")


async def heavy_visitor(port: int, lesson: Lesson) -> None:
    """Tests the plant tree against both models, with one seed after another."""
    async with visiting(port, lesson) as visitor:
        await visitor.paste((TREES / "plants_smith.nwk").read_text("utf-8"))
        lesson.heavy_waits.append(await visitor.go("Yule or uniform"))
        for seed in itertools.count(1):
            lesson.heavy_waits.append(await visitor.enter("Seed", seed))


async def load_again_and_again(server: psutil.Process, port: int, lesson: Lesson) -> list[int]:
    """The server's memory before the first load of the plants, and after each."""
    plants = (TREES / "plants_smith.nwk").read_text("utf-8")
    async with visiting(port, lesson) as visitor:
        sizes = [server.memory_info().rss]
        for _ in range(LOADS):
            await visitor.paste(plants)
            sizes.append(server.memory_info().rss)
    return sizes


def memory_rows(server: psutil.Process, port: int) -> Iterator[Row]:
    lesson = Lesson()
    sizes = np.array(asyncio.run(load_again_and_again(server, port, lesson))) / 1e6
    full = TREES_PER_VISITOR
    faults = [error for error in lesson.errors if "was dropped from your trees" not in error]
    yield Row(f"{LOADS} loads of the plants: errors", str(len(faults)), "0", not faults)
    shown = ", ".join(f"{size:,.0f}" for size in sizes[::4])
    yield Row("memory at the start and after every fourth load", f"{shown} MB")
    filling, later = (
        np.polyfit(range(len(part)), part, 1)[0] for part in (sizes[: full + 1], sizes[full + 1 :])
    )
    measured = f"{filling:.1f} MB up to {full} trees, then {later:.1f} MB"
    yield Row("growth for each load", measured, "then a tenth at most", bool(later <= filling / 10))


async def teach(server: psutil.Process, port: int, numbers: range, *, heavy: bool) -> Lesson:
    lesson, before = Lesson(), sum(server.cpu_times()[:2])
    nuisance = asyncio.create_task(heavy_visitor(port, lesson)) if heavy else None
    everyone = asyncio.gather(*(student(port, n, lesson, alone=len(numbers) == 1) for n in numbers))
    while not everyone.done():
        lesson.peak_bytes = max(lesson.peak_bytes, server.memory_info().rss)
        await asyncio.sleep(0.2)
    await everyone
    if nuisance:
        nuisance.cancel()
    lesson.server_seconds = sum(server.cpu_times()[:2]) - before
    return lesson


def rows(work: str, lesson: Lesson, alone: Lesson) -> Iterator[Row]:
    faults = f"{len(lesson.errors)} in {len(lesson.waits)} clicks"
    faults += "".join(f"; {error[:200]}" for error in sorted(set(lesson.errors)))
    yield Row(f"{work}: errors", faults, "0", not lesson.errors)
    yield Row(f"{work}: pages with another's tip names", str(lesson.leaks), "0", not lesson.leaks)
    lone = np.median(alone.waits)
    for name, share in (("median", 50), ("95th percentile", 95)):
        wait = np.percentile(lesson.waits, share)
        measured = f"{wait:.2f} s, {wait / lone:.1f} times a lone visitor's median"
        yield Row(f"{work}: wait for a click, {name}", measured)
    used = f"{lesson.peak_bytes / 1e6:,.0f} MB, {lesson.server_seconds:.0f} s"
    yield Row(f"{work}: server's peak memory and processor time", used)


@contextmanager
def serving() -> Iterator[tuple[psutil.Process, int]]:
    port = free_port()
    command = [sys.executable, "-m", "phylo_dash", "--no-browser", "--port", str(port)]
    shared = {"PHYLO_DASH_TIME_LIMIT": str(SHARED_LIMIT_SECONDS)}
    with run_server(command, port, ROOT, shared) as started:
        yield psutil.Process(started.pid), port


def run() -> Iterator[Row]:
    with serving() as (server, port):

        def lesson(first: int, count: int, *, heavy: bool = False) -> Lesson:
            return asyncio.run(teach(server, port, range(first, first + count), heavy=heavy))

        alone = lesson(0, 1)
        measured = f"{np.median(alone.waits):.3f} s, {alone.peak_bytes / 1e6:,.0f} MB"
        yield Row(f"1 visitor, {TIPS} tips: median wait and memory", measured)
        yield from rows(f"{VISITORS} visitors", lesson(100, VISITORS), alone)
        if not TREES.is_dir():
            yield skipped(f"{VISITORS} visitors and a heavy one")
            return
        busy = lesson(200, VISITORS, heavy=True)
        yield from rows(f"{VISITORS} and a heavy one", busy, alone)
        waits = ", ".join(f"{wait:.0f} s" for wait in busy.heavy_waits)
        yield Row("the heavy visitor's waits for answers meanwhile", waits or "none was finished")
    # A new server, in which no memory that others have left can hide growth.
    with serving() as (server, port):
        yield from memory_rows(server, port)
