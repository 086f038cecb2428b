from contextlib import closing

import pytest

from ictalog.monitor.outputs import speaker, tones
from ictalog.monitor.outputs.speaker import Speaker
from ictalog.monitor.status import Sound
from ictalog.settings import SoundSettings
from support.headsets import wait_for
from support.outputs import ALARM, FAULT, OK, complaints


def test_every_sound_is_different():
    assert len({tones.built_in(sound).wav for sound in Sound}) == len(Sound)
    rhythms = {tuple((note.on_s, note.off_s) for note in notes) for notes in tones.PATTERNS.values()}
    assert len(rhythms) == len(Sound) - 1


def test_the_speaker_switches_at_once_and_stops(players, tmp_path):
    players.install("aplay", '[ -e "$0.slow" ] && exec sleep 600; exit 0')
    with closing(Speaker(SoundSettings())) as output:
        players.wait_for("aplay", tones.built_in(Sound.NONE).wav)
        wait_for(lambda: output._working)
        (tmp_path / "aplay.slow").touch()
        for status in (FAULT, ALARM):
            output.show(status)
            players.wait_for("aplay", tones.built_in(status.sound).wav)
        sounding = output._process
        (tmp_path / "aplay.slow").unlink()
        output.show(OK)
        wait_for(lambda: sounding.returncode is not None)
        players.wait_for("aplay", tones.built_in(Sound.NONE).wav)
        assert not output.notices()


@pytest.mark.parametrize("trouble", ["exit 1", "exec sleep 600"])
def test_a_player_that_fails_or_hangs_gives_way_to_the_next(players, monkeypatch, trouble):
    monkeypatch.setattr(speaker, "_HUNG_AFTER_S", 0.5)
    monkeypatch.setattr(speaker, "CHECK_EVERY_S", 0.1)
    players.install("aplay", trouble)
    players.install("paplay")
    with closing(Speaker(SoundSettings(device="usb"))) as output:
        wait_for(lambda: "speaker is not there" in complaints(output))
        output.show(ALARM)
        players.wait_for("paplay", tones.built_in(Sound.ALARM).wav)


@pytest.mark.parametrize("content", [None, b"not a sound", tones.built_in(Sound.NONE).wav])
def test_a_missing_damaged_or_silent_file_falls_back_and_says_so(players, tmp_path, content):
    players.install("aplay")
    own = tones.built_in(Sound.NOTICE).wav
    (tmp_path / "fault.wav").write_bytes(own)
    if content:
        (tmp_path / "own.wav").write_bytes(content)
    with closing(Speaker(SoundSettings(alarm_file=tmp_path / "own.wav", fault_file=tmp_path / "fault.wav"))) as output:
        wait_for(lambda: "built-in one is used" in complaints(output))
        output.show(ALARM)
        players.wait_for("aplay", tones.built_in(Sound.ALARM).wav)
        output.show(FAULT)
        players.wait_for("aplay", own)


def test_a_speaker_unplugged_later_is_an_urgent_notice_until_it_is_back(players, tmp_path, monkeypatch):
    assert speaker.CHECK_EVERY_S + 4 * speaker._HUNG_AFTER_S < 60
    monkeypatch.setattr(speaker, "CHECK_EVERY_S", 0.05)
    players.install("aplay", '[ "$2" = --device=usb ] && [ -e "$0.unplugged" ] && exit 1; exit 0')
    with closing(Speaker(SoundSettings(device="usb"))) as output:
        wait_for(lambda: output._working)
        assert output.can_ring()
        (tmp_path / "aplay.unplugged").touch()
        wait_for(output.notices)
        assert ([notice.urgent for notice in output.notices()], output.can_ring()) == ([True], False)
        (tmp_path / "aplay.unplugged").unlink()
        wait_for(output.can_ring)


def test_a_default_speaker_that_is_unplugged_is_noticed_though_playing_succeeds(players, tmp_path, monkeypatch):
    monkeypatch.setattr(speaker, "CHECK_EVERY_S", 0.05)
    monkeypatch.setattr(speaker, "_SOUND_CARDS", cards := tmp_path / "pcm")
    hdmi, usb = "00-00: MAI PCM : MAI PCM : playback 1\n", "-00: USB Audio : USB Audio : playback 1 : capture 1\n"
    cards.write_text(f"{hdmi}01{usb}")
    players.install("aplay")
    with closing(Speaker(SoundSettings())) as output:
        cards.write_text(hdmi)
        wait_for(lambda: "speaker is not there" in complaints(output))
        cards.write_text(f"{hdmi}02{usb}")
        wait_for(output.can_ring)
