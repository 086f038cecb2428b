// What the carer's buttons do, and what they ask first.

import { act } from "../common/api.js";
import { ask, confirmed, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { amount, clockTime } from "../common/times.js";
import { refreshReviewCount } from "../diary/review.js";
import { latest, refreshParts } from "./latest.js";
import { arm, chirp } from "./sound.js";

const PAUSES_MIN = [5, 15, 30, 60, 120];

export async function turnSoundOn() {
  await arm(refreshParts).catch(() => {
    throw new Error(t("This browser would not turn the sound on."));
  });
  chirp();
}

export async function falseAlarm() {
  const text = latest.status.is_visitor ? "" : t("This ends the alarm, and the diary will say that it was false. You can change that later.");
  if (await confirmed(t("Have you checked on them?"), text, t("Yes, it is a false alarm"))) await act("false-alarm");
}

// It takes the place of "I'm here", so a double tap must not be able to stop the timer.
export async function over() {
  if (await confirmed(t("Has the seizure stopped?"), t("This stops the timer. Stay with them until they have recovered."), t("Yes, it has stopped"))) await act("over");
}

export async function pause() {
  const silenced = await ask(t("What should be silent?"), t("The diary is still kept, and the pause ends by itself."), [
    [t("Faults only"), "faults", t("To adjust the headset. A seizure alarm still sounds.")],
    [t("Everything"), "all", t("Seizure alarms too. Only while you are with them.")],
  ]);
  if (!silenced) return;
  const minutes = await ask(t("For how long?"), "", PAUSES_MIN.map((length) => [amount(length, "minute", "long"), length]));
  if (minutes) await act("pause", { duration_s: 60 * minutes, silenced });
}

export async function standby() {
  const text = t("Nothing is watched and nothing sounds. Watching starts again by itself when the headset is put back on, or after 10 minutes if it stays on.");
  if (await confirmed(t("Finished for today"), text, t("Yes, go on standby"))) await act("standby");
  scrollTo(0, 0);
}

export async function mark() {
  const time = clockTime(new Date());
  const { id } = await act("mark");
  toast(id ? t("Marked at {time}. You can describe it later, in the diary.", { time }) : t("Noted at {time}. It is not saved yet.", { time }));
  refreshReviewCount();
}
