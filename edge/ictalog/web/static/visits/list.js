// The list of clinic visits, and the form that starts one.

import { get, send } from "../common/api.js";
import { element } from "../common/dom.js";
import { t } from "../common/language.js";
import { field, form, hint, input, link, typedText } from "../common/parts.js";
import { addPanel } from "../common/screens.js";
import { clockTime, mediumDay } from "../common/times.js";
import { latest, refreshParts } from "../live/latest.js";
import { arm } from "../live/sound.js";

// With a wearer, visits are one more thing under "More". Without, they have a tab.
export const visitsTab = () => (latest.status?.visits_only ? "visits" : "more");

export const startedText = ({ started }) => `${mediumDay(new Date(started))} · ${clockTime(new Date(started))}`;

function item(visit) {
  const entry = (...parts) => element("li", {}, element("a", { class: "entry", href: `#visit/${visit.id}` }, ...parts));
  if (visit.state === "unreadable") return entry(element("b", {}, t("A visit that cannot be opened")));
  const state = { recording: t("Going on now"), unfinished: t("Not finished") }[visit.state];
  return entry(
    element("b", {}, typedText(visit.name)),
    state && element("span", { class: "unreviewed" }, state),
    visit.seizures.length > 0 && element("span", { class: "seizure" }, t("Seizure alarm")),
    element("small", {}, startedText(visit)),
  );
}

async function list() {
  const { visits } = await get("/api/visits");
  const isBusy = visits.some((visit) => visit.state === "recording");
  return [
    latest.status !== null && !isBusy && link(t("New visit"), "#new-visit", "primary"),
    visits.length > 0 && element("ul", { class: "stack" }, ...visits.map(item)),
    hint(t("A visit is a short EEG of one person, with a report. Visits are in the backup, and never in the diary.")),
  ];
}

async function start(elements) {
  // This tap is the one chance to ask the browser for sound, in case of a seizure.
  arm(refreshParts).catch(() => {});
  const value = (name) => elements.namedItem(name).value;
  const { id } = await send("POST", "/api/visits", { name: value("name"), age_years: Number(value("age")), history: value("history") });
  location.replace(`#visit/${id}`);
}

function newVisit() {
  const history = element("textarea", { name: "history", rows: 2, maxlength: 2000, dir: "auto", placeholder: t("What happened, how often, and any medicines") });
  const fields = [
    field(t("Name or code"), input("name", "", { required: "", maxlength: 60, dir: "auto" })),
    field(t("Age in years"), input("age", "", { required: "", type: "number", inputmode: "decimal", step: "any", min: 0, max: 120 })),
    field(t("History"), history),
  ];
  return [
    !latest.status?.visits_only && element("p", { class: "notice" }, t("The usual wearer is not watched during a visit. Start it before you put the headset on.")),
    form(fields, t("Start the visit"), start),
  ];
}

addPanel("visits", { title: t("Clinic visits"), tab: visitsTab, back: () => (latest.status?.visits_only ? "#now" : "#more"), build: list });
addPanel("new-visit", { title: t("New visit"), tab: visitsTab, back: "#visits", build: newVisit });
