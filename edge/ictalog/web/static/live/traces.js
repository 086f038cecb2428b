// The live EEG and its peculiarity. Time runs from left to right in every language.

import { $, setText } from "../common/dom.js";
import { t } from "../common/language.js";
import { addScreen } from "../common/screens.js";
import { contactDisplay } from "./contact.js";
import { latest } from "./latest.js";

const SHOWN_S = 6;
const PECULIARITY_S = 30;
const PECULIAR_FROM = 100;
const STALE_AFTER_MS = 3500;
const LABEL_PX = 42;
const ROW_SPANS_UV = [100, 200, 500, 1000, 2000];

let labels = [];
let seconds = [];
let arrivedAt = -Infinity;

const colour = (name) => getComputedStyle(document.body).getPropertyValue(name);

export function takeSeconds(newLabels, arrived) {
  if (newLabels.join() !== labels.join()) [labels, seconds, arrivedAt] = [newLabels, [], -Infinity];
  if (!arrived.length) return;
  // EEG from before a break must not be drawn as if it ran on.
  if (!isFresh()) seconds = [];
  seconds = [...seconds, ...arrived].slice(-PECULIARITY_S);
  arrivedAt = performance.now();
}

const isFresh = () => performance.now() - arrivedAt < STALE_AFTER_MS;
export const isEegOnShow = () => !$("signal").hidden && !document.hidden;

function blankCanvas(id, height) {
  const canvas = $(id);
  canvas.style.height = `${height}px`;
  const width = canvas.clientWidth;
  [canvas.width, canvas.height] = [width * devicePixelRatio, height * devicePixelRatio];
  const pen = canvas.getContext("2d");
  pen.scale(devicePixelRatio, devicePixelRatio);
  return [pen, width];
}

function rowSpanUv(shown) {
  const sizes = shown.flatMap((second) => second.uv.filter((_, row) => second.quality[row] === "good").flat()).map(Math.abs);
  const large = sizes.sort((a, b) => a - b)[Math.floor(0.97 * sizes.length)] ?? 0;
  return ROW_SPANS_UV.find((span) => large <= 0.7 * span) ?? ROW_SPANS_UV.at(-1);
}

function drawTraces() {
  const shown = seconds.slice(-SHOWN_S);
  const rowPx = Math.min(Math.max(220 / labels.length, 18), 56);
  const [pen, width] = blankCanvas("traces", Math.round((labels.length + 0.5) * rowPx));
  const secondPx = (width - LABEL_PX) / SHOWN_S;
  const spanUv = rowSpanUv(shown);
  pen.font = "11px system-ui, sans-serif";
  pen.textBaseline = "middle";
  pen.lineJoin = "round";
  pen.fillStyle = colour("--raised");
  for (let line = 0; line <= SHOWN_S; line++) pen.fillRect(LABEL_PX + line * secondPx - 1, 0, 1, 1e4);
  pen.fillStyle = colour("--muted");
  pen.strokeStyle = colour("--trace");
  labels.forEach((label, row) => {
    const y = (row + 0.75) * rowPx;
    pen.fillText(label.replace(/^EEG\s+/, ""), 0, y, LABEL_PX - 5);
    pen.beginPath();
    shown.forEach((second, index) => {
      const left = width - (shown.length - index) * secondPx;
      if (!second.readable[row]) {
        for (let x = left; x < left + secondPx; x += 8) pen.fillRect(x, y, 1.5, 1);
        return;
      }
      const samples = second.uv[row];
      if (!shown[index - 1]?.readable[row]) pen.moveTo(left, y + (samples[0] / spanUv) * rowPx);
      samples.forEach((uv, n) => pen.lineTo(left + (n / samples.length) * secondPx, y + (uv / spanUv) * rowPx));
    });
    pen.stroke();
  });
  return spanUv;
}

function drawPeculiarity() {
  const height = 44;
  const [pen, width] = blankCanvas("peculiarity", height);
  const step = width / PECULIARITY_S;
  const heightOf = (score) => Math.max(1, height * Math.min(1, Math.sqrt(score / (4 * PECULIAR_FROM))));
  pen.fillStyle = colour("--line");
  pen.fillRect(0, height - heightOf(PECULIAR_FROM), width, 1);
  seconds.forEach(({ peculiarity }, index) => {
    if (peculiarity === null) return;
    pen.fillStyle = colour(peculiarity >= PECULIAR_FROM ? "--peculiar" : "--line");
    pen.fillRect(width - (seconds.length - index) * step, height - heightOf(peculiarity), step - 3, height);
  });
}

export function showEeg() {
  if (!isEegOnShow()) return;
  const isLive = !latest.link.lost && isFresh();
  $("signal").classList.toggle("stale", !isLive);
  const spanUv = drawTraces();
  setText("traces-scale", isLive ? t("{seconds} s · {span} µV a row", { seconds: SHOWN_S, span: spanUv }) : t("No EEG is arriving"));
  drawPeculiarity();
  const score = isLive ? seconds.at(-1).peculiarity : null;
  setText("peculiarity-text", score === null ? t("Could not tell") : score >= PECULIAR_FROM ? t("Stands out") : t("As usual"));
}

// Fresh EEG is drawn as it arrives. Between answers it only needs to fade when none does.
export function fadeStaleEeg() {
  if (!isFresh() || latest.link.lost) showEeg();
}

function open() {
  $("signal-contact").replaceChildren(contactDisplay());
  seconds = [];
  arrivedAt = -Infinity;
  showEeg();
  dispatchEvent(new Event("eeg-wanted"));
}

addScreen("signal", { tab: "now", open });
