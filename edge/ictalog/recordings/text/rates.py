"""Settles a text file's rate from the user, the header, the time stamps and the device, in that order."""

from dataclasses import dataclass

from ictalog.conditioning.conditioner import HIGHEST_RATE_HZ, LOWEST_RATE_HZ
from ictalog.recordings.limits import UnreadableError, check_rate
from ictalog.recordings.text.layout import Layout
from ictalog.recordings.text.timing import Pace

_COMMON_HZ = (100, 125, 128, 160, 200, 220, 250, 256, 300, 400, 500, 512, 600, 1000, 1024, 2000, 2048, 4000, 4096)
_CLOCK_ERROR = 0.012
# A link that delivers less than this share is not losing packets: the rate is another.
_LEAST_DELIVERED = 0.6
_MOST_MISSTATED = 0.1
_FAR_TOO_SLOW_HZ = 20
_HIGHEST_GUESSED_HZ = 2100


@dataclass(frozen=True)
class Rate:
    hz: float
    pace: float | None
    """Samples for each unit of the file's clock when none is lost."""
    notes: list[str]
    drift: float = 0.0
    """How much more time the file's clock shows than the samples do, as a share."""


def settle_rate(layout: Layout, found: Pace | None, given_hz: float | None) -> Rate:
    known_hz = given_hz or _stated_hz(layout, found)
    if found is None or layout.clock is None:
        return _without_clock(layout, known_hz)
    pace = found.samples
    unit_s = layout.clock.unit_s or _guess_unit_s(pace, known_hz)
    if unit_s is None:
        check_rate(known_hz or 0)
        return Rate(known_hz or 0, pace, [])
    measured_hz = pace / unit_s
    notes = [] if layout.clock.unit_s or unit_s == 1 else [f"The time column was taken to count {unit_s:g} s."]
    if found.is_rough and layout.device_rates_hz and measured_hz > LOWEST_RATE_HZ * 2:
        return _usual_rate(layout, known_hz)
    if measured_hz < _FAR_TOO_SLOW_HZ and layout.format in ("mindmonitor_csv", "neurosky_csv"):
        check_rate(measured_hz, layout.how_to_record)
    notes += _check_one_rate(found, given_hz)
    if known_hz and not given_hz and _contradicts(found, measured_hz, known_hz):
        is_sure = bool(layout.clock.unit_s or unit_s == 1 or _close(measured_hz, _COMMON_HZ))
        if device_hz := _close(measured_hz, layout.device_rates_hz):
            notes.append(f"The header's rate of {known_hz:g} Hz does not fit the time stamps, and was not used.")
            known_hz = device_hz
        elif is_sure and not layout.device_rates_hz and known_hz <= HIGHEST_RATE_HZ:
            raise UnreadableError(
                f"states a rate of {known_hz:g} Hz, but its time stamps show {measured_hz:.4g} Hz. "
                "Give the true one with --rate."
            )
    rate_hz = known_hz or _nominal_hz(measured_hz, found.is_even, layout)
    check_rate(rate_hz, layout.how_to_record)
    share = measured_hz / rate_hz
    if not known_hz:
        notes.append(f"The rate of {rate_hz:g} Hz was worked out from the time stamps. If it is wrong, give --rate.")
    if _LEAST_DELIVERED < share < 1 - _CLOCK_ERROR and not given_hz:
        notes.append(f"By the time stamps, about {1 - share:.0%} of the samples were lost on the way.")
        return Rate(rate_hz, rate_hz * unit_s, notes)
    if abs(share - 1) > _CLOCK_ERROR:
        source = "as given" if given_hz else "from the header" if known_hz else "of the device"
        notes.append(f"The time stamps suggest {measured_hz:.4g} Hz, but the rate {source}, {rate_hz:g} Hz, was used.")
    return Rate(rate_hz, rate_hz * unit_s if abs(share - 1) < 1e-4 else pace, notes, 1 / share - 1)


def _stated_hz(layout: Layout, found: Pace | None) -> float | None:
    """Where the titles disagree, the time stamps may say which is right."""
    if len(layout.stated_rates_hz) < 2:
        return next(iter(layout.stated_rates_hz), None)
    if found and layout.clock:
        units_s = [layout.clock.unit_s] if layout.clock.unit_s else [1.0, 1e-3]
        if fitting := [hz for unit_s in units_s if (hz := _close(found.samples / unit_s, layout.stated_rates_hz))]:
            return fitting[0]
    rates = " and ".join(f"{rate_hz:g}" for rate_hz in layout.stated_rates_hz[:4])
    raise UnreadableError(f"states rates of {rates} Hz, and not which is the EEG's. Give it with --rate.")


