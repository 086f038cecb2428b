from contextlib import closing
from dataclasses import replace
from datetime import UTC, datetime
from gettext import NullTranslations

import pytest

from ictalog.errors import IctalogError
from ictalog.language import phrase
from ictalog.monitor.outputs import Outputs, deliver, messages, sender
from ictalog.monitor.outputs.addresses import check_address, send_test
from ictalog.monitor.outputs.composing import Composer
from ictalog.monitor.outputs.deliver import shortened
from ictalog.monitor.outputs.messages import Messenger
from ictalog.monitor.status import Notice, Sound, State, Status
from ictalog.settings import FamilySettings, NotifySettings, Settings, SoundSettings
from support.headsets import wait_for
from support.outputs import ALARM, FAULT, OK, complaints


@pytest.fixture(autouse=True)
def quick_retries(monkeypatch):
    monkeypatch.setattr(messages, "RETRY_S", (0.01,))
    monkeypatch.setattr(messages, "_LAST_CHANCE_S", 0)


def with_notices(status, *texts):
    return replace(status, notices=tuple(Notice("test", text, urgent=True) for text in texts))


def test_messages_are_retried_and_an_address_that_hangs_delays_no_other(server):
    server.code = 503
    urls = (f"json://{server.place}/hang?rto=600", f"json://user:secret@{server.place}/")
    with closing(Outputs(Settings(sound=SoundSettings(enabled=False), notify=NotifySettings(urls=urls)))) as outputs:
        outputs.show(ALARM)
        wait_for(lambda: "address 2 (json) has not arrived" in complaints(outputs))
        assert "secret" not in complaints(outputs)
        server.code = 200
        wait_for(lambda: "address 2" not in complaints(outputs))
    assert [(sent["title"], sent["message"]) for sent in server.taken()] == [("ictalog: ALARM", ALARM.reason)]


def test_each_message_keeps_to_the_limit_and_the_most_urgent_goes_first(server):
    plan = "Turn her on her side. " * 500
    emergency = replace(ALARM, sound=Sound.EMERGENCY, escalation="It is long.", instructions=plan)
    with closing(Messenger(f"json://{server.place}", 1)) as output:
        output.show(with_notices(emergency, *(letter * 900 for letter in "abc")))
        wait_for(lambda: len(server.taken()) == 4)
    first = server.taken()[0]
    assert first["title"] == "ictalog: EMERGENCY"
    assert first["message"].startswith("It is long.")
    assert first["message"].endswith("side. …")
    assert 1900 < max(len(sent["title"] + sent["message"]) for sent in server.taken()) <= 2000


def test_a_services_own_smaller_limit_is_kept(server):
    sender = deliver.service(f"json://{server.place}", deliver.ORDINARY)
    sender.body_maxlen, sender.title_maxlen = 160, 0
    job = {"title": "ictalog: ALARM", "body": "Give five of them. " * 30, "priority": 0, "reached": []}
    assert deliver._send(sender, 0, job)
    (sent,) = server.taken()
    assert len(sent["message"]) <= 160
    assert sent["message"].endswith("them. …")


def test_a_refused_message_blocks_no_later_one(server):
    server.refuses = lambda body: "ALARM" in body
    with closing(Messenger(f"json://{server.place}", 1)) as output:
        output.show(ALARM)
        wait_for(lambda: server.heard)
        output.show(with_notices(OK, "Charge it."))
        wait_for(server.taken)
        assert "has not arrived" in complaints(output)
    assert [sent["message"] for sent in server.taken()] == ["Charge it."]


def test_only_the_recipient_that_failed_is_tried_again_and_alarms_go_at_high_priority(server):
    server.refuses = lambda body: '"bad"' in body
    with closing(Messenger(f"ntfy://{server.place}/aunt/bad/dad?mode=private", 1)) as output:
        output.show(with_notices(ALARM, "Charge it."))
        wait_for(lambda: len(server.heard) >= 8)
        server.refuses = lambda body: False
        wait_for(lambda: not output.notices())
    alarms = [sent["topic"] for sent in server.taken() if "ALARM" in sent["title"]]
    assert sorted(alarms) == ["aunt", "bad", "dad"]
    assert len(server.taken()) == 6
    assert {priority for body, priority in server.priorities if "ALARM" in body} == {"high"}
    assert {priority for body, priority in server.priorities if "Charge" in body} == {None}


