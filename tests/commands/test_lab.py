import json
import subprocess
import sys
import urllib.request

import pytest
from browser.harness import free_port, wait_for_server

from ps12_widgets.cli import main
from ps12_widgets.commands.lab import copy_examples


def test_examples_are_copied_and_nothing_is_overwritten(tmp_path):
    (tmp_path / "tour.ipynb").write_text("mine")
    assert tmp_path / "hexagon.ipynb" in copy_examples(tmp_path)
    assert (tmp_path / "tour.ipynb").read_text() == "mine"
    assert copy_examples(tmp_path) == []


def test_a_file_for_a_folder_is_an_error(tmp_path, capsys):
    (tmp_path / "file").touch()
    assert main(["lab", str(tmp_path / "file")]) == 1
    assert "is a file, not a folder" in capsys.readouterr().err


def test_only_servers_take_unknown_options(capsys):
    with pytest.raises(SystemExit):
        main(["worksheets", "folder", "--colour"])
    assert "unrecognized arguments: --colour" in capsys.readouterr().err


def test_lab_opens_on_the_tour_with_its_own_python(tmp_path, monkeypatch):
    monkeypatch.setenv("JUPYTER_RUNTIME_DIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_TOKEN", "secret")
    monkeypatch.setenv("JUPYTER_DATA_DIR", str(tmp_path))
    monkeypatch.setenv("JUPYTER_PREFER_ENV_PATH", "0")
    (other := tmp_path / "kernels" / "python3").mkdir(parents=True)
    (other / "kernel.json").write_text('{"argv": ["other"], "display_name": "Other"}')
    port = free_port()
    command = "lab", tmp_path / "new folder", "--no-browser", f"--port={port}", "--ip=127.0.0.1"
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    direct.addheaders = [("Authorization", "token secret")]
    with subprocess.Popen([sys.executable, "-m", "ps12_widgets.cli", *command]) as server:
        try:
            wait_for_server(server, port)
            home = f"http://127.0.0.1:{port}"
            assert "/lab/tree/tour.ipynb" in direct.open(home).url
            assert json.load(direct.open(f"{home}/api/contents/tour.ipynb"))["type"] == "notebook"
            kernel = json.load(direct.open(f"{home}/api/kernelspecs/python3"))["spec"]
            assert "ipykernel_launcher" in kernel["argv"]
        finally:
            server.terminate()
