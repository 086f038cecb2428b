// Plays the Pi's endless audio stream, which is silent until something sounds.
// A phone that stops a locked page's scripts may still keep its media playing.

import { t } from "../common/language.js";

const RETRY_MS = 3000;
const STUCK_AFTER_MS = 8000;
// Whatever waits to be played delays an alarm, so it is played off quickly.
const MOST_BEHIND_S = 3;
const CATCHING_UP_RATE = 2;
// The Pi opens with this much at once. Chromium's `buffered` leaves most of it out, so at first the lag is reckoned.
const OPENING_S = 7;
const RECKONED_FOR_S = 20;

const player = new Audio();
let wanted = false;
let retry;
let startedAt = 0;
let movedAt = 0;

// A link that has died without closing raises no error.
const isStuck = () => Date.now() - movedAt > STUCK_AFTER_MS;

export const isStreamWanted = () => wanted;
export const isStreamPlaying = () => wanted && !player.paused && !player.ended && !player.error && player.currentTime > 0 && !isStuck();

function play() {
  // A new address each time, or the browser may replay what it has kept.
  player.src = `/alarm.wav?${Date.now()}`;
  startedAt = movedAt = Date.now();
  return player.play();
}

export async function startStream() {
  wanted = true;
  if (navigator.mediaSession) navigator.mediaSession.metadata = new MediaMetadata({ title: t("Seizure alarm"), artist: "ictalog" });
  try {
    await play();
  } catch {
    stopStream();
    throw new Error(t("This browser would not turn the sound on."));
  }
}

export function stopStream() {
  wanted = false;
  player.removeAttribute("src");
  player.load();
}

// A call, another app or a restart of the Pi can each stop it.
function restartSoon() {
  clearTimeout(retry);
  retry = setTimeout(() => wanted && !isStreamPlaying() && play().catch(restartSoon), RETRY_MS);
}

player.onended = player.onerror = player.onpause = restartSoon;
setInterval(() => wanted && isStuck() && play().catch(restartSoon), RETRY_MS);
player.ontimeupdate = () => {
  movedAt = Date.now();
  const sinceStartS = (movedAt - startedAt) / 1000;
  const bufferedS = player.buffered.length ? player.buffered.end(player.buffered.length - 1) : 0;
  const arrivedS = sinceStartS < RECKONED_FOR_S ? OPENING_S + sinceStartS : bufferedS;
  player.playbackRate = arrivedS - player.currentTime > MOST_BEHIND_S ? CATCHING_UP_RATE : 1;
};
