// The first screen: the state, what is sounding, and the buttons.

import { act, get } from "../common/api.js";
import { $, action, setLines, setText, show } from "../common/dom.js";
import { t, tn } from "../common/language.js";
import { addScreen, screenName } from "../common/screens.js";
import { dayAndTime } from "../common/times.js";
import { refreshReviewCount } from "../diary/review.js";
import { falseAlarm, mark, over, pause, standby, turnSoundOn } from "./buttons.js";
import { contactDisplay } from "./contact.js";
import { keptFresh, latest, liveStatus, refreshParts } from "./latest.js";
import { connect } from "./link.js";
import { isTimed, isUrgent, pauseText, sentence, situation } from "./situation.js";
import { isArmed, keepScreenOn, sound, vibrate } from "./sound.js";
import { isStreamPlaying, isStreamWanted } from "./stream.js";
import { fadeStaleEeg, isEegOnShow, showEeg, takeSeconds } from "./traces.js";

// Not urgent, as they do not chime, but too important to fold away.
const UNFOLDED_TOPICS = ["demo", "timer"];
const EXPECTED_SILENCE_MS = 90000;
const CONTACT_KEPT_MS = 1900;

let contactAt = 0;
let hushed = false; // The carer has silenced this phone's own "no contact" sound.
let silenceExpectedUntil = 0;
let placeToReturnTo = null;
const shownFor = { attention: "", diary: "", setup: null };

// The carer is about to cut the link, by shutting down or changing the Wi-Fi. The fault is shown, without its sound.
export function expectSilence() {
  silenceExpectedUntil = Date.now() + EXPECTED_SILENCE_MS;
}

function showState(shown) {
  document.body.dataset.state = shown.state;
  document.title = `${shown.title} · ictalog`;
  for (const icon of document.querySelectorAll(".state-icon")) icon.setAttribute("href", `#i-${shown.state}`);
  setText("state-title", shown.title);
  setText("bar-title", shown.title);
  setText("state-reason", shown.reason);
  setText("state-since", shown.since);
  if (!$("announcement").textContent.startsWith(`${shown.title}.`)) setText("announcement", `${shown.title}. ${shown.reason}`);
  show("acknowledge", shown.unanswered);
  show("over", isTimed(liveStatus()) && !shown.unanswered);
}

function showSound() {
  const isIdle = latest.status?.visits_only && !latest.status.visit && !isUrgent(latest.status);
  const isOff = latest.status !== null && !isIdle && !isArmed();
  show("arm", isOff);
  show("stream-stopped", isStreamWanted() && !isStreamPlaying());
  setText("bar-aside", liveStatus()?.pause ? t("Sound is paused") : isOff ? t("Sound is off on this phone") : "");
}

// The plan and first aid stay up if contact is lost, which is when they are needed most.
function showFirstAid() {
  const { status, setup } = latest;
  show("emergency", (status?.state === "alarm" && !status.is_test) || isTimed(status));
  const escalation = sentence(status?.translated.escalation ?? "");
  setText("escalation", escalation);
  show("escalation", !$("state-reason").textContent.includes(escalation));
  setText("instructions", setup.instructions.trim());
  // In a visit someone else has the headset on, and the wearer's plan may name a medicine.
  show("own-plan", setup.instructions.trim() !== "" && !status?.is_visitor);
}

function showNotices(live) {
  const notices = live?.notices.map((notice, index) => ({ ...notice, text: sentence(live.translated.notices[index]) })) ?? [];
  const isUnfolded = (notice) => notice.urgent || UNFOLDED_TOPICS.includes(notice.topic);
  const folded = notices.filter((notice) => !isUnfolded(notice)).map((notice) => notice.text);
  setLines("notices", notices.filter(isUnfolded).map((notice) => notice.text), "notice");
  setLines("folded-notices", folded, "notice");
  setText("folded-count", tn("{count} thing to look at", "{count} things to look at", folded.length));
  show("folded", folded.length > 0);
  show("also-fault", Boolean(live?.fault) && !live.reason.includes(live.fault));
  setText("also-fault", live?.translated.fault ?? "");
  show("paused", Boolean(live?.pause));
  setText("pause-text", live?.pause ? pauseText(live.pause) : "");
  // Where the state on show says that a visit is on, it need not be said twice.
  show("visit", Boolean(latest.status?.visit) && !(live?.state === "standby" && ["now", "visit"].includes(screenName())));
  setText("visit", latest.status?.translated.visit ?? "");
  show("time-question", Boolean(live?.time_question) && !isUrgent(live));
  if (live?.time_question) setText("time-offered", dayAndTime(new Date(live.time_question.offered)));
}

