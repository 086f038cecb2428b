// Choosing the headset and the speaker.

import { SLOW_MS, act, get, send } from "../common/api.js";
import { element, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, choice, field, form, hint, paragraph, stack, typedText } from "../common/parts.js";
import { addPanel, showScreen } from "../common/screens.js";
import { testStep } from "../live/bedtime.js";
import { latest } from "../live/latest.js";
import { changeSettings, list, numeric, oneOf, settingsForm, tick } from "./form.js";

const FITTING_S = 600;
const CHANNELS = { key: "headset.channels", label: t("Electrodes in order, such as C3, C4"), kind: list };
const RATE = { key: "headset.rate_hz", label: t("Samples a second"), kind: numeric(100, 2048) };
const BOARD = [
  CHANNELS,
  RATE,
  { key: "headset.unit", label: t("Unit"), kind: oneOf([["", ""], ["uV", "µV"], ["mV", "mV"], ["V", "V"]]) },
  { key: "headset.wiring", label: t("Wiring"), kind: oneOf([["standard", t("As in the maker’s guide")], ["reversed", t("Reversed")]]) },
];
const WIRED = [
  { key: "sound.enabled", label: t("Use a speaker"), kind: tick },
  { key: "gpio.buzzer_pin", label: t("GPIO pin of a buzzer"), kind: numeric(2, 27) },
  { key: "gpio.lamp_pin", label: t("GPIO pin of a lamp"), kind: numeric(2, 27) },
  { key: "gpio.button_pin", label: t("GPIO pin of a button"), kind: numeric(2, 27) },
];

const folded = (part) => element("details", {}, element("summary", {}, t("For home-made equipment")), part);

function headsetForm(found, after) {
  const needs = [found.needs_channels && CHANNELS, found.needs_rate && RATE].filter(Boolean);
  const controls = needs.map(({ key, label, kind }) => field(label, Object.assign(kind.make(key, null), { required: true })));
  const doubt = !found.confirmed && hint(t("This is a guess from its plug. If no EEG arrives, try another."));
  return form([element("h2", {}, typedText(found.device)), doubt, ...controls], t("Use this headset"), async (elements) => {
    const facts = needs.map(({ key, kind }) => [key.split(".")[1], kind.read(elements[key])]);
    await changeSettings({ headset: { source: found.source, ...Object.fromEntries(facts) } });
    // It is not on the head yet, and a fault would sound all through the fitting.
    if (latest.status && !latest.status.pause) await act("pause", { duration_s: FITTING_S, silenced: "faults" });
    after();
  });
}

export async function headsetChooser(after) {
  const { source } = (await get("/api/settings")).headset;
  const results = element("div", { class: "stack", "aria-live": "polite" });
  async function search() {
    results.replaceChildren(hint(t("One moment…")));
    const seen = await send("POST", "/api/headsets/search", {}, SLOW_MS).finally(() => results.replaceChildren());
    const problems = seen.translated.problems.map((problem) => element("p", { class: "notice" }, problem));
    const forms = seen.found.map((found) => headsetForm(found, after));
    results.replaceChildren(...(forms.length ? forms : [paragraph(t("No headset was found. Bring it nearer, and look again."))]), ...problems);
  }
  const inUse = source && hint(t("In use: {name}", { name: latest.status?.device ?? source }));
  return stack(card(null, inUse, paragraph(t("Turn the headset on, and close any phone app that uses it.")), button(t("Look for headsets"), search, "primary")), results);
}

export async function speakerChooser(label, after) {
  const { speakers, chosen } = await get("/api/speakers");
  const options = [...speakers, { device: "", description: t("The usual output") }];
  const radios = options.map(({ device, description }) => choice(typedText(description), { type: "radio", name: "device", value: device }, device === (chosen ?? "")));
  const advice = speakers.length ? t("Put the Pi’s speaker where it will wake you.") : t("No speaker was found. Plug one into the Pi, and look again.");
  const again = button(t("Look again"), () => showScreen(), "quiet");
  return form([paragraph(advice), stack(...radios), again], label, async (elements) => {
    await send("PUT", "/api/speaker", { device: elements.device.value || null }, 60000);
    after();
  });
}

addPanel("headset", {
  title: t("Headset"),
  build: async () => [await headsetChooser(() => (location.hash = "check")), folded(await settingsForm(BOARD))],
});
addPanel("speaker", {
  title: t("Speaker"),
  build: async () => [await speakerChooser(t("Save"), () => toast(t("Saved."))), latest.status && testStep(), folded(await settingsForm(WIRED))],
});
