import io
import pickle
from datetime import date, time
from gettext import GNUTranslations

import pytest
from babel.messages import mofile
from babel.messages.catalog import Catalog

from ictalog import IctalogError
from ictalog.language import catalogue, listed, negotiate, phrase, phrases, plural, sentences, translate


@pytest.fixture
def french(monkeypatch):
    strings = Catalog(locale="fr")
    strings.add("Check {names}.", "Vérifiez {names}.")
    strings.add("On {day} at {hour}: {hours:.1f} h.", "Le {day} à {hour} : {hours:.1f} h.")
    strings.add(("{count} seizure", "{count} seizures"), ("{count} crise", *["{count} crises"] * 2))
    strings.add("A slip in {name}.", "Une erreur dans {nom}.")
    strings.add("Stored.", "Enregistré.")
    binary = io.BytesIO()
    mofile.write_mo(binary, strings)
    loaded = {"fr": GNUTranslations(io.BytesIO(binary.getvalue()))}
    monkeypatch.setattr(phrases, "translations", lambda code: loaded.get(code) or catalogue.translations(code))
    return lambda text: translate(text, "fr")


def test_a_phrase_is_english_and_can_be_given_in_another_language(french):
    check = phrase("Check {names}.", names=listed(["C3", "C4", "O1"]))
    when = phrase("On {day} at {hour}: {hours:.1f} h.", day=date(2027, 3, 1), hour=time(21, 5), hours=7.25)
    both = sentences(check, None, when, "Stored.")
    assert both == "Check C3, C4 and O1. On 1 March 2027 at 21:05: 7.2 h. Stored."
    assert french(both) == "Vérifiez C3, C4 et O1. Le 1 mars 2027 à 21:05 : 7,2 h. Enregistré."
    assert french(pickle.loads(pickle.dumps(both))) == french(str(IctalogError(both))) == french(both)


def test_plurals_follow_the_language(french):
    counts = [plural("{count} seizure", "{count} seizures", count) for count in (0, 1, 2)]
    assert counts == ["0 seizures", "1 seizure", "2 seizures"]
    assert [french(text) for text in counts] == ["0 crise", "1 crise", "2 crises"]


def test_a_persons_words_stay_as_they_are(french):
    assert french(phrase("Check {names}.", names="{0.x} Stored.")) == "Vérifiez {0.x} Stored.."


def test_a_slip_in_a_translation_gives_english(french):
    assert french(phrase("A slip in {name}.", name="C3")) == "A slip in C3."


def test_a_damaged_catalogue_gives_english(tmp_path, monkeypatch):
    (tmp_path / "fr" / "LC_MESSAGES").mkdir(parents=True)
    (tmp_path / "fr" / "LC_MESSAGES" / "ictalog.mo").write_bytes(b"\xde\x12\x04\x95\0")
    monkeypatch.setattr(catalogue, "LOCALES", tmp_path)
    assert catalogue.translations.__wrapped__("fr").gettext("Nothing was changed.") == "Nothing was changed."


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("pt-BR,pt;q=0.9,en;q=0.8", "pt"),
        ("de-DE, de;q=0.9, SW;q=0.5, en;q=0.4", "sw"),
        ("en;q=0.2,ar-EG", "ar"),
        ("fr;q=0,es;q=nonsense,*", "en"),
        (None, "en"),
    ],
)
def test_accept_language(header, chosen):
    assert negotiate(header) == chosen
