// Leads through a visit that is going on: contact, eyes closed, eyes open. Only a tap changes the step, so each mark is true.

import { get, send } from "../common/api.js";
import { confirmed, element, setLines, setText, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, hint, pair, paragraph, stack, typedText } from "../common/parts.js";
import { showScreen } from "../common/screens.js";
import { clockTime, duration } from "../common/times.js";
import { contactDisplay, isContactGood } from "../live/contact.js";
import { keptFresh } from "../live/latest.js";

const ASK_EVERY_MS = 1000;
const STEPS = {
  contact: { title: t("Electrodes"), advice: t("Put the headset on. Have them sit still, with their eyes open, until every dot is filled.") },
  eyes_closed: { title: t("Eyes closed"), advice: t("They should keep still and stay awake, with their eyes closed and their jaw loose.") },
  eyes_open: { title: t("Eyes open"), advice: t("Ask them to open their eyes, keep still and look at one spot.") },
};

const stepOf = (visit) => visit.steps.at(-1).step;
const leftS = (visit, step) => Math.max(visit.needed_s[step] - visit.clean_s[step], 0);
const post = (visit, name, body) => send("POST", `/api/visits/${visit.id}/${name}`, body);

async function closeEyes(visit) {
  if (!(await confirmed(t("Eyes closed"), t("Ask them to close their eyes, and to keep them closed until you say."), t("Their eyes are closed")))) return;
  await post(visit, "step", { step: "eyes_closed" });
  await showScreen();
}

async function openEyes(visit) {
  await post(visit, "step", { step: "eyes_open" });
  await showScreen();
}

async function finish(visit) {
  const isShort = leftS(visit, "eyes_closed") + leftS(visit, "eyes_open") > 0;
  if (isShort && !(await confirmed(t("Finish the visit"), t("There is not enough clean EEG yet, so the report will tell less."), t("Finish anyway")))) return;
  await post(visit, "finish");
  await showScreen();
}

async function mark(visit) {
  await post(visit, "mark");
  toast(t("Marked in the recording at {time}.", { time: clockTime(new Date()) }));
}

function timer(visitNow) {
  const step = stepOf(visitNow());
  const [left, clean] = [element("b", { class: "timer", role: "timer" }), hint()];
  const bar = element("progress", { max: visitNow().needed_s[step], "aria-label": STEPS[step].title });
  return keptFresh(stack(left, bar, clean), () => {
    const visit = visitNow();
    bar.value = visit.clean_s[step];
    left.classList.toggle("good", !leftS(visit, step));
    setText(left, leftS(visit, step) ? t("{time} to go", { time: duration(leftS(visit, step)) }) : t("That is enough clean EEG"));
    setText(clean, leftS(visit, step) ? t("The timer runs only while the EEG is clean.") : "");
  });
}

// It can always be pressed, as some heads never give a clean signal. It stands out once the step is done.
function nextButton(visitNow) {
  const step = stepOf(visitNow());
  const [label, job] = { contact: [t("Next: eyes closed"), closeEyes], eyes_closed: [t("Next: eyes open"), openEyes], eyes_open: [t("Finish the visit"), finish] }[step];
  const made = button(label, () => job(visitNow()));
  return keptFresh(made, () => (made.className = (step === "contact" ? isContactGood() : !leftS(visitNow(), step)) ? "primary" : "quiet"));
}

export function guide(first) {
  let visit = first;
  const [step, visitNow] = [stepOf(first), () => visit];
  const count = hint(t("Step {step} of {total}", { step: Object.keys(STEPS).indexOf(step) + 1, total: Object.keys(STEPS).length }));
  const remarks = element("ul", { class: "stack", "aria-live": "polite" });
  const made = stack(
    remarks,
    card(null, element("div", { class: "row" }, element("h2", {}, STEPS[step].title), count), paragraph(STEPS[step].advice), step !== "contact" && timer(visitNow), nextButton(visitNow)),
    contactDisplay(),
    pair(
      button(t("Something happened now"), () => mark(visit)),
      step === "eyes_open" ? button(t("Eyes closed again"), () => closeEyes(visit), "quiet") : button(t("Finish the visit"), () => finish(visit), "quiet"),
    ),
    element("p", { class: "muted" }, typedText(visit.name)),
  );
  made.classList.add("visit-guide");
  setLines(remarks, visit.translated.remarks, "notice");

  // Another phone may change the step or finish the visit, and a forgotten one ends by itself.
  async function refresh() {
    const news = await get(`/api/visits/${first.id}`).catch((error) => (error.status === 404 ? {} : visit));
    if (!made.isConnected || made.closest("[hidden]")) return;
    if (news.state !== "recording" || stepOf(news) !== step) return showScreen();
    visit = news;
    setLines(remarks, visit.translated.remarks, "notice");
    setTimeout(refresh, ASK_EVERY_MS);
  }
  setTimeout(refresh, ASK_EVERY_MS);
  return [made];
}
