import re
import stat
from datetime import UTC, date, datetime, timedelta
from gettext import NullTranslations
from html import unescape
from zoneinfo import ZoneInfo

import pytest

from ictalog import simulation
from ictalog.diary import Diary
from ictalog.errors import IctalogError
from ictalog.plots.svg import ORANGE, PURPLE
from ictalog.reports.diary import diary_report
from ictalog.reports.diary.charts import Calendar
from ictalog.reports.period import Period
from ictalog_bridge.stream import Polarity
from support.cli import refusal, run
from support.diaries import LABELS, add_burst_clip, add_bursts, add_clip, add_entry, add_span, add_spikes, fill
from support.eeg import write_edf

NOW = datetime(2031, 5, 20, 12, tzinfo=UTC)
NIGHT = datetime(2031, 5, 18, 22, tzinfo=UTC)
ENGLISH = NullTranslations()
HOUR = timedelta(hours=1)
MODEL = {"name": "ours", "summary": "finds patterns", "limits": ["It misses one seizure in three."]}


@pytest.fixture
def diary(tmp_path):
    with Diary(tmp_path / "data") as opened:
        yield opened


def report(diary, zone=UTC, manifest=MODEL, language="en", wearer="", **period):
    chosen = Period.choose(diary, NOW, zone=zone, **period)
    return "".join(diary_report(diary, chosen, NOW, manifest, language=language, wearer=wearer))


def first_page(html):
    return words(html.partition('class="new-page"')[0])


def words(html):
    return " ".join(unescape(re.sub(r"<style.*?</style>|<[^>]+>", " ", html, flags=re.S)).split())


def bar_places(html, title, colour):
    """The centres of one colour's bars, from 0 at the axis's left end to 1 at its right."""
    svg = re.search(rf'aria-label="{title}".*?</svg>', html)[0]
    found = re.findall(rf'<rect x="([\d.]+)" y="[\d.]+" width="([\d.]+)" height="[\d.]+" fill="{colour}">', svg)
    return [(float(x) + float(width) / 2 - 38) / 648 for x, width in found]


def test_totals_count_each_verdict_and_leave_test_alarms_out(diary):
    add_span(diary, NIGHT, 8 * 3600)
    add_span(diary, NIGHT + 8 * HOUR, 2 * 3600, "standby")
    for verdict, duration_s in (
        ("seizure", 20),
        ("seizure", 40),
        ("seizure", 400),
        ("false_alarm", 900),
        ("unsure", 9),
    ):
        add_entry(diary, NIGHT + HOUR, duration_s, verdict=verdict)
    add_entry(diary, NIGHT + HOUR, kind="test")
    text = words(report(diary))
    assert "4 possible seizures recorded 3 of them confirmed by the carer 1 unsure (1) or not reviewed (0)" in text
    assert "8.0 h watched: 21% of the period 30.0 h not watched" in text
    assert "2.0 h on standby, 0 h without usable EEG, and 28.0 h with the monitor not running" in text
    assert "median 30 s; longest 6 min 40 s. Lasted 5 minutes or more: 1." in text
    assert "Alarms raised: 5. Marked by the family: 0. Judged false by the carer, and not counted: 1." in text


@pytest.mark.parametrize(("zone", "day", "hour"), [(UTC, 0, 23), (ZoneInfo("Asia/Kolkata"), 1, 4)])
def test_events_fall_on_the_readers_day_and_hour(diary, zone, day, hour):
    add_entry(diary, NIGHT + HOUR, 30, verdict="seizure")
    html = report(diary, zone, first=date(2031, 5, 18))
    assert bar_places(html, "Events by day", "#9c2235") == pytest.approx([(day + 0.5) / 3])
    assert bar_places(html, "Events by hour of the day", "#9c2235") == pytest.approx([(hour + 0.5) / 24])


def test_a_marked_event_stands_beside_what_the_detector_saw(diary):
    add_span(diary, NIGHT, 4 * 3600)
    add_entry(diary, NIGHT + HOUR, 30)
    for hours in (1, 2, 9):
        add_entry(diary, NIGHT + hours * HOUR, kind="marked")
    text = words(report(diary))
    assert "23:00 not timed Not reviewed a seizure pattern was detected" in text
    assert "00:00 not timed Not reviewed no seizure pattern was detected" in text
    assert "07:00 not timed Not reviewed not watched" in text
    assert "not a seizure" not in text


