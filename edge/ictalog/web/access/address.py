"""Where the page listens, and the names by which it may be called."""

import ipaddress
import re
import socket
from dataclasses import dataclass
from pathlib import Path

from ictalog.errors import IctalogError
from ictalog.settings.schema import PAGE_PORT

_LISTEN = re.compile(r"(?:\[(?P<six>[0-9A-Fa-f:.]+)\]|(?P<host>[A-Za-z0-9_.-]+)):(?P<port>[0-9]{1,5})")
# Endings that nobody can register on the internet, so a hostile site cannot point one at us.
_HOME_DOMAINS = ("", ".local", ".lan", ".home", ".home.arpa", ".internal")


@dataclass(frozen=True)
class Address:
    host: str
    port: int

    @classmethod
    def parse(cls, listen: str) -> "Address":
        match = _LISTEN.fullmatch(listen.strip())
        if not match or int(match["port"]) > 65535:
            raise IctalogError(
                f"The page cannot listen on '{listen}'. Give HOST:PORT, such as 127.0.0.1:{PAGE_PORT} for this "
                f"computer only, or 0.0.0.0:{PAGE_PORT} for the home network."
            )
        return cls(match["six"] or match["host"], int(match["port"]))

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def is_loopback(self) -> bool:
        return self.host == "localhost" or (_is_number(self.host) and ipaddress.ip_address(self.host).is_loopback)

    def urls(self) -> list[str]:
        """What to open in a browser, likeliest first."""
        if self.host not in ("0.0.0.0", "::"):
            return [f"http://{self}"]
        return [*(f"http://{number}:{self.port}" for number in _own_numbers()), self.named_url]

    @property
    def named_url(self) -> str:
        """It stays the same on any network."""
        return f"http://{_own_name()}.local:{self.port}"

    def answers_to(self, host: str) -> bool:
        """Whether a request's Host is ours. Any other name may be a site that rebound its DNS to us."""
        host = host.lower().removesuffix(".")
        names = {"localhost", self.host.lower(), *(_own_name() + domain for domain in _HOME_DOMAINS)}
        return host in names or _is_number(host)


def _is_number(host: str) -> bool:
    try:
        ipaddress.ip_address(host)
    except ValueError:
        return False
    return True


def _own_name() -> str:
    return socket.gethostname().lower().partition(".")[0]


def _own_numbers() -> list[str]:
    """This computer's IPv4 addresses, from Linux's routing table: it needs no network, and covers a hotspot."""
    try:
        table = Path("/proc/net/fib_trie").read_text()
    except OSError:
        return []
    numbers = dict.fromkeys(re.findall(r"([\d.]+)\n\s+/32 host LOCAL", table))
    reachable = [number for number in numbers if not number.startswith(("127.", "169.254."))]
    # Containers and VPNs take the other private ranges more often than a home router does.
    return sorted(reachable, key=lambda number: not number.startswith(("192.168.", "10.42.")))
