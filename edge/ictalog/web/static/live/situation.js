// From what the monitor last said, and how long ago, to what the carer is told.

import { t } from "../common/language.js";
import { clockTime, duration } from "../common/times.js";

const TITLES = {
  starting: t("Starting"),
  ok: t("Watching"),
  warning: t("Warning"),
  alarm: t("Seizure alarm"),
  fault: t("Fault: not watching"),
  standby: t("Standby"),
};
const NO_CONTACT = t("Fault: no contact");
const QUIET = { sound: "none", unanswered: false, since: "" };

export function sentence(text) {
  const trimmed = text.trim();
  return trimmed.charAt(0).toUpperCase() + trimmed.slice(1) + (/[.!?)”।؟]$|^$/.test(trimmed) ? "" : ".");
}

export const isTimed = (status) => (status?.timer_s ?? null) !== null;

// The count goes on between answers, and when they stop: that is when a carer needs it most.
const timerText = (status, link) => t("For {time} so far", { time: duration(status.timer_s + (link.silentMs ?? 0) / 1000) });

function timing(status, link) {
  if (isTimed(status)) return timerText(status, link);
  if (status.state !== "alarm" || status.is_test || !status.alarm_started || !status.now) return "";
  const agoMs = new Date(status.now) - new Date(status.alarm_started);
  return t("The alarm began at {time}", { time: clockTime(new Date(Date.now() - agoMs)) });
}

export const isUrgent = (status) => status?.state === "alarm" || status?.state === "warning";

function withoutContact(status, link, hushed) {
  if (status === null) {
    return { ...QUIET, state: "fault", title: NO_CONTACT, reason: t("The diary cannot be reached. Start ictalog again.") };
  }
  if (status?.visits_only && !status.visit && !isUrgent(status)) {
    return { ...QUIET, state: "fault", title: NO_CONTACT, reason: t("ictalog did not answer. Check the Pi and the Wi-Fi, then try again.") };
  }
  const cause = link.unpaired
    ? t("This phone is no longer paired, so it cannot tell you of a seizure. Check on them, then pair it again.")
    : t("This phone cannot hear from ictalog, so it cannot tell you of a seizure. Check on them, then the Pi’s power and the Wi-Fi.");
  return {
    state: "fault",
    title: NO_CONTACT,
    reason: isUrgent(status) ? [t("Contact was lost during an alarm or a warning."), cause].join(" ") : cause,
    since: isTimed(status) ? timerText(status, link) : t("Nothing heard for {time}", { time: duration(link.silentMs / 1000) }),
    sound: hushed || link.waking ? "none" : isUrgent(status) ? "alarm" : "fault",
    unanswered: !hushed,
  };
}

function titleOf(status) {
  if (status.state === "alarm" && status.is_test) return t("Test alarm");
  if (status.state === "alarm" && status.escalation) return t("Emergency");
  if (status.state === "standby" && status.visit) return t("Clinic visit");
  if (status.state === "standby" && status.visits_only) return t("Nobody is being watched");
  return status.state === "ok" && status.cannot_ring ? t("Watching, but it cannot ring") : TITLES[status.state];
}

// The monitor's own sentences may open with the very words of the title.
function reasonOf(status) {
  const [, first, rest] = status.translated.reason.match(/^(.*?)[.।] (.+)$/s) ?? [];
  const reason = sentence(first === TITLES[status.state] ? rest : status.translated.reason);
  return status.state === "alarm" && status.is_visitor && !status.is_test ? `${t("This is from a clinic visit.")} ${reason}` : reason;
}

// `state` here is the look of the page, which is not green when nothing can ring.
export function situation(status, link, hushed) {
  if (link.lost) return withoutContact(status, link, hushed);
  if (status === undefined) {
    return { ...QUIET, state: "starting", title: t("Connecting"), reason: t("This page is not watching yet. If this stays, reload it.") };
  }
  if (status === null) {
    const reason = t("This page is not watching a headset, and will not ring. You can read and edit the diary.");
    return { ...QUIET, state: "standby", title: t("Diary only"), reason };
  }
  const cannotRing = status.state === "ok" && status.cannot_ring;
  return {
    state: cannotRing ? "warning" : status.state,
    title: titleOf(status),
    reason: cannotRing ? t("No speaker or buzzer works on the Pi. Check the speaker’s plug and power.") : reasonOf(status),
    since: timing(status, link),
    sound: status.sound,
    unanswered: status.unanswered,
  };
}

export function pauseText({ silenced, left_s }) {
  const time = clockTime(new Date(Date.now() + 1000 * left_s));
  return silenced === "all"
    ? t("Seizure alarms and faults are silent until {time}. A long seizure still sounds.", { time })
    : t("Faults are silent until {time}. A seizure alarm still sounds.", { time });
}
