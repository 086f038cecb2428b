// The calendar and its list.

import { get } from "../common/api.js";
import { $, element, setText } from "../common/dom.js";
import { LOCALE, number, t, tn } from "../common/language.js";
import { addScreen } from "../common/screens.js";
import { dayKey, duration, fromDayKey, longDay } from "../common/times.js";
import { burstItems } from "./bursts.js";
import { entryItem, lossItem, refreshReviewCount } from "./review.js";

const NOTHING = { entries: [], losses: [], bursts: [], watched_s: {} };

let first = null; // The first day of the month that is shown.
let chosen = null; // A day's key, or null for the whole month.
let month = NOTHING;

const onDay = (things, key) => things.filter((thing) => dayKey(new Date(thing.start)) === key);
const watchedText = (seconds) => (seconds ? t("Watched for {time}", { time: duration(seconds < 60 ? seconds : 60 * Math.floor(seconds / 60)) }) : t("Not watched"));
const eventsText = (entries) => tn("{count} event", "{count} events", entries.length);

function firstWeekday() {
  const locale = new Intl.Locale(LOCALE);
  return ((locale.getWeekInfo?.() ?? locale.weekInfo)?.firstDay ?? 1) % 7;
}

function dayButton(date) {
  const key = dayKey(date);
  const entries = onDay(month.entries, key);
  const seizures = entries.filter((entry) => entry.verdict === "seizure").length;
  const open = entries.filter((entry) => ["unsure", "unreviewed"].includes(entry.verdict)).length;
  const signs = (count, sign, name) => element("span", { class: name }, count > 2 ? sign + number(count) : sign.repeat(count));
  const watched = month.watched_s[key] ?? 0;
  const button = element(
    "button",
    {
      class: "day",
      "data-day": key,
      "aria-label": [longDay(date), eventsText(entries), tn("{count} seizure", "{count} seizures", seizures), watchedText(watched)].join(" · "),
      "aria-pressed": key === chosen,
      "aria-current": key === dayKey(new Date()) ? "date" : null,
      onclick: () => {
        chosen = key === chosen ? null : key;
        draw();
        $("calendar").querySelector(`[data-day="${key}"]`).focus();
      },
    },
    number(date.getDate()),
    element("b", {}, signs(seizures, "●", "seizure"), signs(open, "○", "unreviewed"), signs(Math.min(onDay(month.bursts, key).length, 1), "~", "peculiar")),
  );
  button.disabled = Boolean(month.latest) && key > dayKey(new Date(Math.max(new Date(month.latest), Date.now())));
  button.style.setProperty("--watched", watched && Math.min(1, Math.max(0.1, watched / 86400)));
  return button;
}

function draw() {
  const dayOfMonth = (day) => new Date(first.getFullYear(), first.getMonth(), day, 12);
  const blanks = (first.getDay() - firstWeekday() + 7) % 7;
  const length = new Date(first.getFullYear(), first.getMonth() + 1, 0).getDate();
  const weekday = (_, column) => dayOfMonth(1 - blanks + column).toLocaleDateString(LOCALE, { weekday: "narrow" });
  const name = first.toLocaleDateString(LOCALE, { month: "long", year: "numeric" });
  setText("month-name", name);
  $("calendar").replaceChildren(
    ...[...Array.from({ length: 7 }, weekday), ...Array(blanks).fill("")].map((text) => element("span", { "aria-hidden": true }, text)),
    ...Array.from({ length }, (_, index) => dayButton(dayOfMonth(index + 1))),
  );
  const [entries, losses, bursts] = [month.entries, month.losses, month.bursts].map((things) => (chosen ? onDay(things, chosen) : things));
  const watched = chosen ? (month.watched_s[chosen] ?? 0) : Object.values(month.watched_s).reduce((a, b) => a + b, 0);
  setText("list-name", chosen ? longDay(fromDayKey(chosen)) : name);
  // A diary that could not be read must not look like an empty one.
  setText("list-watched", month === NOTHING ? "" : `${eventsText(entries)} · ${watchedText(watched)}`);
  const items = [...entries.map((entry) => [entry.start, entryItem(entry)]), ...losses.map((loss) => [loss.start, lossItem(loss)]), ...burstItems(bursts, chosen !== null)];
  $("entries").replaceChildren(...items.sort(([a], [b]) => new Date(b) - new Date(a)).map(([, item]) => item));
}

async function load(date, day = null) {
  const wanted = new Date(date.getFullYear(), date.getMonth(), 1, 12);
  if (wanted.getTime() !== first?.getTime()) month = NOTHING;
  [first, chosen] = [wanted, day];
  let [found, problem] = [NOTHING, ""];
  try {
    found = await get("/api/diary", { day: dayKey(wanted) });
  } catch (error) {
    problem = error.message;
  }
  if (first !== wanted) return;
  month = found;
  setText("diary-problem", problem);
  draw();
}

export const chosenDay = () => chosen;

export function showMonthOf(date) {
  if (chosen !== dayKey(date)) chosen = null;
  first = new Date(date.getFullYear(), date.getMonth(), 1, 12);
}

async function open(day) {
  $("event-back").hash = "diary";
  refreshReviewCount();
  if (!/^\d{4}-\d\d-\d\d$/.test(day ?? "")) return load(first ?? new Date(), chosen);
  await load(fromDayKey(day), day);
  history.replaceState(null, "", "#diary");
  $("list-name").scrollIntoView({ block: "center" });
}

const step = (by) => () => load(new Date(first.getFullYear(), first.getMonth() + by, 1));
$("month-before").onclick = step(-1);
$("month-after").onclick = step(1);
$("go-to-day").onchange = ({ target }) => {
  if (target.value && target.validity.valid) load(fromDayKey(target.value), target.value);
};

addScreen("diary", { tab: "diary", open });
