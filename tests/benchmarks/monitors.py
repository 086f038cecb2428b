"""The real `ictalog monitor` on a real-time Cyton, with every output on."""

import json
import os
import signal
import subprocess
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from urllib.request import HTTPCookieProcessor, OpenerDirector, ProxyHandler, build_opener

import tomlkit

from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from support.cli import ICTALOG, states_until
from support.eeg import with_offsets
from support.household import PINS, free_address, inbox, mock_hardware
from support.notify_socket import NotifySocket

RATE_HZ = 250


@dataclass
class Running:
    process: subprocess.Popen
    systemd: NotifySocket
    browser: OpenerDirector
    address: str
    watching_from_s: float
    cursor: str = ""

    def fetch(self, path):
        with self.browser.open(f"http://{self.address}{path}", timeout=600) as answer:
            return answer.read()

    def news(self):
        """Asks as the open page does."""
        news = json.loads(self.fetch(f"/api/live?after={self.cursor}"))
        self.cursor = news["cursor"]
        self.systemd.drain()
        return news["status"]


@contextmanager
def running_monitor(folder, uv, variables=None):
    """A monitor that has begun to watch, in a process group of its own. `variables` can make it the release."""
    folder.mkdir(exist_ok=True)
    with ExitStack() as stack:
        rig = stack.enter_context(PtyRig(CytonEmulator(with_offsets(uv)), folder / "tty"))
        (messages, _), systemd = stack.enter_context(inbox()), stack.enter_context(NotifySocket())
        everything = {
            "headset": {"source": f"cyton:{rig.port}"},
            "gpio": PINS,
            "page": {"listen": (address := free_address())},
            "notify": {"urls": [f"json://{messages}"], "heartbeat_url": f"http://{messages}/"},
            "storage": {"continuous_recording": True, "data_dir": str(folder / "data")},
        }
        (folder / "settings.toml").write_text(tomlkit.dumps({"version": 1} | everything))
        own = {"ICTALOG_SETTINGS": str(folder / "settings.toml"), "NOTIFY_SOCKET": systemd.address}
        environment = os.environ | mock_hardware(folder) | own | {"WATCHDOG_USEC": "20000000"} | (variables or {})
        options = {"env": environment, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
        process = stack.enter_context(subprocess.Popen([*ICTALOG, "monitor", "--json"], process_group=0, **options))
        stack.callback(os.killpg, process.pid, signal.SIGKILL)
        states_until(process, "ok")
        watching_from_s = time.monotonic()
        link = json.loads(subprocess.run([*ICTALOG, "pair", "--json"], check=True, **options).stdout)["links"][0]
        browser = build_opener(ProxyHandler({}), HTTPCookieProcessor())
        browser.open(link, timeout=120).close()
        yield Running(process, systemd, browser, address, watching_from_s)
