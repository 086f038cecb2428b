"""The order of an installation. It runs at every boot, so that whatever a power cut interrupts is taken up again.

unpack beside the old release -> stop -> snapshot -> configure and start -> stays up?  yes: finish
                                                                                       no:  restore, start the old one
"""

import json
import shutil
from dataclasses import asdict, dataclass
from enum import IntEnum
from pathlib import Path

from . import snapshot
from .description import RESULT_NAME, Card
from .host import Host, InstallError, write_durably
from .installed import MONITOR_UNIT, OWN_HOME, OWN_USER, find_account
from .release import Release

STATE_FOLDER = "/var/lib/ictalog-card"
_MONITOR, _FAULT = "ictalog.service", "ictalog-fault.service"
_START_UP_S = 300
# Longer than the unit's watchdog, so that a frozen release is caught too.
_STEADY_S = 30
_POLL_S = 5
# A release that brings the whole Pi down looks just like a power cut.
_MOST_TRIALS = 2
_AGAIN = "Put that right, run `ictalog card` on this card again, and put it back in the Pi."


class Outcome(IntEnum):
    """The exit status, from which start.sh chooses the sound."""

    WELL = 0
    NEEDS_ATTENTION = 10
    NOT_INSTALLED = 11


@dataclass
class Progress:
    """How far one build has come."""

    build: str
    stage: str = "new"  # Then "installed" and "finished", or "failed".
    trials: int = 0
    format_version: int = 1


class Upgrade:
    def __init__(self, host: Host, card_folder: Path) -> None:
        self._host = host
        self._card_folder = card_folder
        self._state = host.path(STATE_FOLDER)
        self._snapshot = self._state / "before-upgrade"
        self._set_aside = self._state / "after-failed-upgrade"

    def run(self) -> Outcome:
        self._state.mkdir(mode=0o700, parents=True, exist_ok=True)
        progress = self._saved_progress()
        if progress.stage == "new" and snapshot.exists(self._snapshot):
            self._roll_back()
        snapshot.discard(self._snapshot)
        try:
            card = Card.read(self._card_folder)
        except (OSError, ValueError) as error:
            return self._report_failure(f"ictalog/card.json cannot be read: {error}.")
        if progress.build != card.build:
            progress = Progress(card.build)
        release = Release(self._host, self._card_folder, card)
        # With no older release to interrupt, trying again costs nothing.
        if progress.stage == "new" or (progress.stage == "failed" and not self._has_service()):
            try:
                self._install(release, progress)
            except Exception as error:  # Whatever went wrong, the old release must run again.
                self._roll_back()
                release.remove()
                outcome = self._report_failure(str(error) if isinstance(error, InstallError) else repr(error))
                self._save(progress, "failed")
                return outcome
        return self._finish(release, progress) if progress.stage == "installed" else Outcome.WELL

    def _install(self, release: Release, progress: Progress) -> None:
        if progress.trials >= _MOST_TRIALS and self._has_service():
            raise InstallError("The Pi stopped or lost power twice while the new release was being tried.")
        self._report(
            "Installing. If this is still here, the Pi was switched off too soon. It goes on at the next start."
        )
        release.unpack()
        account = find_account(self._host)
        if account.user == OWN_USER and self._host.attempt("id", OWN_USER) is None:
            self._host.run("useradd", "--system", "--user-group", "--home-dir", OWN_HOME, "-s", "/bin/false", OWN_USER)
        if not self._has_service():
            self._host.run("install", "-d", "-m", "700", "-o", account.user, self._host.path(OWN_HOME))
        progress.trials += 1
        self._save(progress, "new")
        self._stop()
        shutil.rmtree(self._set_aside, ignore_errors=True)
        snapshot.take(self._host, account, self._snapshot)
        release.configure("settings", account)
        release.configure("service", account, as_root=True)
        self._wait_until_steady()
        release.configure("health", account)
        self._save(progress, "installed")
        snapshot.discard(self._snapshot)

    def _wait_until_steady(self) -> None:
        steady_s, process = 0, None
        for _ in range(0, _START_UP_S + _STEADY_S, _POLL_S):
            shown = self._host.run("systemctl", "show", _MONITOR, "--property=ActiveState,SubState,MainPID")
            unit = dict(line.split("=", 1) for line in shown.splitlines())
            if unit["SubState"].startswith("auto-restart") or process not in (None, unit["MainPID"]):
                break
            if unit["ActiveState"] == "active":
                steady_s = steady_s + _POLL_S
                process = unit["MainPID"]
            if steady_s > _STEADY_S:
                return
            self._host.sleep(_POLL_S)
        log = self._host.attempt("journalctl", "--unit", _MONITOR, "--boot", "--lines=25", "--output=cat")
        raise InstallError(f"The new release did not start, or did not stay up. Its log ends:\n\n{log}")

    def _finish(self, release: Release, progress: Progress) -> Outcome:
        """What a rollback need not undo. The hotspot comes last, so that its appearing means "ready"."""
        account = find_account(self._host)
        release.remove_others()
        try:
            release.configure("sheet", account)
            problems = release.configure("computer", account, as_root=True)
        except InstallError as error:
            problems = str(error)
        if problems:
            self._report(f"PROBLEM. ictalog is installed and running, but:\n\n{problems}\n\nEach start tries again.")
            return Outcome.NEEDS_ATTENTION
        self._report("ictalog was installed, and started. Nothing is wrong.")
        self._save(progress, "finished")
        return Outcome.WELL

    def _roll_back(self) -> None:
        if snapshot.exists(self._snapshot):
            self._stop()
            snapshot.restore(self._host, self._snapshot, self._set_aside)
            snapshot.discard(self._snapshot)
            # The old release is about to add to the diary, so the snapshot must not come back after a power cut.
            self._host.run("sync")
            self._host.attempt("systemctl", "daemon-reload")
        if self._has_service():
            self._host.attempt("systemctl", "start", "--no-block", _FAULT, _MONITOR)

    def _stop(self) -> None:
        if self._has_service():
            self._host.attempt("systemctl", "stop", _FAULT)
            self._host.attempt("systemctl", "stop", _MONITOR)

    def _has_service(self) -> bool:
        return self._host.path(MONITOR_UNIT).exists()

    def _saved_progress(self) -> Progress:
        try:
            return Progress(**json.loads((self._state / "progress.json").read_bytes()))
        except (OSError, ValueError, TypeError):
            return Progress("", stage="unknown")

    def _save(self, progress: Progress, stage: str) -> None:
        progress.stage = stage
        write_durably(self._state / "progress.json", json.dumps(asdict(progress)))

    def _report_failure(self, cause: str) -> Outcome:
        if self._has_service():
            state = "The upgrade was given up. The earlier release is in use, with its diary and settings."
        else:
            state = "ictalog is not installed, so NOBODY IS BEING WATCHED."
        self._report(f"FAILED. {state}\n\n{cause}\n\n{_AGAIN}")
        return Outcome.NEEDS_ATTENTION if self._has_service() else Outcome.NOT_INSTALLED

    def _report(self, text: str) -> None:
        print(text, flush=True)
        try:
            write_durably(self._card_folder.parent / RESULT_NAME, f"{text}\n")
            # On FAT, flushing the folder does not save a renamed file's new entry, and a pulled plug would spoil it.
            self._host.attempt("sync")
        except OSError as error:
            print(f"{RESULT_NAME} cannot be written: {error}", flush=True)
