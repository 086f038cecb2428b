// The phone's own alarm. Browsers allow sound only after a tap, and may take it away again.

// Each note is [starts at, lasts, Hz]. An alarm is quick and high; a fault is slow, low and falling.
const TUNES = {
  alarm: { every: 1.5, level: 0.9, notes: [0, 0.22, 0.44, 0.8, 1.02].map((at, n) => [at, 0.16, n % 2 ? 1319 : 988]) },
  emergency: { every: 0.8, level: 0.9, notes: [0, 0.2, 0.4, 0.6].map((at, n) => [at, 0.18, n % 2 ? 1760 : 1175]) },
  fault: { every: 2.5, level: 0.8, notes: [[0, 0.45, 660], [0.55, 0.7, 440]] },
  notice: { every: 15, level: 0.3, notes: [[0, 0.2, 523], [0.25, 0.3, 659]] },
  // Some phones put an idle audio context to sleep, so silence is a tone too faint to hear.
  none: { every: 1, level: 0.0004, notes: [[0, 1, 40]] },
};

let context = null;
let playing = null;
let wanted = "none";
let wakeLock = null;

export const isArmed = () => context?.state === "running";
export const isScreenKeptOn = () => wakeLock !== null && !wakeLock.released;

function loopOf({ every, level, notes }) {
  const rate = context.sampleRate;
  const buffer = context.createBuffer(1, Math.round(every * rate), rate);
  const samples = buffer.getChannelData(0);
  for (const [at, lasts, hz] of notes) {
    for (let n = 0; n < lasts * rate; n++) {
      const time = n / rate;
      const phase = 2 * Math.PI * hz * time;
      const edge = Math.min(1, time / 0.01, (lasts - time) / 0.02);
      samples[Math.round(at * rate) + n] = level * edge * (Math.sin(phase) + Math.sin(3 * phase) / 3);
    }
  }
  return buffer;
}

// The tune loops in the audio engine, so it goes on when the browser slows a hidden page's timers.
export function sound(name) {
  wanted = name;
  if (!context || playing?.name === wanted) return;
  playing?.source.stop();
  const source = context.createBufferSource();
  source.buffer = loopOf(TUNES[wanted] ?? TUNES.fault);
  source.loop = true;
  source.connect(context.destination);
  source.start();
  playing = { name: wanted, source };
}

export function vibrate() {
  if (isArmed() && wanted !== "none" && wanted !== "notice") navigator.vibrate?.(400);
}

export async function keepScreenOn() {
  if (!isArmed() || isScreenKeptOn()) return;
  // Browsers offer this only over HTTPS or on the computer itself.
  wakeLock = (await navigator.wakeLock?.request("screen").catch(() => null)) ?? null;
}

export async function arm(onChange) {
  // Without this an iPhone's silent switch mutes the alarm.
  if (navigator.audioSession) navigator.audioSession.type = "playback";
  context ??= new (window.AudioContext ?? window.webkitAudioContext)();
  context.onstatechange = onChange;
  sound(wanted);
  await context.resume();
  await keepScreenOn();
  onChange();
}

export function chirp() {
  const source = context.createBufferSource();
  source.buffer = loopOf({ ...TUNES.notice, every: 0.6 });
  source.connect(context.destination);
  source.start();
}
