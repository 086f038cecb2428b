"""Who may use the page."""

import re
import socket
import stat
from contextlib import closing

import pytest

from ictalog.errors import IctalogError
from ictalog.web.access.address import Address
from ictalog.web.access.guard import LARGEST_REQUEST_BYTES
from ictalog.web.access.invitation import invite
from ictalog.web.access.pairing import LINK_LIFE_S, Pairing
from ictalog.web.application import application
from ictalog.web.site import Site
from support.home import FakeClock
from support.page import Client, Served


def every_route(tmp_path):
    site = Site(data_dir=tmp_path, address=Address("127.0.0.1", 0), pairing=Pairing(tmp_path))
    examples = {"id": "1", "owner": "entries", "name": "acknowledge", "day": "2031-05-20"}
    return [(route.method, route.resource.canonical.format(**examples)) for route in application(site).router.routes()]


def test_every_route_refuses_an_unpaired_request(served, tmp_path):
    routes = [*every_route(tmp_path), ("GET", "/static/main.js"), ("GET", "/pair?key=wrong"), ("GET", "/no/such/page")]
    stranger, outdated = served.stranger(), served.paired()
    outdated.cookie += "x"
    assert len(routes) > 30
    for client in (stranger, outdated):
        assert {client.ask(method, path).status for method, path in routes} == {401}


def test_an_unpaired_browser_is_told_how_to_pair(diary_page):
    answer = diary_page.stranger().get("/", Accept="text/html")
    assert (answer.status, b"ictalog pair" in answer.body) == (401, True)


def test_the_links_key_is_exchanged_for_a_cookie_and_neither_is_stored(diary_page, diary):
    client = diary_page.stranger()
    answer = client.get(client.pair_path)
    cookie = answer.headers["Set-Cookie"]
    key, token = client.link.rpartition("=")[2], re.search("=([^;]+)", cookie)[1]
    assert (answer.status, answer.headers["Location"]) == (303, "/")
    assert "HttpOnly" in cookie
    assert "SameSite=Lax" in cookie
    assert min(len(key), len(token)) >= 24
    assert client.get("/", Cookie=cookie.partition(";")[0]).status == 200
    assert client.get("/", Cookie=f"{cookie.partition('=')[0]}={key}").status == 401
    for file in (diary.data_dir / "pairing").iterdir():
        assert stat.S_IMODE(file.stat().st_mode) == 0o600
        assert not any(secret in file.name + file.read_text() for secret in (key, token))


def test_a_phone_stays_paired_through_a_restart_and_may_reuse_its_old_link(tmp_path):
    with closing(Served(tmp_path, clock=FakeClock())) as first:
        phone = first.paired()
    with closing(Served(tmp_path, clock=FakeClock(boot="second"))) as second:
        phone.port = second.port
        assert phone.get(phone.pair_path).status == 303
        assert len(phone.get("/api/phones").json["phones"]) == 1
        assert phone.get(phone.pair_path, Cookie="").status == 401


def test_a_link_lasts_an_hour_whatever_the_date_does(tmp_path):
    clock = FakeClock()
    pairing = Pairing(tmp_path, clock)
    key = pairing.new_key()
    clock.wall, clock.elapsed_s = clock.wall.replace(year=2040), LINK_LIFE_S - 1
    assert pairing.accepts(key)
    clock.elapsed_s += 2
    assert not pairing.accepts(key)


def test_a_revoked_phone_is_shut_out_at_once_and_its_link_is_dead(diary_page):
    kept, lost = diary_page.paired(), diary_page.paired()
    (other,) = [phone for phone in kept.get("/api/phones").json["phones"] if not phone["is_this"]]
    assert kept.ask("DELETE", f"/api/phones/{other['id']}").status == 200
    assert [lost.get("/api/live").status, lost.get(lost.pair_path).status, kept.get("/").status] == [401, 401, 200]


def test_a_paired_phone_can_invite_another(diary_page):
    invitation = diary_page.paired().ask("POST", "/api/phones").json
    assert invitation["code_svg"].startswith("<svg")
    assert Client(invitation["link"]).pair().get("/").status == 200


def test_pairing_works_on_a_disk_that_takes_nothing(tmp_path):
    (tmp_path / "pairing").write_text("a file where the folder should be")
    with closing(Served(tmp_path)) as page:
        assert page.paired().get("/api/live").status == 200
    with pytest.raises(IctalogError, match="cannot be changed"):
        invite(tmp_path, "127.0.0.1:8765")


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Origin": "http://elsewhere.example"}, 403),
        ({"Origin": "http://127.0.0.1:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec_Fetch_Site": "same-site"}, 403),
        ({"Content_Type": "text/plain"}, 415),
        ({"Content_Type": "application/x-www-form-urlencoded"}, 415),
    ],
)
def test_another_site_cannot_silence_the_monitor(served, home, headers, status):
    assert served.paired().ask("POST", "/api/actions/standby", {}, **headers).status == status
    assert home.status.state == "ok"


def test_another_site_may_link_to_the_page_but_not_read_or_frame_it(diary_page):
    phone = diary_page.paired()
    assert phone.get("/diary.json", Sec_Fetch_Site="cross-site").status == 403
    page = phone.get("/", Sec_Fetch_Site="cross-site")
    assert page.status == 200
    assert "frame-ancestors 'none'" in page.headers["Content-Security-Policy"]
    assert "Access-Control-Allow-Origin" not in page.headers


def test_only_our_own_names_are_answered(diary_page):
    phone, own = diary_page.paired(), socket.gethostname().partition(".")[0]
    for host in ("rebound.example", f"{own}.rebound.example:80", "127.0.0.1.rebound.example", ""):
        assert {phone.get(path, Host=host).status for path in ("/api/live", phone.pair_path)} <= {400, 403}
    for host in ("localhost:8765", f"{own}.local:8765", "[::1]:8765", "10.42.0.1:8765"):
        assert phone.get("/api/live", Host=host).status == 200


def test_a_request_that_is_too_large_is_refused(diary_page, diary):
    phone, body = diary_page.paired(), b'{"note": "%s"}' % (b"x" * LARGEST_REQUEST_BYTES)
    assert phone.ask("POST", "/api/entries", body).status == 413
    assert phone.ask("POST", "/api/entries", iter([body])).status == 413  # With no stated length.
    assert diary.entries() == []


def test_only_the_pages_own_files_are_served(diary_page):
    phone = diary_page.paired()
    assert phone.get("/static/main.js").headers["Content-Type"].startswith("text/javascript")
    assert phone.get("/static/..%2Fguard.py").status == 404
