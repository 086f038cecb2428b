"""Lengths of time in words. Nothing here reads a clock."""

from ictalog.language import Phrase, phrase, plural


def in_words(seconds: float) -> Phrase:
    """As a person would say it: "90 seconds", "2.5 hours"."""
    if seconds >= 7200 or seconds == 3600:
        return plural("{count} hour", "{count} hours", round(seconds / 3600, 1))
    if seconds >= 120 or seconds == 60:
        return plural("{count} minute", "{count} minutes", round(seconds / 60, 1))
    return plural("{count} second", "{count} seconds", round(seconds))


def in_short(seconds: float) -> Phrase:
    """For a table: "1 min 30 s", "2 h 30 min"."""
    all_minutes, second = divmod(round(seconds), 60)
    hours, minutes = divmod(all_minutes, 60)
    if hours and minutes:
        return phrase("{hours} h {minutes} min", hours=hours, minutes=minutes)
    if hours:
        return phrase("{hours} h", hours=hours)
    if minutes and second:
        return phrase("{minutes} min {seconds} s", minutes=minutes, seconds=second)
    return phrase("{minutes} min", minutes=minutes) if minutes else phrase("{seconds} s", seconds=second)
