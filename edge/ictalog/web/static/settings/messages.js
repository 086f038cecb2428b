// The addresses that are sent a message when something sounds. The Pi never gives their secrets back.

import { SLOW_MS, get, send } from "../common/api.js";
import { confirmed, element, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, field, form, hint, input, pair, paragraph } from "../common/parts.js";
import { addPanel, showScreen } from "../common/screens.js";
import { changeSettings } from "./form.js";

const addresses = async () => (await get("/api/settings")).notify.urls;

async function save(urls) {
  await changeSettings({ notify: { urls } });
  await showScreen();
}

async function test(url) {
  toast(t("One moment…"));
  await send("POST", "/api/messages/test", { url }, SLOW_MS);
  toast(t("A test message was sent. Check that it arrived."));
}

async function remove(url, name) {
  if (await confirmed(name, t("It will get no more messages."), t("Remove"))) await save((await addresses()).filter((other) => other !== url));
}

function addressCard(url, index) {
  const name = `${index + 1}. ${url.split(":")[0]}`;
  return card(name, pair(button(t("Send a test"), () => test(url)), button(t("Remove"), () => remove(url, name), "quiet danger")));
}

async function build() {
  const address = input("url", "", { required: "", dir: "ltr", autocapitalize: "off", spellcheck: "false", inputmode: "url" });
  const help = hint(t("For example, install the free ntfy app, subscribe to a topic that nobody could guess, and type:"));
  const example = element("code", { class: "address" }, "ntfys://TOPIC");
  return [
    paragraph(t("ictalog can send a message when an alarm or a fault sounds. Most services need the Pi to have internet.")),
    ...(await addresses()).map(addressCard),
    form([field(t("Message address"), address), help, example], t("Add"), async () => save([...(await addresses()), address.value.trim()])),
  ];
}

addPanel("messages", { title: t("Messages"), build });
