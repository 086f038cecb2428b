// The guided path of a new Pi. The step is in the address, so a reload or a test alarm comes back to it.

import { ZONE, act, get } from "../common/api.js";
import { element, setText, show } from "../common/dom.js";
import { LANGUAGE, t } from "../common/language.js";
import { button, choice, field, form, hint, link, paragraph, select } from "../common/parts.js";
import { addPanel } from "../common/screens.js";
import { dayAndTime } from "../common/times.js";
import { soundStep, testStep, wasTested } from "../live/bedtime.js";
import { contactDisplay } from "../live/contact.js";
import { keptFresh, latest } from "../live/latest.js";
import { headsetChooser, speakerChooser } from "./equipment.js";
import { PLAN, WEARER, languageButtons, zoneOptions } from "./fields.js";
import { changeSettings, settingsForm } from "./form.js";

const NEXT = t("Next");

function language(next) {
  const save = () => changeSettings({ family: { language: LANGUAGE } }).then(next);
  return [languageButtons(), button(NEXT, save, "primary")];
}

async function time(next) {
  const saved = (await get("/api/settings")).family.time_zone;
  const zone = select("zone", saved ?? ZONE, zoneOptions(saved));
  const parts = [paragraph(t("Is this the right date and time?")), element("b", {}, dayAndTime(new Date())), hint(t("If not, correct this phone’s clock first."))];
  async function save() {
    await changeSettings({ family: { time_zone: zone.value || null } });
    if (latest.status) await act("set-time", { now: new Date().toISOString(), confirmed: true });
    next();
  }
  return [form([...parts, field(t("Time zone"), zone)], NEXT, save)];
}

async function use(next) {
  const { visits_only: saved } = (await get("/api/settings")).alarm;
  const option = (label, visitsOnly) => choice(label, { type: "radio", name: "visits_only", value: visitsOnly }, visitsOnly === saved);
  const options = [option(t("Watching one person for seizures"), false), option(t("Clinic visits only: nobody is watched between visits"), true)];
  return [form(options, NEXT, ({ visits_only: chosen }) => changeSettings({ alarm: { visits_only: chosen.value === "true" } }).then(next))];
}

async function headset(next) {
  const isChosen = Boolean((await get("/api/settings")).headset.source);
  return [await headsetChooser(next), button(NEXT, next, isChosen ? null : "quiet")];
}

function electrodes(next) {
  const advice = t("Put the headset on, with each electrode against the skin. Keep still until every dot is filled.");
  return [paragraph(advice), contactDisplay(), button(NEXT, next, "primary")];
}

const speaker = async (next) => [await speakerChooser(NEXT, next)];

function test(next) {
  const heard = button(t("I heard it"), next, "primary");
  keptFresh(heard, () => show(heard, wasTested()));
  return [soundStep(), testStep(), heard, link(t("I heard nothing"), "#setup/6", "quiet")];
}

async function plan() {
  async function finish() {
    // The pause that covered the fitting has done its work.
    if (latest.status?.pause?.silenced === "faults") await act("resume").catch(() => {});
    location.hash = "now";
  }
  return [await settingsForm([WEARER, PLAN], { label: t("Done"), after: finish })];
}

const STEPS = [
  [t("Language"), language],
  [t("Date and time"), time],
  [t("What is this Pi for?"), use],
  [t("Headset"), headset],
  [t("Electrodes"), electrodes],
  [t("Speaker"), speaker],
  [t("Test alarm"), test],
  [t("Our emergency plan"), plan],
];

const stepOf = (argument) => (STEPS[argument - 1] ? Number(argument) : 1);

addPanel("setup", {
  title: (argument) => STEPS[stepOf(argument) - 1][0],
  back: (argument) => (stepOf(argument) > 1 ? `#setup/${stepOf(argument) - 1}` : "#now"),
  async build(argument) {
    const step = stepOf(argument);
    // The last step is the wearer's plan, which a clinic does not need.
    const total = () => Math.max(step, STEPS.length - (latest.status?.visits_only ? 1 : 0));
    const parts = await STEPS[step - 1][1](() => (location.hash = step < total() ? `setup/${step + 1}` : "now"));
    const count = hint();
    return [keptFresh(count, () => setText(count, t("Step {step} of {total}", { step, total: total() }))), ...parts];
  },
});
