"""What stands round a running monitor, all on loopback: a speaker, a message service and a paired phone."""

import json
import os
import socket
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.request import HTTPCookieProcessor, ProxyHandler, Request, build_opener

from ictalog.web.access.invitation import invite

PINS = {"buzzer_pin": 17, "lamp_pin": 27, "button_pin": 22}


def mock_hardware(folder):
    """Environment variables for mock pins and a sound player that swallows its input."""
    (folder / "players").mkdir()
    (folder / "players/aplay").write_text("#!/bin/sh\nexec cat > /dev/null\n")
    (folder / "players/aplay").chmod(0o755)
    return {"GPIOZERO_PIN_FACTORY": "mock", "PATH": f"{folder}/players:{os.environ['PATH']}", "no_proxy": "*"}


def free_address():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return f"127.0.0.1:{listener.getsockname()[1]}"


@contextmanager
def inbox():
    """Yields its HOST:PORT, and the list of messages posted to it. It also answers heartbeats."""
    posted = []

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            self.send_response(200)
            self.end_headers()

        def do_POST(self):
            posted.append(json.loads(self.rfile.read(int(self.headers["Content-Length"]))))
            self.do_GET()

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.1,), daemon=True).start()
        try:
            yield f"127.0.0.1:{server.server_port}", posted
        finally:
            server.shutdown()


class Phone:
    """Asks as the open page does, without a browser."""

    def __init__(self, data_dir, listen):
        self._listen, self._cursor = listen, ""
        self._browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        self._browser.open(invite(data_dir, listen).links[0], timeout=120).close()

    def change_settings(self, changes):
        headers = {"Content-Type": "application/json", "Origin": f"http://{self._listen}"}
        request = Request(f"http://{self._listen}/api/settings", json.dumps(changes).encode(), headers, method="PATCH")
        self._browser.open(request, timeout=120).close()

    def news(self, wait=True):
        after = self._cursor if wait else ""
        with self._browser.open(f"http://{self._listen}/api/live?after={after}", timeout=120) as answer:
            news = json.load(answer)
        self._cursor = news["cursor"]
        return news
