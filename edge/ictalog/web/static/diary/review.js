// Lists of events, and those that wait for a verdict.

import { get } from "../common/api.js";
import { $, element, setText, show } from "../common/dom.js";
import { number, t, tn } from "../common/language.js";
import { addScreen } from "../common/screens.js";
import { clockTime, duration, shortDay } from "../common/times.js";

const VERDICTS = { seizure: t("Seizure"), false_alarm: t("False alarm"), unsure: t("Unsure"), unreviewed: t("To review") };
export const KINDS = { detected: t("Alarm"), marked: t("Marked event"), test: t("Test alarm") };

export const whenText = (start) => `${shortDay(start)} · ${clockTime(start)}`;

// With no `href` it leads nowhere.
export function listItem(href, title, verdictClass, verdict, details) {
  const line = element("small", {}, details.filter(Boolean).join(" · "));
  const parts = [element("b", {}, title), element("span", { class: verdictClass }, verdict), line];
  return element("li", {}, element(href ? "a" : "div", { class: "entry", href }, ...parts));
}

export function entryItem(entry) {
  const length = duration(entry.duration_s);
  return listItem(`#event/${entry.id}`, whenText(new Date(entry.start)), entry.verdict, VERDICTS[entry.verdict], [
    entry.clock_doubtful && t("Date may be wrong"),
    KINDS[entry.kind],
    entry.duration_s > 0 && (entry.at_least ? t("at least {length}", { length }) : length),
    entry.preview,
  ]);
}

export const lossItem = (loss) => listItem(`#loss/${loss.id}`, whenText(new Date(loss.start)), "muted", t("Signal lost"), []);

function showCount(waiting) {
  setText("badge", waiting > 99 ? `${number(99)}+` : number(waiting));
  show("badge", waiting > 0);
  for (const id of ["to-review", "diary-review", "report-review"]) {
    setText(id, tn("{count} event to review", "{count} events to review", waiting));
    show(id, waiting > 0);
  }
}

// The diary's own screen says why, if it cannot be read.
export const refreshReviewCount = () => get("/api/unreviewed").then((found) => showCount(found.count), () => {});

async function open() {
  $("event-back").hash = "review";
  const found = await get("/api/unreviewed");
  showCount(found.count);
  const lines = [t("Say what you think each one was."), found.count > found.entries.length && t("These are the newest.")];
  setText("review-count", found.count ? lines.filter(Boolean).join(" ") : t("Every event has been reviewed."));
  $("review-entries").replaceChildren(...found.entries.map(entryItem));
}

addScreen("review", { tab: "diary", open });
