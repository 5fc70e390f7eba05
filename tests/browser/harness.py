"""Drive explorers in a real Chromium, against one Jupyter server on loopback.

Chromium is the program named by PS12_WIDGETS_CHROMIUM, or else the first one on PATH, or else
the one that ``playwright install chromium`` fetches. JupyterLab has its default settings, with
the file browser open, on a laptop's screen.
"""

import asyncio
import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryDirectory

import nbformat
import numpy as np
from nbformat.sign import NotebookNotary
from PIL import Image
from playwright.sync_api import Error, sync_playwright

PATIENCE = int(os.environ.get("PS12_WIDGETS_PATIENCE", 120))  # seconds
WIDTH, HEIGHT = 1366, 768
# In a window narrower than this, the file browser is closed, as a user would close it.
NARROW = 1000
BROWSERS = ("chromium", "chromium-browser", "google-chrome", "chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
SOFTWARE_WEBGL = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"]
# Painting the rest of the page through an emulated graphics card is slow.
SOFTWARE_PAGE = ["--disable-gpu-compositing", "--disable-gpu-rasterization"]
PRELUDE = """\
import ipywidgets
ipywidgets.Widget.close_all()
get_ipython().run_line_magic("reset", "-f")
import numpy as np, ps12_widgets as ps
"""
# What Jupyter's own pages log, with or without an explorer.
NOISE = re.compile(
    "Unsatisfied version|reading 'schema'|[Ff]ederat|FontAwesome|Failed to load resource"
    "|No provider for|failed to activate|Failed to create module|exist in shared scope"
)
SETTINGS = {"@jupyterlab/apputils-extension/notification": {"fetchNews": "false"}}
LAB_OPTIONS = [
    "--LabApp.expose_app_in_browser=True",
    "--JupyterNotebookApp.expose_app_in_browser=True",
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
    "--LanguageServerManager.autodetect=False",
]
KERNEL_IS_IDLE = """() => {
  const kernel = window.jupyterapp?.shell.currentWidget?.sessionContext?.session?.kernel;
  if (kernel?.connectionStatus !== "connected") return false;
  // A kernel tells its status only when it serves a request, and the first may have been missed.
  if (kernel.status !== "idle") kernel.asked ??= kernel.requestKernelInfo();
  return kernel.status === "idle";
}"""
SET_SOURCE = """(code) => {
  const cell = jupyterapp.shell.currentWidget.content.widgets[0];
  cell.model.sharedModel.setSource(code);
  cell.inputHidden = true;
}"""
EXECUTE = """async (code) => {
  const kernel = jupyterapp.shell.currentWidget.sessionContext.session.kernel;
  const future = kernel.requestExecute({code, store_history: false});
  let text = "";
  future.onIOPub = ({content}) => { if (content.name === "stdout") text += content.text; };
  const {content} = await future.done;
  if (content.status !== "ok") throw new Error(content.traceback.join("\\n"));
  return text;
}"""


def find_chromium():
    setting = os.environ.get("PS12_WIDGETS_CHROMIUM")
    found = next(filter(None, map(shutil.which, [setting] if setting else BROWSERS)), None)
    if setting and not found:
        raise RuntimeError(f"PS12_WIDGETS_CHROMIUM names {setting!r}, which is not a program")
    return found


def wait_until(condition, what, pause=time.sleep):
    """The first true result of condition()."""
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"Gave up waiting for {what}"
        pause(0.1)
    return result


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as free:
        return free.getsockname()[1]


def wait_for_server(process, port, log=None):
    """Wait until a server accepts connections. It announces its address before it listens."""

    def listening():
        assert process.poll() is None, log.read_text() if log else "The server has stopped"
        with socket.socket() as client:
            return client.connect_ex(("127.0.0.1", port)) == 0

    wait_until(listening, "the server")


def difference(a, b):
    """The share of pixels that differ visibly between two pictures."""
    return 1.0 if a.shape != b.shape else float((np.abs(a - b).max(axis=2) > 12).mean())


def colourful(picture):
    """The share of pixels that are not grey, which is roughly the share that a surface covers."""
    return float((np.ptp(picture, axis=2) > 30).mean())


class Tab:
    """A browser tab on a notebook. ``page`` is Playwright's; ``card`` is the explorer."""

    def __init__(self, page):
        self.page, self.errors = page, []
        self.card = page.locator(".ps12").first
        page.set_default_timeout(1000 * PATIENCE)
        page.on("pageerror", lambda error: self._log(str(error)))
        page.on("console", self._console)

    def _console(self, message):
        ours = re.search("THREE|GL_INVALID|WebGL:|anywidget|Cannot reassign", message.text)
        if message.type == "error" or (message.type == "warning" and ours):
            self._log(message.text)

    def _log(self, text):
        if not NOISE.search(text):
            self.errors.append(text)

    def wait(self, condition, what="the page"):
        return wait_until(condition, what, self.sleep)

    def sleep(self, seconds):
        self.page.wait_for_timeout(1000 * seconds)

    def count(self, selector):
        return self.page.locator(selector).count()

    def command(self, name, **args):
        self.page.evaluate(
            "async ([n, a]) => void await jupyterapp.commands.execute(n, a)", [name, args]
        )

    def wait_for_kernel(self):
        self.page.wait_for_function(KERNEL_IS_IDLE)
        self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def run(self, code):
        """Run code in the kernel, outside any cell, and return what it printed."""
        return self.page.evaluate(EXECUTE, code)

    def value(self, expression):
        """The value of a Python expression in the kernel, through JSON."""
        return json.loads(self.run(f"print(__import__('json').dumps({expression}))"))

    def show(self, code, *, width=WIDTH, height=HEIGHT, dark=False, ready=".ps12"):
        """Run code as the only cell, with np and ps imported, and wait for its output."""
        self.command("notebook:clear-all-cell-outputs")
        self.page.mouse.move(0, 0)
        self.run(PRELUDE)
        self.resize(width, height)
        self.theme(dark)
        self.errors.clear()
        self.page.evaluate(SET_SOURCE, code)
        self.command("notebook:run-all-cells")
        failure = self.page.locator("[data-mime-type='application/vnd.jupyter.stderr']")
        assert not failure.count(), failure.first.inner_text()
        self.drawn(ready)
        return self

    def resize(self, width=WIDTH, height=HEIGHT):
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.evaluate(
            """(narrow) => {
              const {shell} = jupyterapp;
              if ("presentationMode" in shell) {
                if (narrow) shell.collapseLeft(); else shell.expandLeft();
              }
            }""",
            width < NARROW,
        )

    def theme(self, dark):
        wanted = str(not dark).lower()
        if self.page.get_attribute("body", "data-jp-theme-light") != wanted:
            self.command("apputils:change-theme", theme=f"JupyterLab {'Dark' if dark else 'Light'}")
            self.page.wait_for_selector(f"body[data-jp-theme-light='{wanted}']", state="attached")
            self.page.wait_for_selector("#jupyterlab-splash", state="detached")

    def drawn(self, ready=".ps12"):
        self.page.wait_for_selector(ready)
        for scene in self.page.locator(".ps12-scene").all():
            scene.locator(".ps12-surface canvas, img[src]").first.wait_for()
        self.settled(self.page.locator(ready).first)

    def pixels(self, part=".ps12-scene"):
        """A picture (rows, columns, 3) of a part of the card, or of any locator."""
        part = self.card.locator(part).first if isinstance(part, str) else part

        def shot():
            try:
                return part.screenshot()
            except Error as error:  # A plot replaces its picture when its size changes.
                if "not attached to the DOM" not in str(error):
                    raise

        return np.asarray(Image.open(BytesIO(self.wait(shot, "a picture"))).convert("RGB"), int)

    def settled(self, part=".ps12-scene"):
        """The picture, once it has stopped changing."""
        pictures = [self.pixels(part)]

        def still():
            self.sleep(0.2)
            pictures.append(self.pixels(part))
            return difference(*pictures[-2:]) == 0

        self.wait(still, "the picture to settle")
        return pictures[-1]

    def changed(self, before, part=".ps12-scene", least=0.002):
        """The settled picture, once more than a share of it differs from an earlier one."""
        self.wait(lambda: difference(before, self.pixels(part)) > least, "the picture to change")
        return self.settled(part)

    def control(self, label):
        """The slider, menu or text box with this label."""
        name = self.page.locator(".widget-label", has_text=re.compile(f"^{re.escape(label)}$"))
        return self.card.locator(".widget-inline-hbox:visible", has=name).first

    def drag(self, label, to, *, handle=0, steps=4):
        """Drag a slider with the mouse to a share of its length."""
        slider = self.control(label)
        slider.locator(".noUi-handle, .ui-slider-handle").nth(handle).hover()
        track = slider.locator(".noUi-base, .ui-slider").bounding_box()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + to * track["width"], track["y"] + 2, steps=steps)
        self.page.mouse.up()

    def click(self, name):
        """Press the button with this text."""
        self.card.get_by_role("button", name=name, exact=True).click()

    def choose(self, label, option):
        self.control(label).locator("select").select_option(label=option)

    def type(self, label, text):
        box = self.control(label).locator("input")
        box.fill(text)
        box.press("Enter")

    def point(self, x, y, part=".ps12-scene"):
        """The place on the page at shares (x, y) of a part's width and height."""
        part = self.card.locator(part).first
        part.evaluate("(part) => part.scrollIntoView({block: 'nearest'})")
        box = part.bounding_box()
        return box["x"] + x * box["width"], box["y"] + y * box["height"]


