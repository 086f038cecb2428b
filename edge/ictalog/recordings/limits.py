"""How much a file may claim. Each limit is far above real use, and is checked before anything is allocated."""

from ictalog.conditioning.conditioner import HIGHEST_RATE_HZ, LOWEST_RATE_HZ

MOST_EEG_CHANNELS = 512
MOST_COLUMNS = 4096
MOST_TITLE_LINES = 2000
MOST_TITLE_CHARACTERS = 1_000_000
MOST_GAPS = 1_000_000
LONGEST_GAP_S = 7 * 86400
LONGEST_SPAN_S = 366 * 86400


class UnreadableError(Exception):
    """Why a file is refused and what to do, in words that follow its name."""


def check_columns(count: int) -> None:
    if count > MOST_COLUMNS:
        raise UnreadableError(
            f"has {count:,} columns or signals, and the limit is {MOST_COLUMNS:,}. "
            "Export only the EEG, with a channel to a column and a sample to a row."
        )


def check_channels(count: int) -> None:
    if count > MOST_EEG_CHANNELS:
        raise UnreadableError(f"has {count:,} EEG channels, and the limit is {MOST_EEG_CHANNELS}. Export fewer.")


def check_gaps(count: int) -> None:
    if count > MOST_GAPS:
        raise UnreadableError(f"has over {MOST_GAPS:,} gaps, which is the limit. Split it into shorter files.")


def check_rate(rate_hz: float, remedy: str = "Record raw EEG at the headset's full rate") -> None:
    if rate_hz < LOWEST_RATE_HZ:
        pace = "only about one sample a second" if 0.6 < rate_hz < 1.5 else f"only {rate_hz:.3g} samples a second"
        raise UnreadableError(
            f"has {pace}, too slow a rate to analyse: raw EEG at {LOWEST_RATE_HZ} Hz or more is needed. {remedy}."
        )
    if not rate_hz <= HIGHEST_RATE_HZ:
        raise UnreadableError(
            f"has a rate of {rate_hz:,.0f} Hz, and the limit is {HIGHEST_RATE_HZ:,} Hz. "
            "Export it at a lower rate or, if that rate is wrong, give the true one with --rate."
        )
