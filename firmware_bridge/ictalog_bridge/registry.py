"""The headset families, by the name that a SOURCE begins with."""

import re
from typing import NamedTuple

from ictalog_bridge.connecting import Connector
from ictalog_bridge.errors import HeadsetError
from ictalog_bridge.family import Family, Request, SerialFamily
from ictalog_bridge.link import Link, Patience
from ictalog_bridge.protocols import chords, cyton, ganglion, lsl, muse, npg, text, thinkgear
from ictalog_bridge.stream import Source, SourceOptions

FAMILIES: dict[str, Family] = {
    "cyton": cyton.FAMILY,
    "thinkgear": thinkgear.FAMILY,
    "chords": chords.FAMILY,
    "text": text.SERIAL_FAMILY,
    "muse": muse.FAMILY,
    "ganglion": ganglion.FAMILY,
    "npg": npg.FAMILY,
    "nus": text.NUS_FAMILY,
    "lsl": lsl.FAMILY,
}


class ParsedSource(NamedTuple):
    family: Family
    address: str
    settings: dict[str, object]


def parse_source(source: str) -> ParsedSource:
    """Understand KIND[:ADDRESS][,NAME=VALUE...], such as 'chords:/dev/ttyACM0,scale=0.5'."""
    head, *pairs = re.split(r",\s*(?=\w+=)", source.strip())
    kind, _, address = head.partition(":")
    if not (family := FAMILIES.get(kind := kind.lower())):
        raise HeadsetError(f"'{kind}' is not a known source. Use one of: {', '.join(FAMILIES)}, replay.")
    if isinstance(family, SerialFamily) and not address:
        raise HeadsetError(f"'{kind}' needs a port, as in {kind}:/dev/ttyUSB0. 'ictalog scan' lists the ports.")
    settings = {}
    for name, _, value in (pair.partition("=") for pair in pairs):
        if name not in family.settings:
            raise HeadsetError(f"'{kind}' has no setting '{name}'. It takes: {', '.join(family.settings) or 'none'}.")
        try:
            settings[name] = family.settings[name](value)
        except ValueError as error:
            raise HeadsetError(f"{name}={value} cannot be used. Give {error}.") from error
    return ParsedSource(family, address, settings)


def open_headset(source: str, options: SourceOptions, wait: bool = False, patience: Patience | None = None) -> Source:
    """Start the headset that `source` names. With `wait`, one that is not there yet is a LinkDown, not an error."""
    family, address, settings = parse_source(source)
    return Link(Connector(family, address, Request(options, settings)), options, wait, patience or Patience())
