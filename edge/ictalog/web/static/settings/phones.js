// The paired phones.

import { get, send } from "../common/api.js";
import { confirmed, element, setDrawing } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, hint, paragraph, stack, typedText } from "../common/parts.js";
import { addPanel, showScreen } from "../common/screens.js";
import { dayAndTime } from "../common/times.js";

const nameOf = (phone) => (phone.is_this ? t("This phone") : phone.name.replace(" on ", " · "));

async function unpair(phone) {
  const text = t("It will stop ringing, and can no longer open this page until it is paired again.");
  if (!(await confirmed(nameOf(phone), text, t("Unpair")))) return;
  await send("DELETE", `/api/phones/${phone.id}`);
  if (phone.is_this) location.reload();
  else await showScreen();
}

function phoneItem(phone) {
  const paired = new Date(phone.paired);
  const name = element("div", {}, typedText(nameOf(phone)), hint(isNaN(paired) ? "" : dayAndTime(paired)));
  return element("li", { class: "row" }, name, button(t("Unpair"), () => unpair(phone), "quiet"));
}

async function invite(place) {
  const invitation = await send("POST", "/api/phones");
  const code = element("div", { class: "code" });
  setDrawing(code, invitation.code_svg).setAttribute("aria-label", t("Pair another phone"));
  const parts = invitation.loopback_only
    ? [paragraph(t("The page is open to this computer only, so this link works only here."))]
    : [code, paragraph(t("Point the other phone’s camera at this code. It must be on the same Wi-Fi. The code works for one hour."))];
  place.replaceChildren(...parts, element("small", { class: "address" }, invitation.link));
  place.scrollIntoView({ block: "center" });
}

async function build() {
  const [{ phones }, invitation] = [await get("/api/phones"), stack()];
  return [card(null, element("ul", { class: "stack" }, ...phones.map(phoneItem))), button(t("Pair another phone"), () => invite(invitation)), invitation];
}

addPanel("phones", { title: t("Paired phones"), build });
