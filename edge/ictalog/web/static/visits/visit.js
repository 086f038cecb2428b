// One visit: its guide while it is going on, and afterwards its report and EEG file.

import { get, send } from "../common/api.js";
import { confirmed, element, show } from "../common/dom.js";
import { LANGUAGE, t } from "../common/language.js";
import { button, card, download, hint, link, newTab, pair, typedText } from "../common/parts.js";
import { addPanel, showScreen } from "../common/screens.js";
import { duration } from "../common/times.js";
import { keptFresh, latest } from "../live/latest.js";
import { guide } from "./guide.js";
import { startedText, visitsTab } from "./list.js";

const SAVING_AGAIN_MS = 2000;

async function remove(visit) {
  if (!(await confirmed(t("Delete this visit"), t("This removes the visit and its EEG from the Pi for good."), t("Delete it")))) return;
  await send("DELETE", `/api/visits/${visit.id}`);
  location.replace("#visits");
}

function person(visit) {
  const clean = { closed: duration(visit.clean_s.eyes_closed), open: duration(visit.clean_s.eyes_open) };
  return card(
    typedText(visit.name),
    hint(`${t("Age in years: {age}", { age: visit.age_years })} · ${startedText(visit)}`),
    hint(t("Clean EEG: {closed} with eyes closed, {open} with eyes open.", clean)),
  );
}

function takeOffNotice() {
  const notice = element("p", { class: "notice" }, t("Take the headset off now. After 10 minutes, its EEG would count as the usual wearer’s."));
  return keptFresh(notice, () => show(notice, Boolean(latest.status?.is_visitor) && !latest.status.visit && !latest.status.visits_only));
}

function ended(visit) {
  const [report, isReadable] = [`/visits/${visit.id}/report?lang=${LANGUAGE}`, visit.state !== "unreadable"];
  const eeg = download(t("Save the EEG file"), `/visits/${visit.id}/eeg.edf`);
  const files = [newTab(t("Open the report"), report, "primary"), pair(download(t("Save the report"), `${report}&download=yes`), eeg), hint(t("The report can take a minute to make."))];
  return [
    takeOffNotice(),
    isReadable && person(visit),
    ...visit.translated.remarks.map((remark) => element("p", { class: "notice" }, remark)),
    ...(isReadable ? files : [eeg]),
    visit.history && card(t("History"), element("p", { class: "text" }, visit.history)),
    latest.status !== null && link(t("New visit"), "#new-visit"),
    button(t("Delete this visit"), () => remove(visit), "quiet danger"),
  ];
}

function saving() {
  const note = element("p", { role: "status" }, t("The visit is being saved. Keep the Pi switched on."));
  setTimeout(() => note.isConnected && !note.closest("[hidden]") && showScreen(), SAVING_AGAIN_MS);
  return [note];
}

async function build(id = "current") {
  const visit = await get(`/api/visits/${encodeURIComponent(id)}`);
  // "current" would mean another visit after a restart.
  if (location.hash === "#visit/current") history.replaceState(null, "", `#visit/${visit.id}`);
  return ({ recording: guide, saving }[visit.state] ?? ended)(visit);
}

addPanel("visit", { title: t("Clinic visit"), tab: visitsTab, back: "#visits", build });
