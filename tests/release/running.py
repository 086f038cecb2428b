"""Runs whichever ictalog this Python has. It uses public interfaces alone, so it works for a release too."""

import http.client
import json
import re
import subprocess
import sys
from contextlib import closing, contextmanager
from urllib.parse import urlsplit

ICTALOG = [sys.executable, "-m", "ictalog"]
TRAIN = [sys.executable, "-c", "from ictalog_training.cli import main; main()"]


def output(*args, program=ICTALOG):
    done = subprocess.run([*program, *map(str, args)], capture_output=True, text=True, timeout=280)
    assert done.returncode == 0, done.stderr
    return done.stdout


def objects(*args, **options):
    return [json.loads(line) for line in output(*args, "--json", **options).splitlines()]


class Browser:
    def __init__(self, link):
        self.link, self.cookie = urlsplit(link), None

    def ask(self, method, path, body=None):
        """The response's status, headers and body."""
        headers = {"Content-Type": "application/json"} | ({"Cookie": self.cookie} if self.cookie else {})
        with closing(http.client.HTTPConnection("127.0.0.1", self.link.port, timeout=120)) as connection:
            connection.request(method, path, None if body is None else json.dumps(body), headers)
            response = connection.getresponse()
            return response.status, response.headers, response.read()

    def pair(self):
        _, headers, _ = self.ask("GET", f"{self.link.path}?{self.link.query}")
        self.cookie = headers["Set-Cookie"].partition(";")[0]


@contextmanager
def page_of(*args):
    """An unpaired browser for a command that serves the page, and the command's process."""
    command = [*ICTALOG, *map(str, args), "--listen", "127.0.0.1:0"]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    with subprocess.Popen(command, text=True, **pipes) as process:
        try:
            link = next(found[0] for line in process.stderr if (found := re.search(r"http://\S+", line)))
            yield Browser(link), process
        finally:
            process.kill()