def _check_one_rate(found: Pace, given_hz: float | None) -> list[str]:
    if found.change_row is None:
        return []
    change = f"time stamps that show a change of rate near sample {found.change_row:,}"
    if not given_hz:
        raise UnreadableError(f"has {change}. Split the file there or, if only the stamps are wrong, give --rate.")
    return [f"The file has {change}. If they are right, split it there: one rate cannot fit both parts."]


def _contradicts(found: Pace, measured_hz: float, stated_hz: float) -> bool:
    """Lost samples make a rate seem lower, but they also make the stamps uneven."""
    least_share = 1 - _MOST_MISSTATED if found.is_even else _LEAST_DELIVERED
    return not found.is_rough and not least_share < measured_hz / stated_hz < 1 + _MOST_MISSTATED


def _without_clock(layout: Layout, known_hz: float | None) -> Rate:
    # These apps' files look the same at one row a second, so only time stamps can vouch for the rate.
    if not known_hz and (not layout.device_rates_hz or layout.format in ("mindmonitor_csv", "muselsl_csv")):
        raise UnreadableError("does not state its rate, and has no time stamps that show it. Give it with --rate.")
    return _usual_rate(layout, known_hz)


def _usual_rate(layout: Layout, known_hz: float | None) -> Rate:
    if known_hz:
        check_rate(known_hz, "Record at a higher rate or, if the header is wrong, give the true one with --rate")
        return Rate(known_hz, None, [])
    rate_hz = layout.device_rates_hz[0]
    note = f"The file does not give its rate, so the device's usual {rate_hz:g} Hz was assumed. If wrong, give --rate."
    return Rate(rate_hz, None, [note])


def _guess_unit_s(pace: float, known_hz: float | None) -> float | None:
    """None if the clock only numbers the samples."""
    units_s = (1.0, 1e-3, 1e-6, 1e-9)
    if known_hz and abs(pace - 1) < _CLOCK_ERROR:
        return None
    if known_hz:
        could_be_seconds = LOWEST_RATE_HZ * 0.98 <= pace < _HIGHEST_GUESSED_HZ
        fitting = (unit_s for unit_s in units_s if 0.1 < pace / unit_s / known_hz < 2)
        return next(fitting, 1.0 if could_be_seconds else None)
    if 0.8 < pace < 1.25:
        raise UnreadableError(
            "has a time column that rises by about 1 a row. If that is one row a second, it is too slow to analyse: "
            "record raw EEG at the full rate. If it counts samples or milliseconds, give the rate with --rate."
        )
    fitting = (unit_s for unit_s in units_s[1:] if LOWEST_RATE_HZ * 0.98 <= pace / unit_s <= HIGHEST_RATE_HZ)
    unit_s = next(fitting, 1.0)
    # Ten rows a second would also pass for 10,000 Hz in milliseconds.
    return unit_s if pace / unit_s < _HIGHEST_GUESSED_HZ else 1.0


def _close(measured_hz: float, rates_hz: tuple[float, ...]) -> float | None:
    nearest = min(rates_hz, key=lambda rate_hz: abs(measured_hz / rate_hz - 1), default=None)
    return float(nearest) if nearest and abs(measured_hz / nearest - 1) < _CLOCK_ERROR else None


def _nominal_hz(measured_hz: float, is_even: bool, layout: Layout) -> float:
    usual_hz = layout.device_rates_hz[0] if layout.device_rates_hz else None
    if rate_hz := _close(measured_hz, layout.device_rates_hz):
        return rate_hz
    if is_even and layout.format != "neurosky_csv" and (rate_hz := _close(measured_hz, _COMMON_HZ)):
        return rate_hz
    if usual_hz and _LEAST_DELIVERED < measured_hz / usual_hz < 1.05:
        return usual_hz
    if usual_hz and layout.format == "neurosky_csv" and measured_hz < usual_hz:
        raise UnreadableError(
            f"has only {measured_hz:.0f} samples a second, too few: its logger skipped most of them. "
            f"{layout.how_to_record}. If it is from another device, give its rate with --rate and its unit with --unit."
        )
    return _close(measured_hz, _COMMON_HZ) or round(measured_hz, 2)
