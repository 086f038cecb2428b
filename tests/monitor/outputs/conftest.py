import json
import threading
from contextlib import closing
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
from gpiozero import Device
from gpiozero.pins.mock import MockFactory

from support.outputs import Players


@pytest.fixture
def players(tmp_path, monkeypatch):
    players = Players(tmp_path)
    monkeypatch.setenv("PATH", str(tmp_path))
    return players


@pytest.fixture
def pins(monkeypatch):
    with closing(MockFactory()) as factory:
        monkeypatch.setattr(Device, "pin_factory", factory)
        yield factory


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            body = self.rfile.read(int(self.headers["Content-Length"] or 0))
            if self.path == "/hang":
                listener.released.wait()
                return
            code = 400 if listener.refuses(body.decode()) else listener.code
            listener.heard.append((code, json.loads(body) if body else self.headers["Authorization"]))
            listener.priorities.append((body.decode(), self.headers["X-Priority"]))
            self.send_response(code)
            self.end_headers()

        do_POST = do_GET  # noqa: N815

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as listener:
        listener.heard, listener.code, listener.released = [], 200, threading.Event()
        listener.priorities = []
        listener.refuses = lambda body: False
        listener.taken = lambda: [body for code, body in listener.heard if code == 200]
        listener.place = f"127.0.0.1:{listener.server_port}"
        threading.Thread(target=listener.serve_forever, args=(0.02,), daemon=True).start()
        yield listener
        listener.released.set()
        listener.shutdown()