@pytest.mark.parametrize(
    ("url", "raised"),
    [
        ("gotify://localhost/token", "priority=high"),
        (f"pover://{'u' * 30}@{'a' * 30}?priority=normal", "priority=high"),
        (f"pover://{'u' * 30}@{'a' * 30}?priority=emergency", "priority=emergency"),
        ("bark://localhost/key", "level=timeSensitive"),
        (f"prowl://{'a' * 40}", "priority=high"),
    ],
)
def test_a_services_high_priority_is_used_unless_the_address_sets_its_own(url, raised):
    assert raised in deliver.service(url, deliver.HIGH).url()


def test_every_priority_option_is_one_that_its_service_has():
    from apprise.manager_plugins import NotificationManager

    services = {plugin.__name__.removeprefix("Notify"): plugin for plugin in NotificationManager().plugins()}
    for name, option in deliver._HIGH_OPTIONS.items():
        assert option.partition("=")[0] in services[name].template_args, name


def test_a_message_is_in_the_familys_language_and_time_zone(server, monkeypatch):
    class Spanish:
        gettext = staticmethod(lambda text: text.replace("The fault", "La avería").replace("watching", "vigilando"))

    monkeypatch.setattr(
        "ictalog.language.phrases.translations", lambda code: Spanish if code == "es" else NullTranslations()
    )
    now = datetime(2027, 1, 10, 20, tzinfo=UTC)
    with closing(
        Messenger(f"json://{server.place}", 1, FamilySettings(language="es", time_zone="Asia/Kolkata"))
    ) as output:
        output.show(replace(FAULT, now=now, reason=phrase("The fault is here.")))
        wait_for(server.taken)
    (sent,) = server.taken()
    assert (sent["title"], sent["message"]) == ("ictalog: FAULT, not vigilando", "lun 01:30: La avería is here.")


def test_a_message_that_hangs_is_given_up_and_shown(server, monkeypatch):
    monkeypatch.setattr(sender, "GIVEN_UP_AFTER_S", 0.2)
    with closing(Messenger(f"json://{server.place}/hang?rto=600", 1)) as output:
        output.show(ALARM)
        wait_for(lambda: "has not arrived" in complaints(output))


def test_an_unknown_address_is_shown_before_any_alarm():
    with closing(Messenger("pigeon://loft", 1)) as output:
        wait_for(lambda: "is not understood" in complaints(output))


def test_what_is_sent():
    composer, low = Composer(), (Notice("battery", "Charge it.", urgent=True), Notice("link", "Lossy."))
    paused = Status(state=State.ALARM, reason="", alarm_count=1)
    worse = Status(state=State.ALARM, reason="", sound=Sound.EMERGENCY, alarm_count=1, escalation="Long.")
    test = Status(state=State.ALARM, reason="", sound=Sound.ALARM, alarm_count=2, is_test=True)
    battery = Status(state=State.OK, reason="", notices=low)
    statuses = (OK, paused, ALARM, ALARM, worse, test, FAULT, FAULT, OK, battery, battery)
    assert [message.title.removeprefix("ictalog: ") for status in statuses for message in composer.news(status)] == [
        *("ALARM", "EMERGENCY", "TEST ALARM", "FAULT, not watching", "watching again", "ictalog")
    ]


@pytest.mark.parametrize(
    "url",
    [
        "discord://1/a?template=/etc/passwd",
        "json://localhost?a=1;%54emplate+=x",
        "json://localhost?temp\tlate=x",
        "mailto://me:pw@localhost?pgpprv=key.asc",
        "json://localhost, fcm://project/device",
        "json://localhost?keyfile=x",
        "SYSLOG://",
    ],
)
def test_a_phone_may_not_set_an_address_that_uses_this_computer(url):
    with pytest.raises(IctalogError, match="may not set"):
        check_address(url)


def test_an_address_is_checked_without_sending_and_can_be_tested(server):
    check_address(url := f"json://me:file@{server.place}/certain?profile=1")
    assert not server.heard
    with pytest.raises(IctalogError, match="not understood"):
        check_address("pigeon://loft")
    send_test(url)
    assert "This is a test" in server.taken()[0]["message"]
    server.code = 500
    with pytest.raises(IctalogError, match="did not arrive"):
        send_test(url)


def test_a_plan_in_one_long_sentence_is_cut_and_not_dropped():
    cut = shortened("Nobody has answered. Give " + "the medicine and " * 200 + "call.", 1000)
    assert 950 < len(cut) <= 1001