function showControls(live) {
  const isAlarm = live?.state === "alarm";
  const hasHeadset = Boolean(live) && !live.needs_headset;
  show("false-alarm", isAlarm && !live.is_test);
  show("start-setup", Boolean(live?.needs_headset));
  show("now-contact", Boolean(latest.status?.labels.length));
  const hasWearer = !live?.visits_only && !live?.visit;
  show("open-visit", Boolean(live?.visit));
  show("start-visit", hasHeadset && live.visits_only && !live.visit);
  show("wake", hasHeadset && hasWearer && live.state === "standby");
  show("mark", Boolean(live) && hasWearer && !live.is_visitor);
  show("looking", hasHeadset);
  show("bedtime-check", hasWearer);
  show("quieting", hasHeadset && hasWearer && live.state !== "standby" && !(isAlarm && live.unanswered));
}

function showTabs() {
  const visitsOnly = Boolean(latest.status?.visits_only);
  for (const tab of ["diary", "report", "visits"]) show(document.querySelector(`nav a[href="#${tab}"]`), visitsOnly === (tab === "visits"));
}

// Whatever the carer was doing, a new alarm or fault comes to the front. A half-written event is kept.
function comeForward(shown) {
  const { status, link } = latest;
  const calls = shown.state === "alarm" || (shown.state === "fault" && shown.sound !== "none");
  const attention = calls && shown.unanswered && !link.waking ? `${shown.title} ${status?.alarm_count}` : "";
  if (attention && attention !== shownFor.attention) {
    // Once a test is answered, or a fault while the headset is being set up, the carer goes on where they were.
    const place = placeToReturnTo ?? location.hash;
    placeToReturnTo = liveStatus()?.is_test || (shown.state === "fault" && place.startsWith("#setup")) ? place : null;
    $("question").close();
    location.hash = "now";
    scrollTo(0, 0);
  } else if (placeToReturnTo && !attention && !isUrgent(status)) {
    if (screenName() === "now") location.hash = placeToReturnTo;
    placeToReturnTo = null;
  }
  shownFor.attention = attention;
}

function render() {
  const { status, link } = latest;
  hushed = link.lost && (hushed || (Date.now() < silenceExpectedUntil && !isUrgent(status)));
  const shown = situation(status, link, hushed);
  sound(shown.sound);
  showState(shown);
  showSound();
  showFirstAid();
  showNotices(liveStatus());
  showControls(liveStatus());
  showTabs();
  fadeStaleEeg();
  comeForward(shown);
}

async function loadSetup() {
  latest.setup = await get("/api/setup");
  refreshParts();
}

function takeNews(news) {
  if (latest.status === undefined && news.status?.needs_headset && !location.hash) location.hash = "setup/1";
  // A change of state is told at once, before the next second of EEG and its contact.
  if (news.contact) contactAt = Date.now();
  if (news.contact || Date.now() - contactAt > CONTACT_KEPT_MS) latest.contact = news.contact;
  latest.status = news.status;
  takeSeconds(news.status?.labels ?? [], news.seconds);
  if (news.setup_version !== shownFor.setup) {
    shownFor.setup = news.setup_version;
    loadSetup().catch(() => (shownFor.setup = null));
  }
  const diary = `${news.status?.state === "alarm"} ${news.status?.entry_id}`;
  if (diary !== shownFor.diary) refreshReviewCount();
  shownFor.diary = diary;
  // Drawn here, so that news which cannot be shown does not count as heard.
  showNotices(news.status);
  showEeg();
}

async function acknowledge() {
  if (latest.link.lost) {
    hushed = true;
    render();
  } else {
    await act("acknowledge");
  }
}

export function startWatching() {
  const jobs = {
    acknowledge,
    over,
    pause,
    standby,
    mark,
    "false-alarm": falseAlarm,
    "end-pause": () => act("resume"),
    wake: () => act("resume"),
    "time-right": () => act("confirm-time", { is_right: true }),
    "time-wrong": () => act("confirm-time", { is_right: false }),
  };
  for (const [id, job] of Object.entries(jobs)) $(id).onclick = action(job);
  // Not guarded against a second tap: a browser that withholds sound may never answer the first.
  $("arm").onclick = () => action(turnSoundOn)();
  $("state-bar").onclick = () => scrollTo(0, 0);
  const onScroll = (seen) => $("state-bar").classList.toggle("needed", !seen.at(-1).isIntersecting);
  new IntersectionObserver(onScroll).observe($("state-title"));
  document.addEventListener("visibilitychange", keepScreenOn);
  addEventListener("hashchange", () => showNotices(liveStatus()));
  keptFresh($("now"), render);
  $("now-contact").append(contactDisplay({ brief: true }));
  const onTick = (link) => {
    latest.link = link;
    refreshParts();
    vibrate();
  };
  connect(takeNews, onTick, isEegOnShow);
}

addScreen("now", { tab: "now", open: refreshReviewCount });
