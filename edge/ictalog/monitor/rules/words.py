"""What the rules say to the family."""

from collections.abc import Sequence
from datetime import time
from functools import lru_cache

from ictalog.durations import in_words
from ictalog.language import Phrase, listed, phrase, plural, sentences
from ictalog.monitor.rules.memory import Cause
from ictalog.monitor.status import Notice, Silenced

STARTING = phrase("Waiting for EEG.")
WATCHING = phrase("Watching. No seizure pattern is detected.")
WARNING = phrase("A seizure pattern may be starting.")
NOT_ENDED = phrase("The EEG has not yet shown that the pattern has ended.")
STANDBY = phrase("Not watching. ictalog will start again by itself when the headset is back on.")
NO_HEADSET = phrase("Not watching. No headset has been chosen yet: choose one under “More”.")
VISIT = phrase("A clinic visit is going on. The usual wearer is not being watched.")
VISIT_WITHOUT_WEARER = phrase("A clinic visit is going on.")
BETWEEN_VISITS = phrase("This Pi is only for clinic visits. Between visits nobody is watched, and no alarm will sound.")
AFTER_VISIT = phrase("Not watching. The clinic visit is over: take the headset off.")

CAUSES = {
    Cause.PATTERN: phrase("A seizure pattern was detected."),
    Cause.RETURNED: phrase("The seizure pattern has come back or is still there: check on them again."),
    Cause.LOST_IN_WARNING: phrase("The signal was lost while a seizure pattern may have been starting: check on them."),
    Cause.LOST_IN_PATTERN: phrase("The signal was lost during a seizure pattern: check on them."),
    Cause.STILL_GOING: phrase("A seizure pattern is still going on."),
    Cause.END_NOT_SEEN: phrase("The seizure has not been seen to stop: check on them."),
    Cause.BURST: phrase("A short burst of spike-wave was detected: check on them."),
    Cause.CLUSTER: phrase("There have been several possible seizures close together."),
    Cause.TEST: phrase("This is a test of the alarm. Answer it, and it will stop."),
    Cause.RESTARTED: phrase("This alarm had not been answered when ictalog stopped: check on them."),
}
DEFAULT_INSTRUCTIONS = phrase(
    "Follow the emergency plan that their doctor gave you. If you have none, call the emergency services now."
)

CHECK_ON_THEM = phrase("The signal was lost suddenly: check on them.")
NO_DATA = phrase("No EEG is arriving. Check that the headset is on, charged and near.")
NOT_CONNECTED = phrase("No EEG is arriving. Check the headset.")
POOR_SIGNAL = phrase("Too little of the EEG is usable. Check that the headset sits firmly on the head.")
FROZEN = phrase("The detector has stopped. Switch the Pi off and on.")
FEW_ELECTRODES = phrase("Under half of the electrodes are working, so seizures can be missed. Put the headset right.")
VIOLENT = phrase("The signal showed violent movement that went on: check on them.")

BEDTIME = Notice("bedtime", phrase("It is bedtime, and ictalog is still on standby. Put the headset on."), urgent=True)
TIMER_LEFT = Notice(
    "timer",
    phrase("A seizure was being timed when ictalog was switched off. Check on them, and put its length in the diary."),
    urgent=True,
)


def too_long(limit_s: float) -> Phrase:
    return phrase("The seizure has lasted over {length}.", length=in_words(limit_s))


def unanswered(limit_s: float) -> Phrase:
    return phrase("Nobody has answered the alarm for {length}.", length=in_words(limit_s))


def cluster(count: int, window_s: float, is_doubtful: bool) -> Phrase:
    return sentences(
        plural(
            "This makes {count} possible seizure within {length}.",
            "This makes {count} possible seizures within {length}.",
            count,
            length=in_words(window_s),
        ),
        phrase("Their dates are doubtful, because the clock may have been wrong.") if is_doubtful else None,
    )


@lru_cache(maxsize=1)
def electrodes_off(labels: Sequence[str]) -> Notice:
    text = plural(
        "No usable EEG is coming from the electrode {names}. Press it gently against the skin.",
        "No usable EEG is coming from the electrodes {names}. Press them gently against the skin.",
        len(labels),
        names=listed(labels),
    )
    return Notice("electrodes", text)


@lru_cache(maxsize=1)
def paused(silenced: Silenced, until: time) -> Phrase:
    if silenced == Silenced.FAULTS:
        text = phrase("Faults are silenced until {time}. A seizure alarm will still sound.", time=until)
    else:
        text = phrase(
            "Seizure alarms and faults are silenced until {time}. A long seizure will still sound.", time=until
        )
    return sentences(text, phrase("The diary is still kept."))
