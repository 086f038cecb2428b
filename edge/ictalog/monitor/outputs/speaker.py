"""A speaker, through whichever of the system's sound players works."""

import os
import shutil
import subprocess
import threading
import time
from contextlib import suppress
from pathlib import Path

from ictalog.language import phrase
from ictalog.monitor.outputs import tones
from ictalog.monitor.outputs.tones import Tune
from ictalog.monitor.outputs.worker import Worker, start_child
from ictalog.monitor.status import Sound, Status
from ictalog.settings import SoundSettings

_HUNG_AFTER_S = 4
CHECK_EVERY_S = 30
# In an alarm, time is spent this often on players that have failed, in case the speaker was plugged back in.
_BACK_TO_CHOSEN_S = 10
_SOUND_CARDS = Path("/proc/asound/pcm")

_UNPLUGGED = phrase("The speaker is not there, so an alarm may not be heard. Plug it in, or choose one in Settings.")
_SILENT = phrase("The speaker cannot sound. Plug it in. Until then, keep this page open on a phone, with its sound on.")
_NO_PLAYER = phrase(
    "This computer has no program that plays sound. Ask whoever set it up for help. "
    "Until then, keep this page open on a phone, with its sound on."
)
_OWN_SOUND = phrase("Your own sound cannot be played, so the built-in one is used.")


def players(settings: SoundSettings) -> list[list[str]]:
    """The installed commands that play a WAV file from standard input, in the order tried."""
    chosen = [["aplay", "-q", f"--device={settings.device}"]] if settings.device else []
    # Older pw-play takes "-" to mean samples without a header.
    known = [*chosen, ["aplay", "-q"], ["pw-play", "/dev/stdin"], ["paplay"]]
    return [command for command in known if shutil.which(command[0])]


def _playback_cards() -> set[str]:
    """Their names, without the numbers, which change when one is plugged back in."""
    with suppress(OSError):
        lines = _SOUND_CARDS.read_text(errors="replace").splitlines()
        return {line.split(":")[1] for line in lines if ": playback" in line}
    return set()


class Speaker(Worker):
    def __init__(self, settings: SoundSettings) -> None:
        super().__init__("speaker")
        self._settings = settings
        self._sound = Sound.NONE
        self._own: dict[Sound, Tune] | None = None
        self._process: subprocess.Popen[bytes] | None = None
        self._switching = threading.Lock()
        self._working: list[str] | None = None
        self._all_tried_s = time.monotonic()
        self._cards = _playback_cards()
        self._thread.start()

    def show(self, status: Status) -> None:
        if status.sound != self._sound:
            # A new sound starts on the player that is known to work.
            self._all_tried_s = time.monotonic()
            self._sound = status.sound
            self._cut_off()

    def can_ring(self) -> bool:
        """The default output does not count in a chosen speaker's place, as it may have nothing plugged into it."""
        return "player" not in self._problems and "itself" not in self._problems

    def close(self) -> None:
        self._closing = True
        self._cut_off()
        super().close()

    def _cut_off(self) -> None:
        # In one step, or the next sound's player could be the one that is killed.
        with self._switching:
            self._wake.set()
            if process := self._process:
                process.kill()

    def _work(self) -> float | None:
        if self._own is None:
            self._own = self._load()
        sound = self._sound
        started_s = time.monotonic()
        # With nothing to sound it plays silence, so that an alarm is not the first to find the speaker gone.
        own = self._own.get(sound)
        tune = own or tones.built_in(sound)
        played = self._play(tune)
        if own and not played and self._play(tune := tones.built_in(sound)):
            played = True
            self._own = {other: kept for other, kept in self._own.items() if kept is not own}
            self._complain(sound, _OWN_SOUND)
        if not played and sound not in (Sound.NONE, Sound.NOTICE) and os.isatty(2):
            os.write(2, b"\a")
        if sound == Sound.NONE:
            return CHECK_EVERY_S
        return max((tune.duration_s if played else 1) - (time.monotonic() - started_s), 0)

    def _load(self) -> dict[Sound, Tune]:
        own: dict[Sound, Tune] = {}
        for sound, path in ((Sound.ALARM, self._settings.alarm_file), (Sound.FAULT, self._settings.fault_file)):
            try:
                own |= {sound: tones.from_file(path)} if path else {}
            except (OSError, ValueError):
                self._complain(sound, _OWN_SOUND)
        tones.built_in(Sound.ALARM)  # Made now, so that the first alarm need not wait for it.
        return own

    def _play(self, tune: Tune) -> bool:
        """Returns False if no player could. Being cut off by a new sound is no failure."""
        known = players(self._settings)
        first = self._working
        now_s = time.monotonic()
        if self._sound == Sound.NONE or now_s - self._all_tried_s > _BACK_TO_CHOSEN_S:
            first = None
            self._all_tried_s = now_s
        for command in sorted(known, key=lambda command: command != first):
            succeeded = self._run(command, tune)
            if self._wake.is_set():
                return True
            if succeeded:
                self._working = command
                self._complain("player", _UNPLUGGED if self._went_elsewhere(command) else None, urgent=True)
                return True
        self._complain("player", _SILENT if known else _NO_PLAYER, urgent=True)
        return False

    def _went_elsewhere(self, command: list[str]) -> bool:
        if device := self._settings.device:
            return f"--device={device}" not in command
        # When a card is unplugged the default moves to another, and playing still succeeds.
        return not self._cards <= _playback_cards()

    def _run(self, command: list[str], tune: Tune) -> bool:
        with suppress(OSError), start_child(command) as process:
            with self._switching:
                self._process = process
            try:
                if not self._wake.is_set():
                    process.communicate(tune.wav, tune.duration_s + _HUNG_AFTER_S)
            except subprocess.TimeoutExpired:
                pass
            finally:
                self._process = None
                process.kill()
            return process.returncode == 0
        return False
