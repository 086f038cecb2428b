"""Records what a release stores and offers, from simulated EEG.

Run it once, with that release's own Python: PYTHONPATH=tests python -m release.pin tests/release/0.1.0
"""

import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

import edfio
import numpy as np

import ictalog_models
from ictalog import simulation
from release import surface
from release.running import TRAIN, objects, output, page_of

LABELS = ("C3", "C4", "O1", "O2")
RATE_HZ = 100
SETTINGS = """
[headset]
source = "cyton:/dev/ttyUSB0"  # the dongle with the red sticker
channels = ["C3", "C4", "-", "O1"]
rate_hz = 250
unit = "uV"

[detection]
model = "forest15"
sensitivity = "high"

[alarm]
emergency_instructions = '''
Turn them on their side.
Llama al 112.'''
long_seizure_s = 240
unanswered_s = 120
cluster_count = 4
cluster_window_h = 12
bedtime = "21:30"

[sound]
enabled = false
device = "plughw:CARD=Headphones"
alarm_file = "/srv/alarm.wav"
fault_file = "/srv/fault.wav"

[gpio]
buzzer_pin = 17
lamp_pin = 27
button_pin = 22

[page]
listen = "127.0.0.1:8080"

[notify]
urls = ["json://localhost/alarm"]
heartbeat_url = "http://localhost/alive"
heartbeat_interval_s = 30

[storage]
data_dir = "/srv/ictalog"
clip_cap_mb = 500
continuous_recording = true
"""


def write_night(path, seizure_count, lose_signal):
    uv = simulation.background(LABELS, RATE_HZ, 130 * seizure_count + 70)
    for number in range(seizure_count):
        added = simulation.seizure(LABELS, RATE_HZ, 25, number)
        uv[:, (130 * number + 70) * RATE_HZ :][:, : added.shape[1]] += added
    widths = (np.arange(uv.shape[1]) / RATE_HZ - 20) / 0.02
    uv[0] -= 220 * (1 - widths**2) * np.exp(-(widths**2) / 2)
    if lose_signal:
        uv[:, -30 * RATE_HZ :] = 0
    signals = [
        edfio.EdfSignal(row, RATE_HZ, label=label, physical_dimension="uV")
        for row, label in zip(uv, LABELS, strict=True)
    ]
    edfio.Edf(signals).write(path)


def store(folder, scratch):
    data = ("--data", folder / "data")
    write_night(folder / "night.edf", 1, lose_signal=False)
    write_night(scratch / "long.edf", 2, lose_signal=True)
    objects("monitor", f"replay:{scratch / 'long.edf'}", "--speed", 0, "--listen", "off", *data)
    for entry in objects("log", *data):
        output("log", "edit", entry["id"], "--verdict", "seizure", "--type", "focal", "--medicine", "midazolam", *data)
    output("log", "add", "2026-03-14 21:45", "--duration", 40, "--note", 'Miró fijo, "=1+1"', *data)
    objects("personalise", *data, program=TRAIN)
    output("backup", "--out", folder / "backup.zip", *data)
    output("spikes", folder / "night.edf", "--cut", "C3", 20, "--save-template", folder / "template.json")
    shutil.copytree(Path(ictalog_models.__file__).parent / "histogram-svm", folder / "histogram-model")
    (folder / "settings.toml").write_text(f"version = 1\n{SETTINGS}", encoding="utf-8")
    with page_of("page", *data) as (browser, _):
        browser.pair()
    entries = [entry | {"clip": entry["clip"] and Path(entry["clip"]).name} for entry in objects("log", *data)]
    (personal,) = objects("detect", folder / "night.edf", "--model", folder / "data" / "personal-model")
    expected = {"entries": entries, "cookie": browser.cookie, "personal_events": personal["events"]}
    (folder / "expected.json").write_text(json.dumps(expected, indent=1) + "\n")
    for leftover in (*folder.glob("data/pairing/link-*"), *folder.glob("data/monitor.*")):
        leftover.unlink()


def main(out):
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        os.environ |= {"TZ": "UTC", "XDG_CONFIG_HOME": temporary, "XDG_CACHE_HOME": temporary}
        stored = scratch / "stored"
        stored.mkdir()
        store(stored, scratch)
        shutil.copytree(stored, out)
        for name, lines in (("python", surface.python_surface()), ("command", surface.command_surface())):
            _write(out / "surface" / f"{name}.txt", lines)
        for name in ("file_json", "diary_json", "training_json", "live"):
            copy = shutil.copytree(stored, scratch / name)
            _write(out / "surface" / f"{name}.txt", getattr(surface, f"{name}_surface")(copy))


def _write(path, lines):
    path.parent.mkdir(exist_ok=True)
    path.write_text("\n".join(sorted(set(lines))) + "\n")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
