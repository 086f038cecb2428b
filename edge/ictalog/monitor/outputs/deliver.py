"""Run as a program, so that apprise can be killed if it hangs, and takes its memory away with it.

Each line of input is one message, as JSON. For each it prints {"reached": ...} as a recipient takes it, and then
{"result": ...}. A message with no body only checks the address.
"""

import json
import re
import sys
from typing import Any

DONE, FAILED, NO_APPRISE, BAD_ADDRESS = 0, 1, 3, 4
ORDINARY, HIGH, HIGHEST = 0, 1, 2
MOST_CHARACTERS = 2000
# Hindi takes three bytes a letter, and many services count bytes.
_MOST_BYTES = 3500
_MOST_LEFT_OUT = 200
# Room for what apprise puts between the title and the body, where a service has no title.
_JOINT = len("<b></b><br />\r\n")

# By apprise's class. No level is used that rings until it is answered in the service's own app.
_HIGH_OPTIONS = {
    **dict.fromkeys(
        (
            *("Anypush", "Exotel", "FCM", "FireHydrant", "Gorush", "Gotify", "Growl", "ILert", "Jira", "Join"),
            *("Lauther", "Ntfy", "Opsgenie", "Prowl", "PushSafer", "Pushover", "SMSEagle", "Vikunja", "YouLMK"),
        ),
        "priority=high",
    ),
    **dict.fromkeys(("DBus", "GLib", "Gnome", "PagerTree"), "urgency=high"),
    **dict.fromkeys(("Bark", "Opush"), "level=timeSensitive"),
    **dict.fromkeys(("Dapnet", "WirePusher"), "priority=emergency"),
    "Lametric": "priority=critical",
    "NotifyApp": "urgent=yes",
    "Pinglet": "priority=urgent",
    "PushWard": "level=time-sensitive",
    "Signalgrid": "critical=yes",
    "SimplePush": "priority=4",
    "Squadcast": "priority=P1",
    "Trigv": "urgency=time_sensitive",
}
_HIGHEST_OPTIONS = _HIGH_OPTIONS | {"Ntfy": "priority=max", "Gotify": "priority=emergency"}
_OWN_PRIORITY = re.compile(r"[?&;](priority|urgency|level)=(?!(default|normal)\b)", re.IGNORECASE)


def shortened(text: str, most: int) -> str:
    """Cut after a whole sentence where it can be, as half an instruction can mislead."""
    most = min(most, len(text.encode(errors="replace")[:_MOST_BYTES].decode(errors="ignore")))
    if len(text) <= most:
        return text
    room = text[: max(most - 1, 0)]
    for ending in (r"(?s).*(?:[.!?।؟](?=\s)|\S(?=\n))", r"(?s).*\S(?=\s)"):
        # One very long sentence must not be dropped whole.
        if (whole := re.match(ending, room)) and len(room) - whole.end() <= _MOST_LEFT_OUT:
            return f"{whole[0]} …"
    return f"{room}…"


def service(url: str, priority: int) -> Any:
    """apprise's sender for one address, or None. A priority that the address itself sets is kept."""
    from apprise import Apprise

    ordinary = Apprise.instantiate(url)
    options = {HIGH: _HIGH_OPTIONS, HIGHEST: _HIGHEST_OPTIONS}.get(priority, {})
    option = options.get(type(ordinary).__name__.removeprefix("Notify"))
    if not option or _OWN_PRIORITY.search(url):
        return ordinary
    raised = Apprise.instantiate(f"{url}{'&' if '?' in url else '?'}{option}")
    return ordinary if raised is None else raised


def _report(**news: object) -> None:
    print(json.dumps(news), flush=True)


def _send(sender: Any, place: int, job: dict[str, Any]) -> bool:
    import apprise

    def mark(key: object, per_message: bool = False) -> None:
        job["reached"].append(f"{place} {key!r}")
        _report(reached=job["reached"][-1])

    # Each service asks these before and after each recipient. Ours outlast this process, as apprise's do not.
    sender.is_delivered = lambda key, per_message=False: f"{place} {key!r}" in job["reached"]
    sender.mark_delivered = mark
    if sender.is_delivered("everyone"):
        return True
    shares_room = sender.title_maxlen <= 0 or sender.overflow_amalgamate_title
    title_length = len(job["title"]) + _JOINT
    most = min(sender.body_maxlen - title_length * shares_room, MOST_CHARACTERS - title_length)
    # The last guard, since escaping for HTML lengthens a text.
    sender.overflow_mode = apprise.OverflowMode.TRUNCATE
    kind = apprise.NotifyType.FAILURE if job["priority"] else apprise.NotifyType.INFO
    # Told that it is text, apprise escapes it for services that expect HTML.
    if apprise.Apprise(sender).notify(shortened(job["body"], most), job["title"], kind, apprise.NotifyFormat.TEXT):
        mark("everyone")
        return True
    return False


def _deliver(job: dict[str, Any]) -> int:
    try:
        from apprise.utils.parse import parse_urls
    except ImportError:
        return NO_APPRISE
    urls = parse_urls(job["url"])  # type: ignore[no-untyped-call]
    senders = [service(url, job["priority"]) for url in urls]
    if not senders or any(sender is None for sender in senders):
        return BAD_ADDRESS
    sent = [_send(sender, place, job) for place, sender in enumerate(senders) if job["body"]]
    return DONE if all(sent) else FAILED


if __name__ == "__main__":
    for line in sys.stdin:
        _report(result=_deliver(json.loads(line)))
