import socket
import sys

import pytest

from phylo_dash import __version__, cli
from phylo_dash.cli import main


def test_version(capsys):
    with pytest.raises(SystemExit) as stop:
        main(["--version"])
    assert (stop.value.code, capsys.readouterr().out) == (0, f"phylo-dash {__version__}\n")


def test_a_busy_port_is_named(capsys):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        assert main(["--port", str(port)]) == 1
    assert f"Port {port} is in use" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["--port", "70000"], "from 1 to 65535"), (["--host", ""], "needs an address")],
)
def test_an_impossible_address_is_refused(capsys, arguments, message):
    assert main(arguments) == 1
    assert message in capsys.readouterr().err


@pytest.mark.parametrize("content", [None, "((a,b),c;"])
def test_a_missing_or_broken_file_stops_the_command_with_one_line(tmp_path, capsys, content):
    path = tmp_path / "tree.nwk"
    if content:
        path.write_text(content)
    assert main([str(path)]) == 1
    complaint = capsys.readouterr().err
    assert complaint.startswith("phylo-dash: ")
    assert "Port" not in complaint


def test_a_project_that_lost_its_start_is_called_damaged(tmp_path, capsys):
    (tmp_path / "fish.phylodash").write_text('"version": 1}')
    assert main([str(tmp_path / "fish.phylodash")]) == 1
    assert "project file is damaged" in capsys.readouterr().err


@pytest.mark.parametrize("name", ["example.org", "example.org:8080", "https://example.org/phylo/"])
def test_the_name_of_a_proxy_becomes_an_allowed_origin(name, monkeypatch):
    for step in ("_check_address", "_announce"):
        monkeypatch.setattr(cli, step, lambda *_: None)
    monkeypatch.setattr(cli.runpy, "run_module", lambda *_, **__: None)
    monkeypatch.setattr(sys, "argv", [])
    main(["--proxy-name", name])
    assert "--server.corsAllowedOrigins=http://example.org" in sys.argv


def test_report_goes_to_the_batch_command(monkeypatch):
    monkeypatch.setattr("phylo_dash.report.batch.main", lambda arguments: arguments)
    assert main(["report", "a.nwk", "--version"]) == ["a.nwk", "--version"]
