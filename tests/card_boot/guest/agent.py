"""Runs the test's commands inside the emulated computer, one JSON line each way."""

import json
import subprocess
import time
from pathlib import Path

with Path("/dev/virtio-ports/agent").open("r+b", buffering=0) as port:
    port.write(b"{}\n")
    while True:
        if not (line := port.readline()):
            time.sleep(1)
            continue
        done = subprocess.run(["bash", "-ec", json.loads(line)], capture_output=True, text=True, errors="replace")
        answer = json.dumps({"status": done.returncode, "out": done.stdout, "err": done.stderr}).encode() + b"\n"
        while answer:
            answer = answer[port.write(answer) :]
