"""Which of a file's channels are EEG."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from enum import Enum, auto

from ictalog.conditioning.electrodes import Site, cap_holes, parse_labels
from ictalog.recordings.limits import UnreadableError, check_channels

_BAND = re.compile(
    r"delta|theta|alpha|beta|gamma|\b(pow|power|psd|fft|attention|meditation|mellow|familiarity|effort)\b"
)
_NOT_EEG = re.compile(
    r"e[ck]g|eog|emg|э[ком]г|ý[êîì]ã|validation|raw ?eeg ?multi|"  # noqa: RUF001
    r"accel|gyro|marker|trig|batter|quality|impedance|interpolated|counter|buffer|stamp|annotation|"
    r"\b(time\w*|date\w*|clock|ts?|s|ms|(?<!eeg )secs?|seconds|samples?|sampling|index|id|n|"
    r"count|cnt|idx|seq|sequence|frame|column|packet|package|epoch|unnamed|"
    r"acc\w?|mag\w?|mot|[xyz]|imp|cq|eq|pm|mc|fe|rawcq|hsi|head ?band|signal ?strength|poor|blink\w*|contact|"
    r"mark|status|stim\w*|sync|events?|elements|class|label|target|tag|subject|trial|remarks?|notes?|comments?|"
    r"aux\w*|other|not used|analog|digital|dig|dc|ergo?|gsr|eda|ppg|optics|pleth|pulse|hr|heart|s[ap] ?o 2|co 2|"
    r"resp\w*|flow|airflow|thor\w*|abd\w*|snore|temp\w*|chin|leg|loc|roc|photic|vns|ibi|bursts|suppr|dummy)\b"
)
_OTHER_SENSOR = re.compile(
    r"\b(acc|accel\w*|gyro?\w*|imu|mag|magnet\w*|motion|mems|orientation|aux\w*|analog|ppg|pleth\w*|optic\w*|"
    r"f?nirs|e[ck]g|eog|emg|gsr|eda|resp|respirat\w*|temp|temperature|heart|pulse|audio|video|gaze|battery|"
    r"impedance|quality|markers?|triggers?|fft|psd|pow|bands?|bandpower)\b"
)
_REFERENCE_ONLY = re.compile(r"(eeg )?(ref\w*|gnd|ground|bias|cms|drl)\b.*")
_PLACE = r"(fp|af[pf]?|f{1,2}[ct]?|fcc|ftt|c{1,2}p?|t{1,2}p?|[ct]pp|p{1,2}o?|poo|oi?|i|cb)( \d\d?|z) ?h?"
_TEN_FIVE = re.compile(rf"(eeg )?{_PLACE}( {_PLACE}| [am] [12]| ref| le| avg?)?( [uμµm]?v)?")
_SAYS_EEG = re.compile(r"eeg.*|.* eeg|(exg )?(ch|chan|channel|electrode)( .*)?")
_NUMBERED = re.compile(r"((e|exg|a|adc) )?\d+")
_EARS = {"A1", "A2", "M1", "M2"}
_SET_ASIDE = "-"
# With this many known electrodes, what else a file holds is spare inputs and references.
_FULL_MONTAGE = 8


class Kind(Enum):
    ELECTRODE = auto()
    SAYS_EEG = auto()
    NUMBERED = auto()
    EAR = auto()
    UNKNOWN = auto()
    BAND_POWER = auto()
    NOT_EEG = auto()


@dataclass(frozen=True)
class Choice:
    """The channels to use: where each is in the file, and what it is called."""

    columns: tuple[int, ...]
    labels: tuple[str, ...]
    ignored: tuple[str, ...]
    notes: tuple[str, ...] = ()
    refusal: str | None = None
    """Set where no channel is known to be EEG, so that these can only be described."""


def words(label: str) -> str:
    """'EEG.RawCq' as 'eeg raw cq', and 'Marker0' as 'marker 0'."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", label[:200]).lower()
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced))


def names_another_sensor(text: str) -> bool:
    """For a title or a stream's name, where a channel's short words such as 'n' and 'time' say nothing."""
    return bool(_OTHER_SENSOR.search(words(text)))


def kinds_of(labels: Sequence[str]) -> list[Kind]:
    parsed = zip(labels, parse_labels(labels), cap_holes(labels), strict=True)
    return [Kind.ELECTRODE if hole else _kind(label, site) for label, site, hole in parsed]


def _kind(label: str, site: Site | None) -> Kind:
    # The x of 'C3 (x10 nV)' is no axis.
    label = re.sub(r"(?<=[(\[])[xX](?= ?\d)", "", label)
    # What follows an electrode and a dash is its reference, even if that is the chin.
    text = words(re.sub(r"(?<=[\dZz])\s*-[\w\s]*$", "", label) if site and not site.against else label)
    if _BAND.search(text):
        return Kind.BAND_POWER
    # The T of T3 is no time column.
    if not text or _NOT_EEG.search(re.sub(r"\bt (?=\d)", "t", text)) or _REFERENCE_ONLY.fullmatch(text):
        return Kind.NOT_EEG
    if site:
        is_ear = site.electrode in _EARS and not site.against and not text.startswith("eeg")
        return Kind.EAR if is_ear else Kind.ELECTRODE
    if _TEN_FIVE.fullmatch(text):
        return Kind.ELECTRODE
    if _SAYS_EEG.fullmatch(text):
        return Kind.SAYS_EEG
    return Kind.NUMBERED if _NUMBERED.fullmatch(text) else Kind.UNKNOWN


