"""The `phylo-dash` command."""

import argparse
import errno
import os
import runpy
import socket
import sys
import threading
import time
import webbrowser
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import urlsplit

from phylo_dash.errors import PhyloDashError
from phylo_dash.io.projects import is_project
from phylo_dash.io.text import load_bytes
from phylo_dash.io.trees.read import read_tree
from phylo_dash.project.read import opened
from phylo_dash.project.write import SUFFIX
from phylo_dash.version import __version__

#: Tells the dashboard which tree file or project to open.
FILE_VARIABLE = "PHYLO_DASH_FILE"
_EVERY_ADDRESS = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command and return its exit status."""
    arguments = list(sys.argv[1:] if argv is None else argv)
    if arguments[:1] == ["report"]:
        from phylo_dash.report import batch

        return batch.main(arguments[1:])
    options = _parser().parse_args(arguments)
    try:
        if options.file is not None:
            _check_file(options.file)
            os.environ[FILE_VARIABLE] = str(options.file.resolve())
        _check_address(options.host, options.port)
    except PhyloDashError as error:
        print(f"phylo-dash: {error}", file=sys.stderr)
        return 1
    announcing = (_EVERY_ADDRESS.get(options.host, options.host), options.port, options.browser)
    threading.Thread(target=_announce, args=announcing, daemon=True).start()
    _serve(options.host, options.port, options.proxy_name)
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="phylo-dash",
        description="Open a dashboard on the order, timing and rate of speciation in a tree.",
        epilog="'phylo-dash report --help' tells how to analyse files without the dashboard.",
    )
    parser.add_argument(
        "file", nargs="?", type=Path, metavar="FILE", help="a tree file, or a saved project"
    )
    parser.add_argument("--port", type=int, default=8501, help="the port to listen on (8501)")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on (127.0.0.1, this computer only; 0.0.0.0 lets others in)",
    )
    parser.add_argument(
        "--proxy-name",
        type=_host_name,
        metavar="NAME",
        help="the name that visitors use, such as example.org, if a proxy rewrites the Host header",
    )
    parser.add_argument(
        "--no-browser", dest="browser", action="store_false", help="do not open a web browser"
    )
    parser.add_argument("--version", action="version", version=f"phylo-dash {__version__}")
    return parser


def _host_name(address: str) -> str:
    """Takes a whole URL too."""
    if name := urlsplit(address if "//" in address else f"//{address}").hostname:
        return name
    raise argparse.ArgumentTypeError("needs a name, such as example.org")


def _check_file(path: Path) -> None:
    data = load_bytes(path)
    if is_project(data) or path.suffix.lower() == SUFFIX:
        opened(data, path.name)
    else:
        read_tree(data)


def _check_address(host: str, port: int) -> None:
    if not 0 < port < 2**16:
        raise PhyloDashError(f"--port must be from 1 to 65535, not {port}.")
    if not host.strip():
        raise PhyloDashError("--host needs an address, such as 127.0.0.1.")
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except (OSError, TypeError) as error:
        if getattr(error, "errno", None) == errno.EADDRINUSE:
            message = (
                f"Port {port} is in use. Stop what is using it, or choose another with --port."
            )
        else:
            message = f"Cannot listen on {host}, port {port}: {error}"
        raise PhyloDashError(message) from None


def _announce(host: str, port: int, open_browser: bool) -> None:
    """Once the server answers, print its address and open it."""
    while True:
        try:
            socket.create_connection((host, port), timeout=1).close()
            break
        except OSError:
            time.sleep(0.1)
    url = f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
    print(f"phylo-dash is running at {url} (Ctrl+C stops it)", flush=True)
    # With no display, Linux would start a text browser in this terminal.
    has_screen = sys.platform != "linux" or any(
        os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    )
    if open_browser and has_screen:
        webbrowser.open(url)


def _serve(host: str, port: int, proxy_name: str | None) -> None:
    from phylo_dash.ui.server.internals import stop_address_look_ups

    stop_address_look_ups()
    package = Path(__file__).resolve().parent
    folder = package / "dashboard" if (package / "dashboard").is_dir() else package.parent
    # The theme comes from .streamlit/config.toml, which Streamlit finds beside the script.
    settings = {
        "server.address": host,
        "server.port": port,
        "server.headless": "true",
        "browser.gatherUsageStats": "false",
        "logger.hideWelcomeMessage": "true",
    }
    if proxy_name:
        settings["server.corsAllowedOrigins"] = f"http://{proxy_name}"
    flags = [f"--{name}={value}" for name, value in settings.items()]
    sys.argv = ["streamlit", "run", str(folder / "app.py"), *flags]
    runpy.run_module("streamlit", run_name="__main__")
