// Moves the Pi to the home Wi-Fi, or back to its own. Either cuts this phone off, so what to do next is shown first.

import { get, send } from "../common/api.js";
import { $, confirmed, element } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, field, form, hint, input, paragraph } from "../common/parts.js";
import { addPanel } from "../common/screens.js";
import { expectSilence } from "../live/now.js";

function showNextSteps(...parts) {
  expectSilence();
  $("panel-body").replaceChildren(card(null, ...parts));
}

async function join({ network, password }) {
  const { link } = await send("POST", "/api/wifi", { name: network.value, password: password.value });
  showNextSteps(
    paragraph(t("Put this phone on {name} too, wait a minute, then open this link and bookmark it.", { name: network.value })),
    element("a", { class: "address", href: link }, link),
    hint(t("If the Pi cannot join, it goes back to the Wi-Fi that it had, within two minutes.")),
  );
}

async function useHotspot() {
  const next = t("Join the Pi’s own Wi-Fi with the first code on the sheet, then open the page again.");
  if (!(await confirmed(t("Use the Pi’s own Wi-Fi"), next, t("Yes")))) return;
  await send("DELETE", "/api/wifi");
  showNextSteps(paragraph(next));
}

async function build() {
  const wifi = await get("/api/wifi");
  if (wifi.mode === "absent") return [paragraph(t("The Pi's Wi-Fi cannot be changed from this page."))];
  const names = element("datalist", { id: "networks" });
  // The name can always be typed, so a search that is slow or fails holds nothing up.
  get("/api/wifi/networks").then(({ networks }) => names.append(...networks.map(({ name }) => element("option", { value: name }))), () => {});
  const plain = { autocapitalize: "off", spellcheck: "false", dir: "ltr" };
  const fields = [field(t("Name of the home Wi-Fi"), input("network", "", { ...plain, list: "networks", required: "" })), field(t("Password"), input("password", "", plain))];
  return [
    wifi.last_failure && element("p", { class: "notice" }, wifi.translated.last_failure),
    wifi.name && paragraph(t("In use: {name}", { name: wifi.name })),
    form([...fields, names], t("Join"), join),
    wifi.mode === "home" && wifi.has_hotspot && button(t("Use the Pi’s own Wi-Fi"), useHotspot, "quiet"),
  ];
}

addPanel("wifi", { title: t("Wi-Fi"), build });
