"""The command as users get it: from a wheel, run in an empty folder."""

import os
import subprocess
import sys
import time
import urllib.request

import psutil
import pytest
from playwright.sync_api import expect

from phylo_dash import __version__
from tests.browser.driver import ROOT, App, free_port, run_server

# Loaded into the server before anything else: it notes and stops any call beyond this computer.
WATCHER = """
import os, sys

def watch(event, arguments):
    if event in ("socket.connect", "socket.sendto"):
        host = arguments[1][0]
    elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
        host = arguments[0]
    else:
        return
    with open(os.environ["CALLS"], "a") as calls:
        print(host, file=calls)
    if host != "127.0.0.1":
        raise OSError("stopped by the test")

sys.addaudithook(watch)
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """A folder that the wheel is installed in."""
    folder = tmp_path_factory.mktemp("installed")
    build = ["build", "--wheel", "--no-isolation", "--outdir", folder, ROOT]
    subprocess.run([sys.executable, "-m", *build], check=True)
    install = ["pip", "install", "--no-deps", "--no-index", "--no-compile", "--target", folder]
    subprocess.run([sys.executable, "-m", *install, *folder.glob("*.whl")], check=True)
    (folder / "sitecustomize.py").write_text(WATCHER)
    return folder


@pytest.fixture
def surroundings(site, tmp_path):
    """The environment of a new user, whose web browser only writes down what it is to open."""
    opener = tmp_path / "browser"
    opener.write_text(f'#!/bin/sh\necho "$1" > "{tmp_path}/opened"\n')
    opener.chmod(0o755)
    (tmp_path / "empty").mkdir()
    names = {"PYTHONPATH": site, "HOME": tmp_path, "BROWSER": opener, "CALLS": tmp_path / "calls"}
    return {name: str(path) for name, path in names.items()}


def opened(tmp_path):
    note, deadline = tmp_path / "opened", time.monotonic() + 60
    while not (note.exists() and note.read_text()) and time.monotonic() < deadline:
        time.sleep(0.05)
    return note.read_text().strip()


def test_version(site, surroundings, tmp_path):
    command = [site / "bin" / "phylo-dash", "--version"]
    shown = subprocess.check_output(command, cwd=tmp_path / "empty", env=os.environ | surroundings)
    assert shown.decode() == f"phylo-dash {__version__}\n"


def test_it_opens_a_file_on_loopback_with_its_theme(browser, site, surroundings, tmp_path):
    (tmp_path / "mine.nwk").write_text("((a,b),(c,(d,e)));")
    port = free_port()
    command = [site / "bin" / "phylo-dash", "../mine.nwk", "--port", str(port)]
    with run_server(command, port, tmp_path / "empty", surroundings) as server:
        sockets = psutil.Process(server.pid).net_connections()
        assert {each.laddr.ip for each in sockets} == {"127.0.0.1"}
        app = App(browser, opened(tmp_path)).open("ranks")
        expect(app.answer).to_contain_text("of 4 splits")
        assert "mine.nwk" in app.text
        assert app.page.evaluate("getComputedStyle(document.documentElement).fontSize") == "15px"
        app.open("compare?example=bats")
        assert "916 tips" in app.text
        app.context.close()
    assert app.foreign_requests() == []
    assert set((tmp_path / "calls").read_text().split()) == {"127.0.0.1"}


def test_it_contacts_no_one_when_it_listens_everywhere(site, surroundings, tmp_path):
    port = free_port()
    command = [site / "bin" / "phylo-dash", "--host", "0.0.0.0", "--port", str(port)]
    with run_server(command, port, tmp_path / "empty", surroundings):
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with direct.open(f"{opened(tmp_path)}/_stcore/health") as reply:
            assert reply.read() == b"ok"
    assert set((tmp_path / "calls").read_text().split()) == {"127.0.0.1"}