class Jupyter:
    """One server for JupyterLab, Notebook and Voilà, and the browsers that visit it.

    ``python`` is the interpreter of the server and its kernels. With ``classic`` the server is
    that of Notebook 6, which that interpreter must have.
    """

    def __init__(self, stack, python=sys.executable, classic=False):
        self._stack, self._browsers, self._count = stack, {}, 0
        self._chromium = find_chromium()
        home = Path(stack.enter_context(TemporaryDirectory()))
        self.folder = home / "notebooks"
        self.folder.mkdir()
        for name, values in SETTINGS.items():
            path = home / "settings" / f"{name}.jupyterlab-settings"
            path.parent.mkdir(parents=True)
            path.write_text(json.dumps(values))
        (home / "labconfig").mkdir()
        (home / "labconfig" / "page_config.json").write_text('{"buildCheck": false}')
        self._token = secrets.token_hex(16)
        folders = {
            **dict.fromkeys(["JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR"], home),
            "JUPYTER_RUNTIME_DIR": home / "runtime",
            "JUPYTERLAB_SETTINGS_DIR": home / "settings",
            "JUPYTERLAB_WORKSPACES_DIR": home / "workspaces",
        }
        path = f"{Path(python).parent}{os.pathsep}{os.environ['PATH']}"
        settings = {"JUPYTER_TOKEN": self._token, "PS12_WIDGETS_STILL": "", "PATH": path}
        log, port = home / "server.log", free_port()
        server = subprocess.Popen(
            [
                *(python, "-m", *(["notebook"] if classic else ["jupyterlab", *LAB_OPTIONS])),
                *("--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}"),
                *("--port-retries=0", f"--notebook-dir={self.folder}"),
            ],
            env={**os.environ, **settings, **{k: str(v) for k, v in folders.items()}},
            stdout=stack.enter_context(log.open("w")),
            stderr=subprocess.STDOUT,
        )
        stack.callback(server.wait, PATIENCE)
        stack.callback(server.terminate)
        wait_for_server(server, port, log)
        self.url = f"http://127.0.0.1:{port}"
        self.playwright = stack.enter_context(sync_playwright())
        self._loop = asyncio.get_running_loop()

    def pause(self):
        """Take Playwright's event loop off this thread, until ``resume``.

        Playwright leaves its loop marked as running between calls. Other code would then schedule
        work on a loop that never turns, and ``asyncio.run`` would refuse to start.
        """
        asyncio._set_running_loop(None)

    def resume(self):
        asyncio._set_running_loop(self._loop)

    def chromium(self, webgl=True):
        if webgl not in self._browsers:
            flags = QUIET + SOFTWARE_PAGE + (SOFTWARE_WEBGL if webgl else ["--disable-3d-apis"])
            browser = self.playwright.chromium.launch(executable_path=self._chromium, args=flags)
            self._stack.callback(browser.close)
            self._browsers[webgl] = browser
        return self._browsers[webgl]

    def new_tab(self, *, webgl=True, browser=None, kind=Tab, **context):
        """A blank tab, for a file:// page or any other; ``context`` goes to Playwright."""
        size = {"width": WIDTH, "height": HEIGHT}
        return kind((browser or self.chromium(webgl)).new_page(**{"viewport": size, **context}))

    def write(self, *cells):
        """Save a new notebook, and return its name. A string stands for a code cell."""
        self._count += 1
        name = f"notebook{self._count}.ipynb"
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [nbformat.v4.new_code_cell(c) if isinstance(c, str) else c for c in cells]
        notebook = nbformat.v4.new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, self.folder / name)
        return name

    def trust(self, name):
        """Sign a notebook of ``folder``, as Jupyter does when its own user saves it."""
        notary = NotebookNotary(data_dir=str(self.folder.parent))
        notary.sign(nbformat.read(self.folder / name, 4))
        notary.store.close()

    def address(self, name, app="lab"):
        """Where "lab", "notebook" or "voila" shows a notebook of ``folder``."""
        route = {
            "lab": f"lab/workspaces/w{secrets.token_hex(4)}/tree",
            "notebook": "notebooks",
            "voila": "voila/render",
        }[app]
        return f"{self.url}/{route}/{name}?token={self._token}"

    def visit(self, name, app="lab", **tab_options):
        """A tab on a notebook of ``folder``, once its kernel is ready."""
        tab = self.new_tab(**tab_options)
        tab.page.goto(self.address(name, app))
        if app == "voila":
            tab.drawn()
        else:
            tab.wait_for_kernel()
        return tab

    def open(self, app="lab", code="", **tab_options):
        """A tab on a new notebook in "lab", "notebook" or "voila". Only Voilà runs the code."""
        return self.visit(self.write(PRELUDE + code), app, **tab_options)


@contextmanager
def jupyter_server(**options):
    with ExitStack() as stack:
        yield Jupyter(stack, **options)
