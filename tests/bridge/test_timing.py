"""True times and loss, on a simulated clock."""

import numpy as np
import pytest

import ictalog
from ictalog.simulation import background, recording_with_seizure
from ictalog_bridge.family import Session
from ictalog_bridge.health import HealthMeter
from ictalog_bridge.pacing import next_wait_s, read_for
from ictalog_bridge.protocols.thinkgear import ThinkGearDecoder
from ictalog_bridge.stream import Block, StreamInfo
from ictalog_bridge.timeline import Timeline
from support.eeg import real_rest
from support.headsets import HEADSETS, decode, joined, noise, transmissions

BOOT_S = 1000.0


def block(start, end):
    return Block(start, np.arange(start, end, dtype=float)[None])


def timeline_at(rate_hz):
    timeline = Timeline()
    timeline.begin_session(rate_hz)
    return timeline


def through_the_link(headset, uv, keep, seconds, reads_per_s=20):
    """Play `uv` in simulated real time, and deliver the packets for which keep(time_s) holds."""
    device, decoder, timeline = headset.emulator(uv), headset.decoder(), timeline_at(headset.rate_hz)
    blocks, sent = [], 0
    for now_s in np.arange(1, seconds * reads_per_s) / reads_per_s:
        due = int(now_s * device.packet_rate_hz)
        chunks, sent = [chunk for chunk in transmissions(device, due - sent) if keep(now_s)], due
        blocks += timeline.place(decode(decoder, chunks), BOOT_S + now_s, decoder.cycle_samples)
    return blocks


def at_the_monitors_pace(headset, uv, keep, seconds):
    """As above, but read when the link would. Gives the time and the blocks of each read."""
    device, decoder, timeline = headset.emulator(uv), headset.decoder(), timeline_at(headset.rate_hz)
    placed, sent, now_s = [], 0, BOOT_S

    def read(wait_s):
        nonlocal sent, now_s
        chunks, now_s = [], now_s + wait_s
        while sent < int((now_s - BOOT_S) * device.packet_rate_hz):
            sent += 1
            chunks += [chunk for chunk in transmissions(device, 1) if keep(sent / device.packet_rate_hz)]
        return chunks

    def monotonic():
        return now_s

    while now_s < BOOT_S + seconds:
        for chunks, first_s, last_s in read_for(
            next_wait_s(timeline.clock, 0, timeline.end_index, now_s), read, monotonic
        ):
            blocks = timeline.place(decode(decoder, chunks), last_s, decoder.cycle_samples, first_s)
            placed.append((last_s - BOOT_S, blocks))
    return placed


def events(headset, blocks):
    detector = ictalog.Detector(headset.labels, headset.rate_hz)
    for one in blocks:
        detector.push(one.uv, one.start_index)
    return detector.events


@pytest.mark.parametrize("true_hz", [256.05, 255.95])
def test_a_drifting_clock_puts_an_event_after_8_hours_within_a_second(true_hz):
    timeline, delays_s = timeline_at(256), np.random.default_rng(0).exponential(0.05, 8 * 3600 * 2)
    for number, delay_s in enumerate(delays_s.clip(max=0.2)):
        end = 128 * (number + 1)
        timeline.place([block(end - 128, end)], BOOT_S + end / true_hz + delay_s, 65536 * 12)
    for onset in (end, end - 60 * 256, end - 1800 * 256):
        assert abs(onset / 256 - onset / true_hz) > 5
        assert timeline.clock.monotonic_at(onset) == pytest.approx(BOOT_S + onset / true_hz, abs=0.05)


@pytest.mark.parametrize("name", ["cyton", "daisy", "chords", "ganglion3", "ganglion2", "npg", "muse", "athena"])
@pytest.mark.parametrize("outage_s", [0.5, 1.024, 2.7])
def test_an_outage_longer_than_the_counter_leaves_later_samples_in_place(name, outage_s):
    headset = HEADSETS[name]
    uv = noise(len(headset.labels), 8 * headset.rate_hz)
    blocks = through_the_link(headset, uv, lambda now_s: not 2 <= now_s < 2 + outage_s, 7)
    received, skipped = joined(blocks), int(name == "daisy")
    assert received.shape[1] > 6.8 * headset.rate_hz
    assert np.nanmax(np.abs(received - uv[:, skipped : skipped + received.shape[1]])) <= headset.step_uv


@pytest.mark.parametrize("name", ["thinkgear", "text"])
def test_without_a_known_counter_the_clock_measures_the_outage(name):
    headset = HEADSETS[name]
    uv = np.zeros((len(headset.labels), 100))
    blocks = through_the_link(headset, uv, lambda now_s: not 2.3 <= now_s < 4.4, 8)
    assert blocks[-1].end_index / headset.rate_hz == pytest.approx(7.95, abs=0.3)


@pytest.mark.parametrize("name", sorted(HEADSETS))
def test_few_reads_still_bring_each_whole_second_at_once(name):
    headset = HEADSETS[name]
    reads = at_the_monitors_pace(headset, background(headset.labels, headset.rate_hz, 12), lambda _: True, 11)
    assert len(reads) < 3 * 11
    for second in range(2, 11):
        read_s = next(now_s for now_s, blocks in reads if blocks and blocks[-1].end_index >= second * headset.rate_hz)
        assert read_s - second < 0.1


