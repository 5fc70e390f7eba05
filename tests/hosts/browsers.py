"""Debian's Firefox and WebKit, which Playwright cannot drive, through the W3C's two protocols.

Each gives the same four commands: ``goto``, ``evaluate``, ``perform`` and ``screenshot``.
"""

import json
import os
import shutil
import subprocess
import urllib.error
import urllib.request
from base64 import b64decode
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import websocket
from browser.harness import HEIGHT, PATIENCE, WIDTH, free_port, wait_for_server

FIREFOX_PREFERENCES = {
    "webgl.force-enabled": True,
    "gfx.webrender.software": True,
    # Keeps Firefox's own services off the network. The server is reached by its number.
    "network.dns.disabled": True,
    "network.proxy.type": 0,
}


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    assert found, f"{names[0]} is not installed; see docs/contributing.md"
    return found


def start(stack, *command, **options):
    process = stack.enter_context(subprocess.Popen(command, **options))
    stack.callback(process.terminate)
    return process


@contextmanager
def desktop():
    """An empty home and a virtual screen, without which these browsers give no WebGL.

    Yields a stack that ends what is started on it, and the variables for those programs.
    """
    with ExitStack() as stack:
        home = stack.enter_context(TemporaryDirectory(ignore_cleanup_errors=True))
        options = "-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1600x1000x24"
        screen = start(stack, program("Xvfb"), *options, stdout=subprocess.PIPE, text=True)
        yield stack, os.environ | {"DISPLAY": f":{screen.stdout.readline().strip()}", "HOME": home}


def _as_json(function, argument):
    """JavaScript for a promise of the function's result, in JSON."""
    call = f"await ({function})({json.dumps(argument)})"
    return f"(async () => JSON.stringify(({call}) ?? null))()"


def _mouse(steps):
    return [{"type": "pointer", "id": "mouse", "actions": steps}]


class Firefox:
    """Speaks WebDriver BiDi."""

    def __init__(self, stack, variables):
        profile, port = Path(variables["HOME"]), free_port()
        lines = [f'user_pref("{k}", {json.dumps(v)});\n' for k, v in FIREFOX_PREFERENCES.items()]
        (profile / "user.js").write_text("".join(lines))
        options = "--no-remote", "--profile", profile, "--remote-debugging-port", str(port)
        firefox = start(stack, program("firefox-esr", "firefox"), *options, env=variables)
        wait_for_server(firefox, port)
        self._socket = websocket.create_connection(
            f"ws://127.0.0.1:{port}/session", PATIENCE, suppress_origin=True
        )
        stack.enter_context(closing(self._socket))
        self._send("session.new", capabilities={})
        self._context = self._send("browsingContext.create", type="tab")["context"]
        size = {"width": WIDTH, "height": HEIGHT}
        self._send("browsingContext.setViewport", context=self._context, viewport=size)

    def _send(self, method, **params):
        self._socket.send(json.dumps({"id": 0, "method": method, "params": params}))
        reply = json.loads(self._socket.recv())
        assert reply["type"] == "success", reply
        return reply["result"]

    def goto(self, url):
        self._send("browsingContext.navigate", context=self._context, url=url, wait="interactive")

    def evaluate(self, function, argument=None):
        script, target = _as_json(function, argument), {"context": self._context}
        reply = self._send("script.evaluate", expression=script, target=target, awaitPromise=True)
        assert reply["type"] == "success", reply["exceptionDetails"]["text"]
        return json.loads(reply["result"]["value"])

    def perform(self, steps):
        self._send("input.performActions", context=self._context, actions=_mouse(steps))

    def screenshot(self):
        return b64decode(
            self._send("browsingContext.captureScreenshot", context=self._context)["data"]
        )


class WebKit:
    """Speaks plain WebDriver."""

    def __init__(self, stack, variables):
        port = free_port()
        options = "--host=127.0.0.1", f"--port={port}"
        wait_for_server(start(stack, program("WebKitWebDriver"), *options, env=variables), port)
        self._url = f"http://127.0.0.1:{port}/session"
        wanted = {"alwaysMatch": {"timeouts": {"script": 1000 * PATIENCE}}}
        self._url += "/" + self._send("POST", "", capabilities=wanted)["sessionId"]
        stack.callback(self._send, "DELETE", "")
        self._send("POST", "/window/rect", width=WIDTH, height=HEIGHT + 40)  # with its toolbar

    def _send(self, method, path, **body):
        data = json.dumps(body).encode() if method == "POST" else None
        request = urllib.request.Request(self._url + path, data, method=method)
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        try:
            with direct.open(request, timeout=PATIENCE) as reply:
                return json.load(reply)["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(error.read().decode()) from None

    def goto(self, url):
        self._send("POST", "/url", url=url)

    def evaluate(self, function, argument=None):
        script = f"return {_as_json(function, argument)}"
        return json.loads(self._send("POST", "/execute/sync", script=script, args=[]))

    def perform(self, steps):
        self._send("POST", "/actions", actions=_mouse(steps))

    def screenshot(self):
        return b64decode(self._send("GET", "/screenshot"))
