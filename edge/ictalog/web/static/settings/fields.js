// The settings that are plain values, and the language.

import { ZONE, send } from "../common/api.js";
import { confirmed } from "../common/dom.js";
import { LANGUAGE, LANGUAGES, t } from "../common/language.js";
import { button, card, hint, pair, select } from "../common/parts.js";
import { addPanel } from "../common/screens.js";
import { longText, numeric, oneOf, settingsForm, text, tick } from "./form.js";

export const PLAN = {
  key: "alarm.emergency_instructions",
  label: t("Our emergency plan"),
  help: t("Write what the doctor told you to do, and whom to call. Every alarm shows it, above the first aid."),
  kind: longText,
};
export const WEARER = { key: "family.wearer", label: t("The wearer’s name, for the report"), kind: text({ dir: "auto" }) };

const SENSITIVITIES = [["low", t("Low")], ["normal", t("Normal")], ["high", t("High")]];
const ALARM = [
  { key: "detection.sensitivity", label: t("Sensitivity"), help: t("Higher catches more seizures and raises more false alarms."), kind: oneOf(SENSITIVITIES) },
  { key: "alarm.on_bursts", label: t("Sound the alarm for spike-wave bursts too"), kind: tick },
  { key: "alarm.long_seizure_s", label: t("Emergency when a seizure lasts (minutes)"), kind: numeric(0.17, 30, 60) },
  { key: "alarm.unanswered_s", label: t("Emergency when nobody answers for (minutes)"), kind: numeric(0.17, 30, 60) },
  { key: "alarm.cluster_count", label: t("Emergency at this many seizures close together"), kind: numeric(2, 100) },
  { key: "alarm.cluster_window_h", label: t("Close together means within (hours)"), kind: numeric(0.1, 168) },
  { key: "alarm.bedtime", label: t("Remind us if it is still on standby at"), kind: text({ type: "time" }) },
];
const STORAGE = [
  { key: "storage.clip_cap_mb", label: t("Space for EEG (megabytes)"), help: t("Beyond this, old EEG is removed. The diary stays."), kind: numeric(1, 1e7) },
  { key: "storage.continuous_recording", label: t("Keep all EEG, not only events"), kind: tick },
];
const VISITS_ONLY = { key: "alarm.visits_only", label: t("Clinic visits only: nobody is watched between visits"), kind: tick };

function isMeant(changes) {
  const text = t("This Pi is only for clinic visits. Between visits nobody is watched, and no alarm will sound.");
  return !changes.alarm?.visits_only || confirmed(t("Stop watching for seizures?"), text, t("Yes, stop watching"));
}

export function zoneOptions(saved) {
  const names = new Set([saved, ZONE, ...(Intl.supportedValuesOf?.("timeZone") ?? [])]);
  return [...names].filter(Boolean).sort().map((name) => [name, name.replaceAll("_", " ")]);
}

function family() {
  const zones = { ...oneOf([]), make: (name, saved) => select(name, saved ?? "", [["", ""], ...zoneOptions(saved)]) };
  return [
    WEARER,
    { key: "family.language", label: t("Language of messages"), kind: oneOf(Object.entries(LANGUAGES)) },
    { key: "family.time_zone", label: t("Time zone"), kind: zones },
  ];
}

// The page is loaded again, as its text is translated on the Pi.
export function languageButtons() {
  const choose = async (language) => {
    await send("POST", "/api/language", { language });
    if (language !== LANGUAGE) location.reload();
  };
  const buttons = Object.entries(LANGUAGES).map(([code, name]) => {
    const made = button(name, () => choose(code), code === LANGUAGE ? "primary" : null);
    made.setAttribute("aria-pressed", code === LANGUAGE);
    return Object.assign(made, { lang: code });
  });
  return card(null, pair(...buttons), hint(t("The translations were made by a computer model, and may have mistakes.")));
}

addPanel("language", { title: t("Language"), build: () => [languageButtons()] });
addPanel("plan", { title: t("Our emergency plan"), build: async () => [await settingsForm([PLAN])] });
addPanel("settings", {
  title: t("Settings"),
  build: async () => [await settingsForm([...ALARM, ...family(), ...STORAGE, VISITS_ONLY], { isMeant })],
});
