"""JupyterLab in one of the browsers of ``browsers.py``, with the methods that the checks use."""

import time
from contextlib import contextmanager
from io import BytesIO

import numpy as np
from browser.harness import KERNEL_IS_IDLE, NOISE, PRELUDE, SET_SOURCE, Tab, jupyter_server
from hosts.browsers import desktop
from PIL import Image

RECORD_ERRORS = """() => {
  window.logged = [];
  const log = console.error;
  console.error = (...parts) => (logged.push(parts.join(" ")), log(...parts));
  addEventListener("error", (event) => logged.push(event.message));
  addEventListener("unhandledrejection", (event) => logged.push(String(event.reason)));
}"""
BOX = """(selector) => {
  const part = document.querySelector(selector);
  part.scrollIntoView({block: "nearest"});
  return part.getBoundingClientRect();
}"""
SLIDER = """(label) => {
  const slider = [...document.querySelectorAll(".ps12 .widget-slider")].find(
    (part) => part.offsetWidth && part.querySelector(".widget-label").textContent === label);
  slider.scrollIntoView({block: "nearest"});
  return [".noUi-handle", ".noUi-base"].map((s) => slider.querySelector(s).getBoundingClientRect());
}"""


class OtherTab(Tab):
    def __init__(self, browser, address):
        self.page = browser
        browser.goto(address)
        self.wait(lambda: browser.evaluate(KERNEL_IS_IDLE), "the kernel")
        self.wait(lambda: not self.count("#jupyterlab-splash"))
        browser.evaluate(RECORD_ERRORS)

    @property
    def errors(self):
        return [text for text in self.page.evaluate("() => logged") if not NOISE.search(text)]

    def sleep(self, seconds):
        time.sleep(seconds)

    def count(self, selector):
        return self.page.evaluate("(s) => document.querySelectorAll(s).length", selector)

    def show(self, code):
        self.command("notebook:clear-all-cell-outputs")
        self.run(PRELUDE)
        self.page.evaluate("() => void (logged.length = 0)")
        self.page.evaluate(SET_SOURCE, code)
        self.command("notebook:run-all-cells")
        assert not self.count("[data-mime-type='application/vnd.jupyter.stderr']")
        self.wait(lambda: self.count(".ps12"), "the explorer")
        self.wait(lambda: not self.count(".ps12-scene:not(:has(canvas, img[src]))"), "the scene")
        self.settled(".ps12")

    def pixels(self, part=".ps12-scene"):
        box = self.page.evaluate(BOX, part)
        page = Image.open(BytesIO(self.page.screenshot())).convert("RGB")
        return np.asarray(page.crop([box[s] for s in ("left", "top", "right", "bottom")]), int)

    def drag(self, label, to, *, steps=4):
        handle, track = self.page.evaluate(SLIDER, label)
        start, y = handle["x"] + handle["width"] / 2, int(handle["y"] + handle["height"] / 2)
        places = np.linspace(start, track["x"] + to * track["width"], steps + 1)
        first, *rest = ({"type": "pointerMove", "x": int(x), "y": y} for x in places)
        press, release = ({"type": kind, "button": 0} for kind in ("pointerDown", "pointerUp"))
        self.page.perform([first, press, *rest, release])


@contextmanager
def lab_in(browser_class):
    with jupyter_server() as jupyter, desktop() as (stack, variables):
        yield OtherTab(browser_class(stack, variables), jupyter.address(jupyter.write("")))
