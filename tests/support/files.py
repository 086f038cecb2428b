"""Files in each maker's layout, written byte by byte so that any part can be made wrong."""

from datetime import UTC, datetime, timedelta

import numpy as np

NAME = "Wanjiru Kamau"
UNIX_S = 1_700_000_000
START = datetime.fromtimestamp(UNIX_S, UTC)
EPOC = "AF3 F7 F3 FC5 T7 P7 O1 O2 P8 T8 FC6 F4 F8 AF4"
_FILE_WIDTHS = {"version": 8, "patient": 80, "recording": 80, "date": 8, "time": 8, "header_bytes": 8, "reserved": 44}
_FILE_WIDTHS |= {"records": 8, "record_s": 8, "count": 4}
_SIGNAL_WIDTHS = {"label": 16, "transducer": 80, "unit": 8, "low": 8, "high": 8, "digital_low": 8, "digital_high": 8}
_SIGNAL_WIDTHS |= {"filter": 80, "samples": 8, "spare": 32}


def noise(channels, samples, seed=0):
    """Of the size of EEG, in steps that every format here holds exactly."""
    return np.round(np.random.default_rng(seed).normal(0, 30, (channels, samples)) * 4) / 4


def brainlike(channels, samples, seed=0):
    """Like `noise`, but with more slow waves than fast ones, as EEG has."""
    white = np.random.default_rng(seed).normal(0, 6, (channels, samples + 39))
    return np.round(np.array([np.convolve(row, 0.9 ** np.arange(40), "valid") for row in white]) * 4) / 4


