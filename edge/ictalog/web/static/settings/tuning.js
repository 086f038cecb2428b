// Tuning the detector to the wearer. The Pi does it in the background, so this screen only asks how it is going.

import { get, send } from "../common/api.js";
import { confirmed, element } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, hint, paragraph } from "../common/parts.js";
import { addPanel, screenName, showScreen } from "../common/screens.js";

const LOOK_EVERY_MS = 3000;
let timer;

async function showWhenDone() {
  if (screenName() !== "tuning") return;
  const tuning = await get("/api/tuning").catch(() => null);
  if (tuning && !tuning.is_running && screenName() === "tuning") await showScreen();
  else lookLater();
}

function lookLater() {
  clearTimeout(timer);
  timer = setTimeout(showWhenDone, LOOK_EVERY_MS);
}

async function start() {
  await send("POST", "/api/tuning");
  await showScreen();
}

async function undo() {
  if (!(await confirmed(t("Undo the last tuning"), "", t("Yes")))) return;
  await send("DELETE", "/api/tuning", {}, 120000);
  await showScreen();
}

async function build() {
  const tuning = await get("/api/tuning");
  if (tuning.is_running) lookLater();
  const state = tuning.is_tuned ? t("The detector is tuned to the wearer.") : t("The detector is not tuned.");
  return [
    paragraph(t("Tuning learns from the events that you have reviewed, and can reduce false alarms. Review them first.")),
    card(null, element("b", { role: "status" }, tuning.is_running ? t("Tuning. This can take many minutes, and watching goes on.") : state), tuning.outcome && hint(tuning.translated.outcome)),
    !tuning.is_running && button(t("Tune now"), start, "primary"),
    !tuning.is_running && tuning.is_tuned && button(t("Undo the last tuning"), undo, "quiet"),
  ];
}

addPanel("tuning", { title: t("Tune to the wearer"), build });
