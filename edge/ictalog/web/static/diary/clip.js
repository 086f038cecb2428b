// The kept EEG of an event: all of it at a glance, and five seconds up close.

import { get } from "../common/api.js";
import { $, element, setDrawing, setText, show } from "../common/dom.js";
import { t } from "../common/language.js";

let path = null;
let drawn = null;
let lastAsked = 0;

async function draw(atS) {
  const asked = ++lastAsked;
  const query = { width: $("event-findings").clientWidth, ...(atS === undefined ? {} : { at_s: atS }) };
  const answer = await get(`${path}/eeg`, query).catch((error) => ({ problem: error.message }));
  if (asked !== lastAsked) return;
  setText("event-findings", answer.problem ?? answer.translated.findings);
  setText("event-polarity", answer.translated?.polarity_note ?? "");
  if (answer.problem) return;
  drawn = answer;
  setDrawing("event-overview", drawn.overview_svg);
  setDrawing("event-strip", drawn.close_svg);
  Object.assign($("event-at"), { min: drawn.start_s, max: drawn.end_s - drawn.close_s, value: drawn.at_s });
  show("event-drawings", true);
}

export function openClip(ownerPath, fileCount) {
  path = ownerPath;
  show("event-drawings", false);
  setText("event-findings", t("One moment…"));
  setText("event-polarity", "");
  const link = (_, index) => {
    const name = fileCount > 1 ? t("Save part {part} of the EEG", { part: index + 1 }) : t("Save the EEG");
    const attributes = { class: "button quiet", href: `${path}/clip.edf?part=${index + 1}`, download: "", target: "_blank" };
    return element("a", attributes, name, element("small", {}, t("An EDF+ file, for the neurologist")));
  };
  $("event-files").replaceChildren(...Array.from({ length: fileCount }, link));
  draw();
}

$("earlier").onclick = () => draw(drawn.at_s - drawn.close_s);
$("later").onclick = () => draw(drawn.at_s + drawn.close_s);
$("event-at").onchange = ({ target }) => draw(target.value);
$("event-overview").onclick = ({ clientX }) => {
  const box = $("event-overview").getBoundingClientRect();
  const [left, right] = drawn.margins;
  const fraction = ((clientX - box.left) / box.width - left) / (1 - left - right);
  draw(drawn.start_s + fraction * (drawn.end_s - drawn.start_s) - drawn.close_s / 2);
};
