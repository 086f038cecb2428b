// Spike-wave bursts in the diary's list. The monitor counts them by the hour, and keeps the EEG of the clearest.

import { t, tn } from "../common/language.js";
import { dayKey, duration, fromDayKey, shortDay } from "../common/times.js";
import { listItem, whenText } from "./review.js";

const total = (hours, name) => hours.reduce((sum, hour) => sum + hour[name], 0);

function item(href, title, hours, detail) {
  const count = tn("{count} spike-wave burst", "{count} spike-wave bursts", total(hours, "count"));
  return listItem(href, title, "peculiar", "", [count, duration(total(hours, "total_s")), detail]);
}

// Each is [start, its list item]: one for each hour of a chosen day, or else one for each day.
export function burstItems(hours, isOneDay) {
  if (isOneDay) {
    const href = (hour) => (hour.clip_id ? `#burst/${hour.clip_id}` : null);
    return hours.map((hour) => [hour.start, item(href(hour), whenText(new Date(hour.start)), [hour], hour.clip_id && t("See the clearest"))]);
  }
  const dayOf = (hour) => dayKey(new Date(hour.start));
  return [...new Set(hours.map(dayOf))].map((day) => {
    const within = hours.filter((hour) => dayOf(hour) === day);
    return [within[0].start, item(`#diary/${day}`, shortDay(fromDayKey(day)), within)];
  });
}
