"""Bytes recorded from real headsets."""

import struct
from collections import deque

import numpy as np
import pytest

from ictalog_bridge.emulators.cyton import CytonEmulator
from ictalog_bridge.emulators.pty_rig import PtyRig
from ictalog_bridge.protocols import athena, cyton
from ictalog_bridge.stream import StreamInfo
from support.headsets import decode, joined, listening, noise
from support.shared import shared


def notifications(name):
    path = shared(f"data/captures/{name}")
    if path.suffix == ".txt":
        rows = [line.split("\t") for line in path.read_text().splitlines()]
        return [(bytes.fromhex(data), uuid) for _, uuid, data in rows]
    data, at, found = path.read_bytes(), 29, []
    while at < len(data):
        (length,) = struct.unpack_from("<7xH", data, at)
        found.append((data[at + 9 : (at := at + 9 + length)], athena.SENSORS))
    return found


@pytest.mark.parametrize(
    ("name", "packets", "samples", "sums", "motion", "battery_percent"),
    [
        ("athena_4ch_7s.bin", 120, 1792, [14572869, 14699886, 14664885, 14627936], 357, 84.02),
        ("athena_4ch_10s.txt", 147, 2736, [23128624, 21325241, 20798402, 17810472], 555, 58.27),
        ("athena_4ch_60s.txt", 837, 15532, [119445465, 128905061, 126644622, 122891447], 3153, 88.95),
        ("athena_8ch_90s.txt", 3278, 23232, [185937724, 190582163, 188651497, 188762716], 4710, 36.97),
        ("athena_fw2026_28s.txt", 1000, 7088, [58126743, 58089262, 58094670, 56690154], 1437, 85.00),
        ("athena_fw2026_midstream.txt", 20, 132, [1090615, 1073449, 1073506, 1039018], 30, 76.79),
    ],
)
def test_athena(name, packets, samples, sums, motion, battery_percent):
    decoder, blocks, levels = athena.AthenaDecoder(), [], []
    decoder.acceleration_g = deque()
    for notification in notifications(name):
        blocks += decoder.feed(*notification)
        levels.append(decoder.battery_percent)
    uv = joined(blocks)
    assert (len(levels), uv.shape, len(decoder.acceleration_g)) == (packets, (4, samples), motion)
    assert np.round(uv / athena.UV_PER_COUNT + 8192).sum(axis=1).tolist() == sums
    assert next(filter(None, levels)) == pytest.approx(battery_percent, abs=0.005)
    assert decoder.unknown_tags == {}


@pytest.mark.parametrize("name", ["athena_4ch_60s.txt", "athena_8ch_90s.txt"])
@pytest.mark.parametrize("lost", [1, 30, 200])
def test_athena_keeps_time_across_a_loss_longer_than_its_block_counter(name, lost):
    sent = notifications(name)[:600]
    whole = joined(decode(athena.AthenaDecoder(), sent))
    lossy = joined(decode(athena.AthenaDecoder(), sent[:200] + sent[200 + lost :]))
    assert np.isnan(lossy).any()
    np.testing.assert_array_equal(lossy[:, -500:], whole[:, -500:])
    assert lossy.shape == whole.shape


@pytest.mark.parametrize(
    ("name", "count", "sums"),
    [("cyton_16_packets.bin", 16, [20048029, -6206010]), ("cyton_bad_end.bin", 73, [85821808, -35667743])],
)
def test_cyton(name, count, sums):
    (block,) = cyton.CytonDecoder().feed(shared(f"data/captures/{name}").read_bytes())
    assert (block.start_index, block.uv.shape) == (0, (8, count))
    assert np.round(-block.uv[:2] / cyton.UV_PER_COUNT).sum(axis=1).tolist() == sums


def test_a_cyton_with_firmware_1_is_recognised(tmp_path):
    banner = shared("data/captures/cyton_fw1_banner.bin").read_bytes()

    class Old(CytonEmulator):
        def receive(self, data):
            super().receive(data)
            return banner if b"v" in data else b""

    assert cyton.CytonDecoder().feed(banner) == []
    with PtyRig(Old(noise(8)), tmp_path / "tty") as rig, listening(f"cyton:{rig.port}") as heard:
        assert heard.until(StreamInfo).labels == cyton.LABELS
        assert len(heard.samples(10)) == 8
