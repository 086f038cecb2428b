"""Which language a phone gets."""

import re
from contextlib import closing

import pytest

from ictalog.language import LANGUAGES, translate
from ictalog.settings import FamilySettings, Settings
from support.browser import phone_in
from support.page import Served


def language_of(answer):
    return re.search(rb'<html lang="(\w+)" dir="(\w+)"', answer.body).expand(rb"\1 \2").decode()


@pytest.mark.parametrize("path", ["/", "/guide", "/report"])
def test_a_document_follows_accept_language_until_the_phone_chooses(diary_page, path):
    phone, other = diary_page.paired(), diary_page.paired()
    assert language_of(phone.get(path, Accept_Language="de, ar-EG;q=0.8, en;q=0.5")) == "ar rtl"
    chosen = phone.ask("POST", "/api/language", {"language": "sw"}).headers["Set-Cookie"].partition(";")[0]
    phone.cookie += f"; {chosen}"
    assert language_of(phone.get(path, Accept_Language="ar")) == "sw ltr"
    assert language_of(other.get(path, Accept_Language="fr")) == "fr ltr"


def test_a_phone_that_speaks_none_of_them_gets_the_familys_language(tmp_path):
    with closing(Served(tmp_path, settings=Settings(family=FamilySettings(language="hi")))) as page:
        assert language_of(page.paired().get("/", Accept_Language="ta")) == "hi ltr"
        assert language_of(page.stranger().get("/", Accept="text/html", Accept_Language="pt-BR")) == "pt ltr"
        assert page.paired().ask("POST", "/api/language", {"language": "xx"}).status == 400


def test_json_stays_english_and_translations_come_beside_it(served, home):
    phone = served.paired()
    home.flat(25)
    plain = phone.get("/api/live").json["status"]
    assert phone.get("/api/live", Accept_Language="es").json["status"] == plain
    asked = phone.get("/api/live?lang=es").json["status"]
    assert asked.pop("translated")["reason"] == translate(home.status.reason, "es")
    assert asked.items() < plain.items()


def test_the_guide_is_one_printed_page_in_every_language(browser, diary_page):
    with phone_in(browser) as page:
        page.goto(diary_page.link)
        for language in LANGUAGES:
            page.goto(f"http://127.0.0.1:{diary_page.port}/guide?lang={language}")
            assert re.search(rb"/Count (\d+)", page.pdf(prefer_css_page_size=True))[1] == b"1", language
