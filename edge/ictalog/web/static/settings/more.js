// The menu of everything that is not needed each night, with backups and shutting down.

import { SLOW_MS, get, send, upload } from "../common/api.js";
import { confirmed, element, setLines, tell } from "../common/dom.js";
import { LANGUAGE, t } from "../common/language.js";
import { button, card, download, field, form, hint, link, newTab, pair } from "../common/parts.js";
import { addPanel } from "../common/screens.js";
import { refreshReviewCount } from "../diary/review.js";
import { latest } from "../live/latest.js";
import { expectSilence } from "../live/now.js";

async function shutDown() {
  const text = t("Nobody will be watched until the Pi is switched on again. Wait half a minute before you pull its plug.");
  if (!(await confirmed(t("Shut down the Pi"), text, t("Yes")))) return;
  await send("POST", "/api/shutdown");
  expectSilence();
  await tell(t("The Pi is shutting down"), text);
}

function menu() {
  const [wifi, power] = [link(t("Wi-Fi"), "#wifi"), button(t("Shut down the Pi"), shutDown, "quiet danger")];
  const offer = (computer) => {
    wifi.hidden = !computer.has_wifi;
    power.hidden = !computer.can_shut_down;
  };
  offer({});
  get("/api/computer").then(offer, () => {});
  const hasWearer = !latest.status?.visits_only;
  const links = [
    link(t("Language"), "#language"),
    hasWearer && link(t("Our emergency plan"), "#plan"),
    newTab(t("Short guide"), "/guide"),
    latest.status !== null && hasWearer && link(t("Bedtime check"), "#check"),
    link(t("Settings"), "#settings"),
    link(t("Headset"), "#headset"),
    link(t("Speaker"), "#speaker"),
    link(t("Messages"), "#messages"),
    link(t("Paired phones"), "#phones"),
    link(t("Backup"), "#backup"),
    hasWearer && link(t("Tune to the wearer"), "#tuning"),
    link(t("Clinic visits"), "#visits"),
    link(t("Check the Pi"), "#doctor"),
    latest.status !== null && link(t("Set up ictalog"), "#setup/1"),
    wifi,
  ];
  // Whoever cannot read this language must still find the way out of it.
  if (LANGUAGE !== "en") links[0].append(element("small", { lang: "en" }, "Language"));
  return [pair(...links), power];
}

async function restore({ backup }) {
  const { translated } = await upload("/api/restore", backup.files[0]);
  refreshReviewCount();
  tell(t("The backup has been restored"), translated.warnings.join("\n\n"));
}

function backups() {
  const file = element("input", { type: "file", name: "backup", accept: ".zip,application/zip", required: "" });
  const damage = element("ul", { class: "stack", "aria-live": "polite" });
  const warn = (lines) => setLines(damage, lines, "notice");
  get("/api/backup", {}, SLOW_MS).then(({ translated }) => warn(translated.warnings), (error) => warn([error.message]));
  return [
    damage,
    card(
      null,
      hint(t("A backup holds the diary and its EEG. It has no password, so keep it somewhere safe.")),
      hint(t("It does not hold the settings or the emergency plan. Keep the plan on paper too.")),
      download(t("Save a backup"), "/backup.zip", "primary"),
      pair(download(t("Spreadsheet"), "/diary.csv", "quiet"), download("JSON", "/diary.json", "quiet")),
    ),
    form([field(t("Backup file"), file, t("What the diary lacks is added. Nothing in it is changed or removed."))], t("Restore"), restore),
  ];
}

addPanel("more", { title: t("More"), back: "#now", build: menu });
addPanel("backup", { title: t("Backup"), build: backups });
