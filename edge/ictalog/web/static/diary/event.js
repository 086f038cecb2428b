// One event and its form; a new event; a sudden loss of signal, which can become one; and a spike-wave burst.

import { get, send } from "../common/api.js";
import { $, action, confirmed, setLines, setText, show, tell, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { addScreen } from "../common/screens.js";
import { clockTime, dayAndTime, inputTime } from "../common/times.js";
import { sentence } from "../live/situation.js";
import { chosenDay, showMonthOf } from "./calendar.js";
import { openClip } from "./clip.js";
import { KINDS } from "./review.js";

const TEXTS = ["verdict", "seizure_type", "triggers", "medicine", "note"];
const FIELDS = [...TEXTS, "start", "minutes", "seconds"];
const PARTS = ["event-facts", "event-eeg", "event-files", "event-form", "delete", "loss-add"];

const fields = () => $("event-form").elements;
const values = () => Object.fromEntries(FIELDS.map((name) => [name, fields()[name].value]));
const drafts = new Map(); // What was typed and not saved, by the address of its screen.
let current = null; // { place, id, start, filled }

function showParts(title, when, parts) {
  setText("event-title", title);
  setText("event-when", when ? dayAndTime(when) : "");
  for (const id of PARTS) show(id, parts.includes(id));
  setLines("event-cautions", []);
  setText("form-problem", "");
}

function fill(entry) {
  const [start, whole] = [new Date(entry.start), Math.round(entry.duration_s ?? 0)];
  const given = { ...entry, start: inputTime(start), minutes: Math.floor(whole / 60) || "", seconds: whole % 60 || "" };
  for (const name of FIELDS) fields()[name].value = given[name] ?? "";
  current = { place: location.hash, id: entry.id, start, filled: values() };
  for (const [name, value] of Object.entries(drafts.get(current.place) ?? {})) fields()[name].value = value;
}

function edits() {
  return Object.fromEntries(Object.entries(values()).filter(([name, value]) => value !== current.filled[name]));
}

// Only what was changed is sent, so two phones do not undo each other, and a start keeps its seconds.
function changes() {
  const [edited, all] = [edits(), values()];
  const body = Object.fromEntries(Object.entries(current.id ? edited : all).filter(([name]) => TEXTS.includes(name)));
  // The time as typed goes too, as only it shows an hour that summer time skips or repeats.
  if ("start" in edited) Object.assign(body, { start: new Date(all.start).toISOString(), typed_start: all.start });
  else if (!current.id) body.start = current.start.toISOString();
  if ("minutes" in edited || "seconds" in edited) body.duration_s = 60 * Number(all.minutes) + Number(all.seconds);
  return body;
}

function leave(message) {
  drafts.delete(current.place);
  toast(message);
  if (location.hash === current.place) location.hash = $("event-back").hash;
}

async function save() {
  try {
    const [method, path] = current.id ? ["PATCH", `/api/entries/${current.id}`] : ["POST", "/api/entries"];
    const saved = await send(method, path, changes());
    showMonthOf(new Date(saved.start));
    leave(t("Saved."));
    if (saved.time_note) tell(t("Check the time"), saved.translated.time_note);
  } catch (error) {
    setText("form-problem", [t("Not saved."), error.message].join(" "));
  }
}

async function remove() {
  const text = t("The event and its EEG are removed for good. If the alarm was wrong, choose “False alarm” instead: that helps the doctor.");
  if (!(await confirmed(t("Delete this event"), text, t("Delete it")))) return;
  await send("DELETE", `/api/entries/${current.id}`);
  leave(t("Deleted."));
}

async function fetched(path) {
  const place = location.hash;
  showParts(t("One moment…"), null, []);
  const found = await get(path);
  return location.hash === place ? found : null;
}

async function openEvent(id) {
  const path = `/api/entries/${Number(id)}`;
  const entry = await fetched(path);
  if (!entry) return;
  showParts(KINDS[entry.kind], new Date(entry.start), ["event-facts", "event-eeg", "event-files", "event-form", "delete"]);
  setText("event-saw", sentence(entry.translated.detector_saw));
  const asides = [
    entry.duration_s > 0 && t("It lasted {length}.", { length: entry.translated.length }),
    entry.answered_at && t("Answered at {time}.", { time: clockTime(new Date(entry.answered_at)) }),
    entry.detector_saw.startsWith("no ") && t("That does not rule out a seizure: some do not show on this headset."),
    entry.detector_saw === "not watched" && t("There was no usable EEG at this time."),
  ];
  setText("event-aside", asides.filter(Boolean).join(" "));
  setLines("event-cautions", entry.translated.cautions, "notice");
  fill(entry);
  openClip(path, entry.clip_count);
}

// EEG that was kept with no entry of its own.
async function openKept(path, title, what, aside) {
  const kept = await fetched(path);
  if (!kept) return;
  showParts(title, new Date(kept.start), ["event-facts", "event-eeg", "event-files", "loss-add"]);
  setText("event-saw", what);
  setText("event-aside", aside);
  $("loss-add").href = `#add/${new Date(kept.start).getTime()}`;
  openClip(path, 1);
}

function openLoss(id) {
  const aside = t("Usually the headset slipped or lost its link, but a convulsion can do this too. This is the EEG that led up to it.");
  return openKept(`/api/losses/${Number(id)}`, t("Signal lost"), t("Good signal stopped suddenly."), aside);
}

function openBurst(id) {
  const aside = t("Absence seizures look like this, but so can blinks and chewing. Show it to the doctor.");
  return openKept(`/api/bursts/${Number(id)}`, t("Spike-wave burst"), t("This is the clearest burst of its hour."), aside);
}

function openAdd(startMs) {
  showParts(t("Add an event"), null, ["event-form"]);
  const now = new Date();
  const onChosenDay = chosenDay() ? new Date(`${chosenDay()}T${inputTime(now).slice(11)}`) : now;
  fill({ start: Number(startMs) || onChosenDay, verdict: "unreviewed" });
}

$("event-form").onsubmit = action(save);
$("event-form").oninput = () => drafts.set(current.place, edits());
$("delete").onclick = action(remove);

for (const [name, open] of Object.entries({ event: openEvent, loss: openLoss, burst: openBurst, add: openAdd })) {
  addScreen(name, { tab: "diary", section: "event", open });
}
