// The check before sleep: contact, battery, this phone's sound and a test.

import { act } from "../common/api.js";
import { element, setText, show } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, hint, link, pair, paragraph, stack } from "../common/parts.js";
import { addPanel } from "../common/screens.js";
import { duration } from "../common/times.js";
import { turnSoundOn } from "./buttons.js";
import { batteryText, contactDisplay, isContactGood } from "./contact.js";
import { keptFresh, latest, liveStatus } from "./latest.js";
import { pauseText } from "./situation.js";
import { isArmed, isScreenKeptOn } from "./sound.js";
import { isStreamPlaying, isStreamWanted, startStream, stopStream } from "./stream.js";

const LOW_BATTERY_PERCENT = 50;
const TEST_DELAY_S = 30;
const TEST_COUNTS_FOR_MS = 3600000;

let testedAt = 0;

keptFresh(document.body, () => {
  if (liveStatus()?.is_test) testedAt = Date.now();
});

export const wasTested = () => Date.now() - testedAt < TEST_COUNTS_FOR_MS;

function step(title, isDone, ...children) {
  const verdict = element("b");
  const made = element("div", { class: "card step" }, element("div", { class: "row" }, element("h2", {}, title), verdict), ...children);
  return keptFresh(made, () => {
    setText(verdict, isDone() ? t("Ready") : t("To check"));
    verdict.className = isDone() ? "good" : "unreviewed";
  });
}

// Good contact is not enough: a standby, a visit or a pause may be going on.
function watchStep() {
  const reason = paragraph();
  const isWatching = () => liveStatus()?.state === "ok" && !liveStatus().pause;
  keptFresh(reason, () => {
    const live = liveStatus();
    setText(reason, live?.pause ? pauseText(live.pause) : (live?.translated.reason ?? ""));
    show(reason, !isWatching());
  });
  return step(t("Electrodes"), () => isContactGood() && isWatching(), contactDisplay(), reason);
}

function batteryStep() {
  const text = paragraph();
  const isCharged = () => liveStatus()?.battery_percent >= LOW_BATTERY_PERCENT;
  keptFresh(text, () => setText(text, [batteryText(), !isCharged() && t("Make sure that the headset is charged for the night. Never charge it while it is worn.")].filter(Boolean).join(" · ")));
  return step(t("Battery"), isCharged, text);
}

export function soundStep() {
  const arm = button(t("Turn the sound on"), turnSoundOn, "primary");
  const stream = button("", () => (isStreamWanted() ? stopStream() : startStream()));
  const [advice, streaming] = [hint(), hint()];
  keptFresh(advice, () => {
    show(arm, !isArmed());
    const lines = [t("Turn the volume up, plug the phone in and leave this page open."), !isScreenKeptOn() && t("A locked phone may not ring.")];
    setText(advice, lines.filter(Boolean).join(" "));
    setText(stream, isStreamWanted() ? t("Stop the night audio") : t("Play the night audio"));
    setText(streaming, isStreamPlaying() ? t("The night audio is playing. It stays silent if the Pi or the Wi-Fi fails.") : t("It is silent until an alarm, and may go on playing when the phone is locked."));
  });
  return step(t("This phone’s sound"), isArmed, arm, advice, stream, streaming);
}

export function testStep() {
  const waiting = element("p", { role: "status" });
  keptFresh(waiting, () => {
    const leftS = liveStatus()?.test_in_s ?? null;
    setText(waiting, leftS === null ? "" : t("Lock the phone now, and listen whether it rings too. The test starts in {time}.", { time: duration(10 * Math.ceil(leftS / 10)) }));
  });
  const buttons = pair(
    button(t("Test now"), () => act("test-alarm")),
    button(t("Test in 30 seconds"), () => act("test-alarm", { delay_s: TEST_DELAY_S })),
  );
  const isTested = () => wasTested() && !latest.status?.cannot_ring;
  return step(t("Test alarm"), isTested, hint(t("Listen from where you will sleep. A test sounds and sends all that a real alarm does, and is not counted.")), buttons, waiting);
}

addPanel("check", {
  title: t("Bedtime check"),
  tab: "now",
  build: () => [stack(watchStep(), batteryStep(), soundStep(), testStep()), link(t("Done"), "#now", "primary")],
});
