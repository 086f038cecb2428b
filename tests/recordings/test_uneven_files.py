"""Rows of different widths, long pauses, heavy loss and long titles."""

import numpy as np
import pytest

from support import files
from support.files import brainlike, table

COUNT = 1500
INDEX = np.arange(COUNT)
UV = brainlike(4, COUNT)


@pytest.mark.parametrize("added", [",1", ",0.25,1.0,-0.5", ",blink"])
@pytest.mark.parametrize(
    "where", [INDEX > 900, INDEX > 40, INDEX < 900, INDEX % 10 == 1, INDEX % 10 != 1], ids=range(5)
)
@pytest.mark.parametrize("header", ["Sample,C3,C4,O1,O2\n", ""])
def test_a_column_on_only_some_rows_costs_no_eeg(read, header, where, added):
    uv = np.round(UV).astype(int) if added == ",1" else UV
    lines = table([], INDEX % 256, *uv).splitlines()
    text = header + "".join(f"{line}{added * wider}\n" for line, wider in zip(lines, where.tolist(), strict=True))
    np.testing.assert_array_equal(read(text, rate_hz=250).to_array(), uv)


def test_a_single_marker_costs_no_eeg(read):
    lines = files.plain(UV, ["C3", "C4", "O1", "O2"], INDEX / 250).split("\n")
    lines[700] += ",7"
    np.testing.assert_array_equal(read("\n".join(lines)).to_array(), UV)


@pytest.mark.parametrize("true_hz", [254.5, 257.5])
def test_a_pause_is_not_scaled_by_the_clocks_drift(read, true_hz):
    recording = read(files.muse_lsl(UV, INDEX / true_hz + (INDEX >= 700) * 28_800))
    assert recording.rate_hz == 256
    assert recording.span_s - recording.duration_s == pytest.approx(28_800, abs=0.1)


@pytest.mark.parametrize("share", [0.25, 0.6])
@pytest.mark.parametrize(("header", "rows_per_packet"), [("Counter", 1), ("", 1), ("Packet", 4)])
def test_heavy_loss_that_only_a_counter_shows_is_a_gap(read, share, header, rows_per_packet):
    packets = INDEX // rows_per_packet
    kept = (np.random.default_rng(0).random(COUNT) > share)[packets] | (packets == 0) | (packets == packets[-1])
    text = table([f"{header},C3,C4,O1,O2"] * bool(header), packets[kept] % 256, *UV[:, kept])
    np.testing.assert_array_equal(read(text, rate_hz=250).to_array(), np.where(kept, UV, np.nan))


@pytest.mark.parametrize("title", ["# remark {}", "A remark about the recording, number {}"])
def test_titles_are_read_up_to_a_limit_that_is_named(read, refusal, title):
    def titled(count):
        return "".join(f"{title.format(n)}\n" for n in range(count)) + files.plain(UV[:2], ["C3", "C4"], INDEX / 250)

    np.testing.assert_array_equal(read(titled(500)).to_array(), UV[:2])
    assert "limit is 2,000 lines" in refusal(titled(2100))
