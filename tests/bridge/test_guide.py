"""The example in docs/developers/adding-a-headset.md, followed as written."""

import re

from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.registry import FAMILIES
from support.headsets import error_uv, listening, noise, wait_for
from support.shared import ROOT


def test_the_example_family_streams_and_stops(tmp_path, monkeypatch):
    example = {}
    for code in re.findall(
        r"```python\n(.*?)```", (ROOT / "docs/developers/adding-a-headset.md").read_text(), re.DOTALL
    ):
        exec(code, example)
    monkeypatch.setitem(FAMILIES, "acme", example["FAMILY"])
    with PtyRig(example["AcmeEmulator"](uv := noise(2)), tmp_path / "tty", speed=10) as rig:
        with listening(f"acme:{rig.port}") as heard:
            assert error_uv(heard.samples(100)[:, :100], uv) <= 0.05
        wait_for(lambda: not rig.device.streaming)
