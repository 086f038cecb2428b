// Dates and lengths of time in words, in the phone's own zone and the page's language.

import { LOCALE } from "./language.js";

const two = (number) => String(number).padStart(2, "0");

export const dayKey = (date) => `${date.getFullYear()}-${two(date.getMonth() + 1)}-${two(date.getDate())}`;
export const fromDayKey = (key) => new Date(`${key}T12:00`);
export const inputTime = (date) => `${dayKey(date)}T${two(date.getHours())}:${two(date.getMinutes())}`;
export const clockTime = (date) => date.toLocaleTimeString(LOCALE, { timeStyle: "short" });
export const shortDay = (date) => date.toLocaleDateString(LOCALE, { weekday: "short", day: "numeric", month: "short" });
export const mediumDay = (date) => date.toLocaleDateString(LOCALE, { dateStyle: "medium" });
export const longDay = (date) => date.toLocaleDateString(LOCALE, { dateStyle: "full" });
export const dayAndTime = (date) => date.toLocaleString(LOCALE, { dateStyle: "full", timeStyle: "short" });
export const amount = (value, unit, unitDisplay = "short") => value.toLocaleString(LOCALE, { style: "unit", unit, unitDisplay });

export function duration(seconds) {
  const whole = Math.max(0, Math.round(seconds));
  const [hours, minutes, rest] = [Math.floor(whole / 3600), Math.floor(whole / 60) % 60, whole % 60];
  const both = (large, largeUnit, small, smallUnit) => amount(large, largeUnit) + (small ? ` ${amount(small, smallUnit)}` : "");
  if (hours) return both(hours, "hour", minutes, "minute");
  return minutes ? both(minutes, "minute", rest, "second") : amount(rest, "second");
}