def test_an_empty_diary_is_not_reported_as_free_of_seizures(diary):
    text = words(report(diary))
    assert "Nothing was watched in this period" in text
    assert "? The number of seizures is not known" in text
    assert "Longest run" not in text
    assert "Could not tell: too little EEG was searched" in text


def test_a_diary_that_nobody_reviewed_leads_with_its_possible_seizures(diary):
    add_span(diary, NIGHT, 8 * 3600)
    for hour, cut_short in enumerate((0, 1, 0)):
        add_entry(diary, NIGHT + hour * HOUR, 20 + 10 * hour, signal_lost=cut_short)
    text = first_page(report(diary, wearer="<Amina>"))
    assert "<Amina> · 18 May 2031" in text
    assert "It does not diagnose. 3 possible seizures recorded 0 of them confirmed" in text
    assert "median at least 30 s; longest at least 40 s" in text
    assert "3 (0) small count" in text


def test_page_1_compares_each_dose_beside_the_hours_watched(diary):
    start = datetime(2031, 2, 26, tzinfo=UTC)
    number = diary.medicines.add("Valproate", "200 mg", date(2030, 1, 1)).id
    diary.medicines.change_dose(number, "400 mg", date(2031, 3, 26))
    diary.medicines.stop(number, date(2031, 4, 23))
    for day in range(56):
        add_span(diary, start + timedelta(days=day), 36_000)
    for day in (*range(14), 30, 31):
        add_entry(diary, start + timedelta(days=day), 30, verdict="seizure", seizure_type="Focal", triggers="a, A;b")
    add_entry(diary, start + timedelta(days=32, hours=15), kind="marked", medicine="midazolam", seizure_type="focal ")
    diary.medicines.note_dose("rescue", "Midazolam", start + timedelta(days=32, hours=15.2))
    diary.medicines.note_dose("missed", "Valproate", start + timedelta(days=29))
    html = report(diary, first=start.date())
    text = first_page(html)
    assert "26 Feb 2031 to 25 Mar 2031 Valproate 200 mg 14 (14) 280 h (41%) 14.0 5.0 0 · 0" in text
    assert "26 Mar 2031 to 22 Apr 2031 Valproate 400 mg 3 (2) small count 280 h (41%) 3.0 0.71 1 · 1" in text
    assert "No medicine recorded not known 0 h (0%) – –" in text
    assert "recorded: 50 days. 30 Mar 2031 to 20 May 2031. Watched in it: 230 h (18%). Nothing is known" in text
    assert "Types: Focal (17) Triggers: A (16) · b (16)" in text
    assert "seizure-free" not in html
    # The change is 28 days into the period's 83.5, on the axis that the seizures share.
    changes = re.findall(r'<line x1="([\d.]+)"[^>]*stroke-dasharray', html)
    assert float(changes[0]) == pytest.approx(104 + 580 * 28 / 83.5, abs=0.1)
    assert f'<rect x="{changes[0]}"' in html


def test_bursts_are_on_page_1_and_the_clearest_are_drawn(diary):
    add_span(diary, NIGHT, 7200)
    add_bursts(diary, NIGHT, 12)
    add_bursts(diary, NIGHT + HOUR, 0, searched_s=1800)
    add_burst_clip(diary, NIGHT + HOUR / 2)
    html = report(diary)
    assert "12 spike-wave bursts" in first_page(html)
    assert "12 in 1.5 h of searched EEG: 8.0 per hour. The longest lasted 8 s. A burst" in words(html)
    assert re.search(r"clearest bursts · Sun, 18 May 2031 22:30 · 4 s · 3.0 Hz.*30 mm/s", words(html))


@pytest.mark.parametrize(("polarity", "warned"), [(Polarity.UNMARKED, 2), (Polarity.SCALP, 0)])
def test_a_clip_that_the_release_saved_from_a_cyton_is_said_to_be_upside_down(diary, polarity, warned):
    add_clip(diary, add_entry(diary, NIGHT, 5, device="OpenBCI Cyton"), NIGHT, polarity=polarity)
    assert diary.add(NIGHT + timedelta(seconds=2)).clip
    assert words(report(diary)).count("upside down") == warned


