"""The bounds that let one server hold a class."""

import math
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest

from phylo_dash import PhyloDashError, progress, read_trees, write_newick
from phylo_dash.io.tables.csv_export import write_csv
from phylo_dash.ui.server import turns
from phylo_dash.ui.server.cache import cached
from phylo_dash.ui.server.store import Store, weigh
from tests.support.pages import open_page, text_of
from tests.support.shapes import random_tree


def megabyte():
    return np.zeros(1_000_000, dtype=np.uint8)


def test_the_store_forgets_the_least_recently_used():
    store = Store(most_bytes=3_500_000, most_entries=100, idle_seconds=math.inf)
    for key in "abc":
        store.put(key, megabyte())
    store.get("a")
    store.put("d", megabyte())
    assert [store.get(key) is not None for key in "abcd"] == [True, False, True, True]
    assert 3_000_000 <= store.bytes <= 3_500_000


def test_the_store_counts_a_shared_part_once_and_bounds_its_entries():
    store, part = Store(most_bytes=1_500_000, most_entries=5, idle_seconds=math.inf), megabyte()
    for key in range(8):
        store.put(key, {"part": part})
    assert [key for key in range(8) if store.get(key)] == [3, 4, 5, 6, 7]


def test_the_store_forgets_what_lies_idle():
    store = Store(most_bytes=10**9, most_entries=5, idle_seconds=-1)
    store.put("a", megabyte())
    assert store.get("a") is None
    assert store.bytes == 0


def test_weighing_sees_inside_containers():
    assert 2e8 <= sum(weigh({"many": [megabyte() for _ in range(200)]}).values()) < 2.1e8


def test_a_sample_that_is_parsed_on_demand_weighs_at_least_its_text():
    data = (write_newick(random_tree(100, 1)) * 500).encode()
    assert sum(weigh(read_trees(data)).values()) >= 0.9 * len(data)


def test_a_result_is_computed_once_for_each_tree_and_setting():
    calls, release = [], threading.Event()

    def work(tree, settings):
        calls.append(settings)
        release.wait(10)
        return tree.num_tips + settings["add"]

    tree = random_tree(5, 1)
    with ThreadPoolExecutor(4) as pool:
        results = [pool.submit(cached, "", work, tree, {"add": 1}) for _ in range(4)]
        release.set()
    assert [result.result() for result in results] == [6] * 4
    assert cached("", work, tree, {"add": 2}) == 7
    assert cached("", work, random_tree(9, 1), {"add": 1}) == 10
    assert len(calls) == 3


def test_endless_work_is_stopped_at_the_limit(monkeypatch):
    def endless():
        while True:
            progress.report(0.5)

    monkeypatch.setenv("PHYLO_DASH_TIME_LIMIT", "0.05")
    with pytest.raises(PhyloDashError, match=r"limit of 0\.05 seconds"):
        cached("", endless)


def test_only_a_shared_server_has_a_time_limit():
    assert turns.time_limit("127.0.0.1") == math.inf
    assert turns.time_limit("0.0.0.0") == turns.SHARED_LIMIT_SECONDS


@pytest.mark.parametrize(
    ("headers", "limit"),
    [
        ({"Origin": "http://localhost:8501"}, math.inf),
        ({"Origin": "http://[::1]:8501"}, math.inf),
        ({"Origin": "https://example.org"}, turns.SHARED_LIMIT_SECONDS),
        ({"Origin": "http://localhost.example.org"}, turns.SHARED_LIMIT_SECONDS),
        ({"Origin": "http://localhost", "X-Forwarded-For": "::1"}, turns.SHARED_LIMIT_SECONDS),
    ],
)
def test_a_server_behind_a_local_proxy_is_shared(headers, limit, monkeypatch):
    monkeypatch.setattr(turns, "_is_behind_proxy", threading.Event())
    turns.note_visitor(headers)
    turns.note_visitor({})
    assert turns.time_limit("127.0.0.1") == limit


def test_a_heavy_page_lets_a_light_one_finish_before_its_next_computation(monkeypatch):
    order = []

    def heavy_page():
        with turns.drawing_page():
            cached("", lambda: order.append("heavy"))

    monkeypatch.setattr(turns, "TURN_SECONDS", 10)
    with ThreadPoolExecutor(1) as pool, turns.drawing_page():
        monkeypatch.setattr(turns, "LIGHT_SECONDS", 0)
        heavy = pool.submit(heavy_page)
        while not (turns._queue or heavy.done()):
            threading.Event().wait(0.001)
        order.append("light")
    assert order == ["light", "heavy"]


def test_heavy_jobs_take_turns_one_at_a_time(monkeypatch):
    monkeypatch.setattr(turns, "LIGHT_SECONDS", 0)
    monkeypatch.setattr(turns, "TURN_SECONDS", 0)
    inside, seen = set(), []

    def job(name):
        with turns.taking_turns(math.inf) as pause:
            for _ in range(20):
                pause()
                inside.add(name)
                threading.Event().wait(0.001)
                seen.append(len(inside))
                inside.remove(name)

    with ThreadPoolExecutor(3) as pool:
        list(pool.map(job, "abc"))
    assert seen == [1] * 60


@pytest.mark.parametrize(
    ("query", "message"),
    [
        ({"tree": "gone", "v": "3"}, "link has expired"),
        ({"tree": "README.md"}, "link has expired"),
        ({"example": "../README.md"}, "there is none"),
    ],
)
def test_a_link_to_nothing_says_so_and_shows_the_default_tree(query, message):
    page = open_page(None, **query)
    assert message in text_of(page, "error")
    assert "Primate supertree" in text_of(page, "title")


@pytest.mark.parametrize("vertex", ["-1", "999", "x", "²", "9" * 5000])
def test_a_link_to_no_vertex_still_opens(vertex):
    assert "9 tips" in text_of(open_page(None, example="thesis", v=vertex), "answer")


def test_pasted_text_is_never_a_path():
    page = open_page(None, data="phylo_dash/examples/thesis.nwk")
    assert "your current tree is unchanged" in text_of(page, "error")


def test_no_cell_or_heading_becomes_a_formula():
    names = ["=1+1", "+a", "-b", "@c", " =d", "猫"]
    table = pd.DataFrame({"=x": names, "y": -1.5}, index=pd.Index(names, name="tip"))
    lines = write_csv(table).decode("utf-8-sig").splitlines()
    assert lines == ["tip,'=x,y", *(f"'{n},'{n},-1.5" for n in names[:-1]), "猫,猫,-1.5"]


def test_heavy_work_goes_on_after_its_patience_if_pages_never_stop(monkeypatch):
    monkeypatch.setattr(turns, "_drawing", {-1})
    with turns._changed:
        assert not turns._wait_for_lull(0.01)
        turns._drawing.clear()
        assert turns._wait_for_lull(0.01)
