import re
import stat
from datetime import UTC, date, datetime, timedelta
from html import unescape
from zoneinfo import ZoneInfo

import pytest

from ictalog import simulation
from ictalog.diary import Diary
from ictalog.errors import IctalogError
from ictalog.plots.svg import ORANGE, PURPLE
from ictalog.reports.diary import diary_report
from ictalog.reports.diary_charts import Calendar
from ictalog.reports.period import Period
from support.cli import refusal, run
from support.diaries import LABELS, add_clip, add_entry, add_span, add_spikes, fill
from support.eeg import write_edf

NOW = datetime(2031, 5, 20, 12, tzinfo=UTC)
NIGHT = datetime(2031, 5, 18, 22, tzinfo=UTC)
HOUR = timedelta(hours=1)
MODEL = {"name": "ours", "summary": "finds patterns", "limits": ["It misses one seizure in three."]}


@pytest.fixture
def diary(tmp_path):
    with Diary(tmp_path / "data") as opened:
        yield opened


def report(diary, zone=UTC, manifest=MODEL, **period):
    return "".join(diary_report(diary, Period.choose(diary, NOW, zone=zone, **period), NOW, manifest))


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
    assert "3 judged a seizure by the carer 1 unsure (1) or not reviewed (0) 1 judged a false alarm" in text
    assert "8.0 h watched: 21% of the period 30.0 h not watched" in text
    assert "2.0 h on standby, 0 h without usable EEG, and 28.0 h with the monitor not running" in text
    assert "from 20 s to 6 min 40 s; the median is 40 s" in text
    assert "The detector raised 5 alarms, and the family marked 0 events" in text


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
    assert "Could not tell: too little EEG was searched" in text


def test_spike_candidates_are_a_rate_over_the_time_that_was_searched(diary):
    add_span(diary, NIGHT, 7200)
    add_spikes(diary, NIGHT, 30, searched_s=3600)
    add_spikes(diary, NIGHT + HOUR, 30, searched_s=1800)
    assert "60 candidates in 1.5 h of searched EEG: 40.0 per hour" in words(report(diary))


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
    assert "1 more event outside this period, 1 with a doubtful date" in text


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