def test_dates_numbers_and_direction_follow_the_language_and_figures_do_not_turn(diary):
    add_span(diary, NIGHT, 5400)
    spanish, arabic = (report(diary, language=code) for code in ("es", "ar"))
    assert '<html lang="es" dir="ltr">' in spanish
    assert "18 de mayo de 2031" in spanish
    assert "1,5" in first_page(spanish)
    assert '<html lang="ar" dir="rtl">' in arabic
    assert arabic.count("<svg") == arabic.count('direction="ltr"') > 0


def test_every_word_of_the_report_goes_through_the_catalogue(diary, monkeypatch):
    class Blanks:
        """Keeps a text's values, and none of its words."""

        def gettext(self, text):
            return " ".join(re.findall(r"\{.*?\}", text)) or "-"

        def ngettext(self, one, many, count):
            return self.gettext(many)

    monkeypatch.setattr("ictalog.language.phrases.translations", lambda code: Blanks() if code == "hi" else ENGLISH)
    add_span(diary, NIGHT, 7200)
    add_bursts(diary, NIGHT, 12)
    add_spikes(diary, NIGHT, 12)
    add_burst_clip(diary, NIGHT)
    add_clip(diary, add_entry(diary, NIGHT, 30, interrupted=1, doubtful_boot="b", note="1"), NIGHT)
    add_entry(diary, NIGHT + 9 * HOUR, kind="marked", seizure_type="1", triggers="1", medicine="1")
    diary.medicines.add("1", "1", date(2031, 5, 19), stop=date(2031, 5, 20))
    diary.medicines.note_dose("missed", "1", NIGHT)
    html = report(diary, language="hi", manifest={"name": "1"})
    text = words(html) + " ".join(re.findall(r'aria-label="(.*?)"', html))
    assert set(re.findall(r"[A-Za-z]{3,}", text)) <= {"ictalog", "min", "UTC"}


def test_spike_candidates_are_a_rate_over_the_time_that_was_searched(diary):
    add_span(diary, NIGHT, 7200)
    add_spikes(diary, NIGHT, 30, searched_s=3600)
    add_spikes(diary, NIGHT + HOUR, 30, searched_s=1800)
    assert "60 in 1.5 h of searched EEG: 40.0 per hour" in words(report(diary))


def test_an_events_eeg_is_at_clinical_scale_with_both_analyses_marked(diary):
    add_clip(diary, add_entry(diary, NIGHT, 30), NIGHT, seizure_s=30)
    article = re.search(r"<article.*?</article>", report(diary), re.S)[0]
    assert article.count(" · 30 mm/s") == 2
    assert f'stroke="{ORANGE}"' in article
    assert f'fill="{PURPLE}"' in article


def test_a_damaged_or_missing_clip_is_said_so_and_spoils_nothing_else(diary):
    add_clip(diary, add_entry(diary, NIGHT, 30), NIGHT).path.write_bytes(b"rubbish")
    add_entry(diary, NIGHT + HOUR, 30, clip_pruned=1)
    text = words(report(diary))
    assert "Its EEG cannot be read" in text
    assert "There is no EEG for 1 event" in text


def test_doubts_about_an_entry_are_passed_on(diary):
    add_entry(diary, NIGHT, 30, doubtful_boot="b", interrupted=1, device="replay")
    add_entry(diary, datetime(1971, 1, 1, tzinfo=UTC), 30, doubtful_boot="b")
    text = words(report(diary))
    assert "at least 30 s" in text
    assert "the date and time may be wrong" in text
    assert "a replayed file" in text
    assert "1 more event outside this period. Of those, with a doubtful date: 1." in text


def test_every_model_that_made_an_entry_is_named_with_its_limits(diary):
    add_entry(diary, NIGHT, 30, model="long-gone")
    text = words(report(diary))
    assert "ours: finds patterns. It misses one seizure in three." in text
    assert "long-gone: This model’s folder states no measured limits" in text
    assert "not a medical device" in text


def test_the_file_needs_nothing_else_and_keeps_notes_as_text(diary):
    note = '<img src="x" onerror="alert(1)"> {{ 7 * 7 }}'
    add_entry(diary, NIGHT, note=note, medicine="</table>", kind="marked")
    html = report(diary)
    assert not re.search(r"<(script|link|img|iframe)|url\(|@import|href=\"[^#]", html)
    assert note in unescape(html)
    assert "&lt;/table&gt;" in html