@pytest.mark.parametrize("name", sorted(HEADSETS))
@pytest.mark.parametrize("outage_s", [0.5, 1.024, 2.7])
def test_few_reads_still_measure_an_outage_wherever_it_begins(name, outage_s):
    headset = HEADSETS[name]
    uv = background(headset.labels, headset.rate_hz, 10)
    for start_s in np.arange(2, 3, 0.13):
        reads = at_the_monitors_pace(headset, uv, lambda at_s, start_s=start_s: not 0 <= at_s - start_s < outage_s, 8)
        now_s, blocks = next(read for read in reversed(reads) if read[1])
        assert blocks[-1].end_index / headset.rate_hz == pytest.approx(now_s, abs=0.15)


def test_bytes_that_are_not_samples_cannot_hide_a_whole_cycle():
    timeline = timeline_at(250)
    timeline.place([block(0, 250)], 1.0, 256)
    timeline.place([block(250, 375)], 2.0, 256, first_read_s=1.1)
    timeline.place([block(375, 494)], 3.0, 256, first_read_s=2.1)
    timeline.place([block(494, 744)], 4.0, 256, first_read_s=3.1)
    assert timeline.end_index == 1000


def test_a_backlog_that_catches_up_is_not_a_gap():
    timeline = timeline_at(250)
    arrivals = [(0, 250, 1.0), (250, 400, 3.0), (400, 600, 3.1), (600, 800, 3.2), (800, 825, 3.3)]
    blocks = [one for start, end, now_s in arrivals for one in timeline.place([block(start, end)], now_s, 256)]
    assert joined(blocks)[0].tolist() == list(range(825))


def test_after_a_full_buffer_the_hidden_cycles_go_where_the_counter_jumped():
    timeline = timeline_at(250)
    timeline.place([block(0, 250)], 1.0, 256)
    assert timeline.place([block(250, 374), block(400, 450)], (450 + 512) / 250, 256) == []
    blocks = timeline.place([], 5, 256)
    assert [(one.start_index, one.end_index) for one in blocks] == [(250, 374), (912, 962)]


def test_a_counter_that_restarts_does_not_throw_time_forward():
    timeline = timeline_at(256)
    timeline.place([block(0, 256)], 1.0, 65536 * 12)
    (later,) = timeline.place([block(700_000, 700_012)], 1.2, 65536 * 12)
    assert later.end_index / 256 == pytest.approx(1.2, abs=0.01)


def test_a_new_session_goes_on_from_the_clock_and_never_joins_the_last():
    timeline, blocks = Timeline(), []
    for now_s in (10.0, 70.0, 70.0):
        timeline.begin_session(250)
        blocks += timeline.place([block(90, 340)], now_s)
    assert [one.start_index for one in blocks] == [0, 15000, 15251]
    assert timeline.clock.monotonic_at(0) == 9


@pytest.mark.parametrize("name", sorted(HEADSETS.keys() - {"ganglion2"}))
def test_with_5_percent_lost_a_clear_seizure_is_caught(name):
    headset, rng = HEADSETS[name], np.random.default_rng(0)
    uv = recording_with_seizure(headset.labels, headset.rate_hz, 60, onset_s=20, seizure_s=40)
    (event,) = events(headset, through_the_link(headset, uv, lambda _: rng.random() > 0.05, 60, reads_per_s=4))
    assert event.alarm_s > 20


def test_ganglion_firmware_2_under_that_loss_is_unwatched_rather_than_quiet():
    headset, rng = HEADSETS["ganglion2"], np.random.default_rng(0)
    detector = ictalog.Detector(headset.labels, 200)
    uv = background(headset.labels, 200, 30)
    detector.push(joined(through_the_link(headset, uv, lambda _: rng.random() > 0.05, 30, reads_per_s=4)))
    assert detector.usable_s == 0


@pytest.mark.parametrize(("name", "offset_uv"), [("cyton", 60_000), ("muse", 300), ("athena", 300)])
def test_gap_edges_raise_no_alarm_even_under_a_drifting_offset(name, offset_uv):
    headset, rng = HEADSETS[name], np.random.default_rng(0)
    uv = real_rest(headset.labels, headset.rate_hz, 90)
    uv += np.linspace(-offset_uv, offset_uv, len(uv))[:, None] * np.linspace(1, 1.1, uv.shape[1])
    blocks = through_the_link(headset, uv, lambda now_s: now_s % 15 < 13.5 and rng.random() > 0.05, 90, reads_per_s=4)
    assert 0.1 < np.isnan(joined(blocks)).mean() < 0.2
    assert events(headset, blocks) == ()


def health_after(seconds, blocks_of, **session):
    meter = HealthMeter()
    session = Session(StreamInfo("board", ("Fp1",), 100), ThinkGearDecoder(), **session)
    return [meter.push(session, blocks_of(second), second) for second in range(seconds)][-1]


def test_loss_is_counted_in_total_and_over_the_last_half_minute():
    health = health_after(100, lambda second: [block(100 * second + (5 if second > 50 else 0), 100 * second + 100)])
    assert (health.loss_fraction, health.lost_samples, health.warning) == (0.05, 49 * 5, None)


def test_a_rate_that_is_not_what_was_claimed_is_reported():
    assert "100 Hz" in health_after(20, lambda s: [block(80 * s, 80 * s + 80)], rate_is_claimed=True).warning
    assert health_after(20, lambda s: [block(98 * s, 98 * s + 98)], rate_is_claimed=True).warning is None