def find_eeg(kinds: Sequence[Kind], plausible: Collection[int] = ()) -> list[int]:
    """The surer the names in a file are, the less a vague one among them is trusted.

    `plausible` are the channels that could be EEG by their unit or their numbers, whatever they are called.
    """
    electrodes = kinds.count(Kind.ELECTRODE)
    if electrodes >= _FULL_MONTAGE:
        return [at for at, kind in enumerate(kinds) if kind is Kind.ELECTRODE]
    named = [at for at, kind in enumerate(kinds) if kind in (Kind.ELECTRODE, Kind.SAYS_EEG, Kind.EAR)]
    vague = [at for at, kind in enumerate(kinds) if kind is Kind.NUMBERED or (kind is Kind.UNKNOWN and at in plausible)]
    # A label or two that happen to be known say nothing against all the others.
    known = electrodes + kinds.count(Kind.SAYS_EEG)
    return sorted(named + vague) if known <= 1 or known < min(len(vague), _FULL_MONTAGE) else named


def possible_eeg(kinds: Sequence[Kind], eeg: Sequence[int]) -> list[int]:
    return [at for at, kind in enumerate(kinds) if at in eeg or kind not in (Kind.NOT_EEG, Kind.BAND_POWER)]


def choose(
    labels: Sequence[str],
    kinds: Sequence[Kind],
    eeg: Sequence[int],
    given: Sequence[str] | None,
    also: Sequence[Sequence[int]] = (),
) -> Choice:
    """Take the channels `eeg`, or those that the user's names fit, which may be one of the sets in `also`."""
    possible = possible_eeg(kinds, eeg)
    if given is not None and (possible or any(also)):
        named, notes = _rename(labels, [eeg, possible, *also, range(len(labels))], given)
    elif eeg:
        named = {column: labels[column] for column in eeg}
        doubtful = [labels[at] for at in possible if at not in named and kinds[at] in (Kind.UNKNOWN, Kind.SAYS_EEG)]
        advice = f"To use any of them, name all of {listed([labels[at] for at in possible])} in order with --channels"
        notes = [f"Not known to be EEG, so set aside: {listed(doubtful)}. {advice}."] if doubtful else []
        if guessed := [labels[at] for at in eeg if kinds[at] is Kind.UNKNOWN]:
            notes.append(f"Taken as EEG, though not named as such: {listed(guessed)}. --channels can leave any out.")
    else:
        raise UnreadableError(no_eeg(labels, kinds))
    check_channels(len(named))
    ignored = tuple(label for column, label in enumerate(labels) if column not in named and label)
    return Choice(tuple(named), tuple(named.values()), ignored, tuple(notes))


def no_eeg(labels: Sequence[str], kinds: Sequence[Kind]) -> str:
    if Kind.BAND_POWER in kinds:
        return (
            "holds only band powers or scores, and no raw EEG. Turn on raw EEG in the recording app and record again."
        )
    if unknown := [label for label, kind in zip(labels, kinds, strict=True) if kind is not Kind.NOT_EEG]:
        return (
            f"has no channel that is named as EEG. If these are EEG ({listed(unknown)}), name their electrodes in "
            f"order with --channels, with {_SET_ASIDE} for any that is not."
        )
    return f"has no EEG channels, only {listed([label for label in labels if label])}. Record or export the raw EEG."


def listed(labels: Sequence[str], most: int = 8) -> str:
    shown = ", ".join(label[:24] for label in labels[:most])
    return f"{shown} and {len(labels) - most} more" if len(labels) > most else shown


def _rename(
    labels: Sequence[str], candidates: Sequence[Sequence[int]], given: Sequence[str]
) -> tuple[dict[int, str], list[str]]:
    columns = next((columns for columns in candidates if len(columns) == len(given)), None)
    if columns is None:
        found = [labels[column] for column in next(filter(None, candidates))]
        raise UnreadableError(
            f"has {len(found)} channels to name ({listed(found)}), but --channels gives {len(given)}. "
            f"Give a name for each, in order, with {_SET_ASIDE} for any to leave out."
        )
    chosen = zip(columns, given, kinds_of(given), strict=True)
    named = {column: name for column, name, kind in chosen if kind is not Kind.NOT_EEG}
    if not named:
        raise UnreadableError("has no EEG left with those names. Give at least one electrode with --channels.")
    changes = [f"{labels[column]} as {name}" for column, name in named.items() if labels[column] != name]
    return named, [f"Channels are named as given: {listed(changes)}."] if changes else []