def test_a_day_on_which_summer_time_ends_has_25_hours(diary):
    day = date(2030, 10, 27)
    period = Period.choose(diary, NOW, first=day, last=day, zone=ZoneInfo("Europe/London"))
    add_span(diary, period.start, 86400)
    assert period.seconds_in(day) == 25 * 3600
    assert [start.hour for start, _ in period.watched(diary)][:4] == [0, 1, 1, 2]


def test_the_default_period_is_90_days_within_the_diarys_life(diary):
    add_span(diary, NOW - timedelta(days=400), 3600)
    assert Period.choose(diary, NOW, zone=UTC).days() == [date(2030, 4, 15)]
    add_span(diary, NIGHT, 3600)
    assert len(Period.choose(diary, NOW, zone=UTC).days()) == 90
    with pytest.raises(IctalogError, match="starts after it ends"):
        Period.choose(diary, NOW, first=date(2031, 5, 3), last=date(2031, 5, 1))


@pytest.mark.parametrize("watched", [True, False])
def test_a_mistyped_year_does_not_push_real_events_out_of_the_report(diary, watched):
    if watched:
        add_span(diary, NIGHT, 3600)
    real, slip = diary.add(NIGHT), diary.add(NIGHT.replace(year=2032))
    for choice in ({}, {"first": NIGHT.date()}):
        period = Period.choose(diary, NOW, zone=UTC, **choice)
        assert diary.entries(period.start, period.end) == [real]
    assert "1 more event outside this period" in words(report(diary))
    asked = Period.choose(diary, NOW, last=slip.start.date(), zone=UTC)
    assert diary.entries(asked.start, asked.end) == [slip]


@pytest.mark.parametrize("watched", [True, False])
def test_a_diary_that_is_ahead_of_this_computers_clock_is_reported(diary, watched):
    if watched:
        add_span(diary, NOW + 5 * HOUR, 3600)
    mark = diary.add(NOW + 6 * HOUR)
    period = Period.choose(diary, NOW, zone=UTC)
    assert diary.entries(period.start, period.end) == [mark]


def test_a_running_monitors_unsaved_minutes_are_not_called_unwatched(diary):
    add_span(diary, NOW - HOUR, 3500)
    assert "0 h with the monitor not running" in words(report(diary))


@pytest.mark.parametrize(("days", "unit"), [(90, "day"), (365, "week"), (3650, "month"), (20_000, "year")])
def test_a_long_period_has_bars_wide_enough_to_see(days, unit):
    calendar = Calendar.of([date(2000, 1, 1) + timedelta(days=count) for count in range(days)])
    assert (calendar.unit, calendar.count <= 190, len(calendar.names) <= 9) == (unit, True, True)


def test_the_command_writes_a_private_report_of_the_days_asked_for(diary, tmp_path):
    fill(diary, datetime(2020, 3, 1, 8, tzinfo=UTC), days=30, entries=10)
    out = tmp_path / "report.html"
    done = run("report", "--data", diary.data_dir, "--from", "2020-02-10", "--to", "2020-02-19", "--out", out)
    assert done.returncode == 0, done.stderr
    assert "10 February 2020 to 19 February 2020 (10 days)" in words(out.read_text())
    assert "The model default" in words(out.read_text())
    assert stat.S_IMODE(out.stat().st_mode) == 0o600


def test_the_command_reports_a_recording_and_never_writes_over_it(tmp_path):
    file = write_edf(tmp_path / "rest.edf", simulation.background(LABELS, 128, 20), LABELS, 128)
    before = file.read_bytes()
    assert "would be lost" in refusal("report", file, "--out", file)
    assert file.read_bytes() == before
    assert run("report", file, "--age", 30, "--out", tmp_path / "rest.html").returncode == 0
    assert "rest.edf" in (tmp_path / "rest.html").read_text()


def test_the_command_refuses_what_it_cannot_do(tmp_path):
    assert "Choose another --out" in refusal("report", "--out", tmp_path / "nowhere" / "report.html")
    done = run("report", "--age", 0, "--out", tmp_path / "report.html")
    assert (done.returncode, "--age is for a report of a FILE" in done.stderr) == (2, True)
