"""The link and QR code that pair a phone."""

import io
from dataclasses import dataclass
from pathlib import Path

from ictalog.web.access.address import Address
from ictalog.web.access.pairing import Pairing


def pairing_link(url: str, key: str) -> str:
    return f"{url}/pair?key={key}"


@dataclass(frozen=True)
class Invitation:
    address: Address
    key: str

    @property
    def links(self) -> list[str]:
        """One for each of this computer's addresses, likeliest first."""
        return [pairing_link(url, self.key) for url in self.address.urls()]

    def for_terminal(self, *, with_code: bool = True) -> str:
        first, *others = self.links
        if self.address.is_loopback:
            return f"Open the carer's page on this computer, within an hour: {first}"
        lines = [f"Open the carer's page on a phone on the same network, within an hour: {first}"]
        lines += [f"  or {link}" for link in others]
        return "\n".join([*lines, _terminal_code(first)] if with_code else lines)


def invite(data_dir: Path, listen: str) -> Invitation:
    """A link to the page that serves `data_dir` at `listen`, whether it runs already or starts within the hour."""
    return Invitation(Address.parse(listen), Pairing(data_dir).new_key(must_save=True))


def _terminal_code(link: str) -> str:
    import segno

    drawing = io.StringIO()
    segno.make(link, micro=False).terminal(drawing, compact=True, border=2)
    # White on black whatever the terminal's own colours, or the code comes out inverted.
    return "\n".join(f"\x1b[97;40m{line}\x1b[0m" for line in drawing.getvalue().splitlines())
