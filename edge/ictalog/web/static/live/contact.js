// The head with a dot for each electrode, and what to do about those that are poor.

import { element, setDrawing, setLines, setText, show } from "../common/dom.js";
import { t } from "../common/language.js";
import { keptFresh, latest, liveStatus } from "./latest.js";

const states = () => (liveStatus() && latest.contact?.states) || [];

export const isContactGood = () => states().length > 0 && states().every((state) => state === "good");

export function batteryText() {
  const percent = liveStatus()?.battery_percent ?? null;
  return percent === null ? "" : t("Battery: {percent}%", { percent: Math.round(percent) });
}

function drawHead(head, svg) {
  const drawing = setDrawing(head, svg);
  const words = { Left: t("Left"), Right: t("Right") };
  for (const text of drawing.querySelectorAll("text")) text.textContent = words[text.textContent] ?? text.textContent;
  drawing.setAttribute("aria-label", t("Electrodes on the head, seen from above"));
}

function summary() {
  const good = states().filter((state) => state === "good").length;
  return states().length ? t("Contact: {good} of {total} good", { good, total: states().length }) : t("No EEG is arriving");
}

// A `brief` display has room for one remedy, and leads to the rest.
export function contactDisplay({ brief = false } = {}) {
  const [head, title, battery] = [element("div", { class: "head", dir: "ltr" }), element("h2"), element("small")];
  const remedies = element("ul", { class: "remedies" });
  const more = element("a", { href: "#check", hidden: "" }, t("See all"));
  const display = element("div", { class: `card contact ${brief ? "brief" : ""}` }, head, element("div", {}, title, battery, remedies, more));
  let drawn = "";
  return keptFresh(display, () => {
    const { head_svg: svg, labels } = latest.setup;
    if (svg && svg !== drawn) drawHead(head, (drawn = svg));
    const fits = labels.join() === latest.status?.labels.join();
    for (const dot of head.querySelectorAll("[data-channel]")) {
      dot.setAttribute("data-contact", (fits && states()[dot.getAttribute("data-channel")]) || "unknown");
    }
    const lines = states().length ? latest.contact.translated.remedies : [];
    setText(title, summary());
    setText(battery, batteryText());
    setLines(remedies, brief ? lines.slice(0, 1) : lines);
    show(more, brief && lines.length > 1);
  });
}