def edf_bytes(uv, labels, rate_hz=128, *, width=2, record_length=None, times=None, **fields):
    """`times` adds an annotation channel with each record's time. `fields` replace any in the header."""
    length = record_length or rate_hz
    records, count = uv.shape[1] // length, len(labels) + (times is not None)
    digital = np.round(uv * 4).astype("<i4").reshape(len(uv), records, length).swapaxes(0, 1)
    data = np.ascontiguousarray(digital).view(np.uint8).reshape(-1, 4)[:, :width].reshape(records, -1)
    tals = [f"+{time}\x14\x14\0+0\x14{NAME}\x14\0".encode().ljust(60, b"\0") for time in times or ()]
    header = {
        "version": "0" if width == 2 else "\xffBIOSEMI",
        "patient": f"MCH-01 F 02-MAY-1951 {NAME}",
        "recording": f"Startdate 14-NOV-2023 X {NAME} X",
        "date": "14.11.23",
        "time": "22.13.20",
        "header_bytes": 256 * (count + 1),
        "reserved": "" if times is None else f"{'EDF' if width == 2 else 'BDF'}+D",
        "records": records,
        "record_s": f"{length / rate_hz:g}",
        "count": count,
        "label": [*labels, "EDF Annotations"],
        "unit": "uV",
        "low": -8000,
        "high": 8000,
        "digital_low": -32000,
        "digital_high": 32000,
        "samples": [length] * len(labels) + [60 // width],
    } | fields
    text = "".join(str(header[name]).ljust(size)[:size] for name, size in _FILE_WIDTHS.items())
    for name, size in _SIGNAL_WIDTHS.items():
        values = header.get(name, "")
        text += "".join(
            str(v).ljust(size)[:size] for v in (values if isinstance(values, list) else [values] * count)[:count]
        )
    body = (row.tobytes() + (tals[at] if tals else b"") for at, row in enumerate(data))
    return text.encode("latin-1") + b"".join(body)


def table(header, *columns, delimiter=","):
    rows = (delimiter.join(map(str, row)) for row in zip(*(np.asarray(c).tolist() for c in columns), strict=True))
    return "\n".join([*header, *rows]) + "\n"


def arrivals(count, rate_hz, burst=12, seed=0):
    """Seconds at which samples reach a computer: in packets, each a little late."""
    packets = np.arange(count) // burst
    late_s = np.random.default_rng(seed).exponential(0.008, packets[-1] + 1)
    return np.maximum.accumulate((packets + 1) * burst / rate_hz + late_s[packets]) - burst / rate_hz - late_s[0]


def stamps(seconds, pattern="%Y-%m-%d %H:%M:%S.%f", start=START):
    return [(start + timedelta(seconds=s)).strftime(pattern).removesuffix("000") for s in np.round(seconds, 3).tolist()]


def plain(uv, labels, seconds):
    return table([",".join(["Time", *labels])], np.round(seconds, 6), *uv)


def openbci(uv, rate_hz, version, counters=None, seconds=None):
    count, index = len(uv), np.arange(uv.shape[1])
    counters = index % 256 if counters is None else counters
    seconds = arrivals(len(index), rate_hz) if seconds is None else seconds
    zeros, clock = [index * 0.0], stamps(seconds, "%H:%M:%S.%f")
    rate = f"%Sample Rate = {rate_hz}.0 Hz"
    early = [
        "%OpenBCI Raw EEG Data",
        "%",
        rate,
        "%First Column = SampleIndex",
        "%Other Columns = EEG data in microvolts",
    ]
    if version < 5:
        early[1] = f"%Number of channels = {count}" if version == 4 else "%"
        ends = {
            1: [],
            2: zeros * 3,
            3: [*zeros * 3, clock],
            4: [*zeros * 3, clock, ((UNIX_S + seconds) * 1e3).astype(int)],
        }
        return table(early, counters, *uv, *ends[version], delimiter=", ")
    names = ["Sample Index", *(f"EXG Channel {n}" for n in range(count)), "Accel Channel 0", "Other", "Other"]
    names += ["Timestamp", "Marker Channel", "Timestamp (Formatted)"]
    header = ["%OpenBCI Raw EXG Data", f"%Number of channels = {count}", rate, "%Board = x", ", ".join(names)]
    unix = [f"{(UNIX_S + s) / 1e9:.15f}E9" for s in seconds]
    return table(header, counters * 1.0, *uv, *zeros * 3, unix, *zeros, stamps(seconds), delimiter=", ")


def brainflow(uv, rate_hz, width, counters=None):
    index = np.arange(uv.shape[1])
    counters = index % 256 if counters is None else counters
    others = [index * 0.0] * (width - len(uv) - 3)
    return table([], counters * 1.0, *uv, *others, UNIX_S + arrivals(len(index), rate_hz), index * 0.0, delimiter="\t")


def sd_card(counts):
    rows = (
        ",".join([f"{n % 256:02X}", *(f"{int(c) & 0xFFFFFF:06X}" for c in row), *["FFB0"] * 3 * (n % 10 == 0)])
        for n, row in enumerate(counts.T)
    )
    return "%STOP AT\n00010C2B\n" + "\n".join(rows) + "\n"


def muse_lsl(uv, seconds=None):
    seconds = np.arange(uv.shape[1]) / 256 if seconds is None else seconds
    return table(
        ["timestamps,TP9,AF7,AF8,TP10,Right AUX,Marker0"], np.round(UNIX_S + seconds, 3), *uv, uv[0], uv[0] * 0
    )


def mind_monitor(uv, seconds, **spelling):
    header = "TimeStamp,Delta_TP9,Alpha_TP9,RAW_TP9,RAW_AF7,RAW_AF8,RAW_TP10,AUX_RIGHT,HSI_TP9,Battery,Elements"
    times = stamps(seconds, **spelling)
    lines = table([header], times, uv[0] * 0, uv[0] * 0, *uv, uv[0], uv[0] * 0, uv[0] * 0).split("\n")
    for at in (len(times) // 2, 0):
        lines.insert(at + 1, f"{times[at]},,,,,,,,,,/muse/elements/blink")
    return "\n".join(lines)


def emotiv_pro(uv, rate_hz):
    index = np.arange(uv.shape[1])
    names = ["Timestamp", "EEG.Counter", "EEG.Interpolated", *(f"EEG.{name}" for name in EPOC.split()[: len(uv)])]
    header = [
        f"title:{NAME}, start timestamp:{UNIX_S}, sampling rate:eeg_{rate_hz};mot_64, samples:{len(index)}",
        ",".join([*names, "EEG.RawCq", "EEG.FwBufferSize", "CQ.AF3", "POW.AF3.Theta"]),
    ]
    slow = np.where(index % 16, "", "1.5")
    return table(header, UNIX_S + index / rate_hz, index % rate_hz, index * 0, *uv, *[index * 0] * 3, slow)


def emotiv_testbench(uv):
    index = np.arange(uv.shape[1])
    title = (
        f"title:t, recorded:14.11.23 22.13.20, sampling:128, subject:{NAME}, labels:COUNTER {EPOC} GYROX, chan:16,,,"
    )
    return table([title], index % 129, *uv, index * 0, delimiter=", ")


def neurosky_rows(counts, rate_hz=512):
    return table(["Time, Value"], UNIX_S + (np.arange(len(counts)) + 100) // rate_hz, counts, delimiter=", ")


def neurosky_lists(counts):
    seconds = counts.reshape(-1, 512).tolist()
    times = stamps(np.arange(len(seconds)), "%H:%M:%S")
    return table(
        ["time,attention,delta,raw_data"], times, [50] * len(times), [9] * len(times), [f'"{s}"' for s in seconds]
    )


def one_of_each():
    """A small sound file of every format, by name."""
    counts = (noise(8, 1024) * 4).astype(int)
    texts = {
        "openbci": openbci(noise(8, 400), 250, 5),
        "openbci_early": openbci(noise(8, 400), 250, 3),
        "brainflow": brainflow(noise(8, 400), 250, 24),
        "sd_card": sd_card(counts[:, :400] * 10),
        "muse_lsl": muse_lsl(noise(4, 400)),
        "mind_monitor": mind_monitor(noise(4, 600) + 800, arrivals(600, 256)),
        "emotiv_pro": emotiv_pro(noise(5, 300) + 4200, 128),
        "testbench": emotiv_testbench(noise(14, 300) + 4200),
        "neurosky_rows": neurosky_rows(np.tile(counts[0], 2)),
        "neurosky_lists": neurosky_lists(np.tile(counts[0], 2)),
        "plain": plain(noise(2, 400), ["C3", "C4"], np.arange(400) / 200),
    }
    return {name: text.encode() for name, text in texts.items()} | {
        "edf": edf_bytes(noise(2, 512), ["C3", "C4"]),
        "bdf_gaps": edf_bytes(noise(2, 512), ["C3", "C4"], width=3, times=[0, 1, 5, 6]),
    }
