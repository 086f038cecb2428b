// Medicines, their changes, and missed or rescue doses. Each dose is the family's own text: ictalog suggests none.

import { get, send } from "../common/api.js";
import { confirmed, element, tell, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, field, form, hint, input, link, pair, select, typedText } from "../common/parts.js";
import { addPanel, showScreen } from "../common/screens.js";
import { dayKey, fromDayKey, inputTime, mediumDay } from "../common/times.js";
import { whenText } from "./review.js";

const DOSE_KINDS = { missed: t("Missed dose"), rescue: t("Rescue medicine") };
const IN_DIARY = { tab: "diary", back: "#medicines" };

const dateText = (key) => mediumDay(fromDayKey(key));
const textField = (label, name, value = "", attributes = { required: "" }) => field(label, input(name, value, { dir: "auto", maxlength: 200, ...attributes }));
const dayField = (label, name, value = dayKey(new Date())) => field(label, input(name, value, { type: "date", required: "" }));
const valuesOf = (elements, ...names) => Object.fromEntries(names.map((name) => [name, elements.namedItem(name).value]));

async function saved(method, path, body) {
  const answer = await send(method, path, body);
  toast(t("Saved."));
  location.hash = "medicines";
  return answer;
}

async function remove(name, path, after = showScreen) {
  if (!(await confirmed(name, t("This removes it from the diary for good."), t("Delete it")))) return;
  await send("DELETE", path);
  after();
}

function removableItem(name, when, path) {
  return element("li", { class: "row" }, element("div", {}, typedText(name), hint(when)), button(t("Remove"), () => remove(name, path), "quiet"));
}

function medicineItem(medicine) {
  const when = medicine.stop ? t("Stopped on {day}", { day: dateText(medicine.stop) }) : t("Since {day}", { day: dateText(medicine.changes.at(-1)?.day ?? medicine.start) });
  const parts = [element("b", {}, typedText(medicine.name)), element("span", {}, typedText(medicine.dose)), element("small", {}, when)];
  return element("li", {}, element("a", { class: "entry", href: `#medicine/${medicine.id}` }, ...parts));
}

async function overview() {
  const { medicines, doses } = await get("/api/medicines");
  const doseItem = (dose) => removableItem(`${dose.name} ${dose.dose}`, `${DOSE_KINDS[dose.kind]} · ${whenText(new Date(dose.at))}`, `/api/doses/${dose.id}`);
  return [
    hint(t("The report shows these beside the seizures. Change a medicine only as the doctor advises.")),
    medicines.length > 0 && element("ul", { class: "stack" }, ...medicines.map(medicineItem)),
    pair(link(t("Add a medicine"), "#add-medicine"), link(t("Missed or rescue dose"), "#add-dose")),
    doses.length > 0 && card(null, element("ul", { class: "stack" }, ...doses.map(doseItem))),
  ];
}

const basics = (medicine = {}) => [textField(t("Medicine"), "name", medicine.name), textField(t("Dose"), "dose", medicine.first_dose), dayField(t("From"), "start", medicine.start)];

function addMedicine() {
  return [form(basics(), t("Save"), (elements) => saved("POST", "/api/medicines", valuesOf(elements, "name", "dose", "start")))];
}

async function oneMedicine(id) {
  const path = `/api/medicines/${Number(id)}`;
  const medicine = await get(path);
  const heading = (text) => element("h2", {}, text);
  const changes = medicine.changes.map(({ day, dose }) => removableItem(dose, t("Since {day}", { day: dateText(day) }), `${path}/changes/${day}`));
  const first = element("li", {}, typedText(medicine.first_dose), hint(t("Since {day}", { day: dateText(medicine.start) })));
  const stopDay = field(t("Stopped on"), input("stop", medicine.stop ?? "", { type: "date" }), t("Leave it empty while the medicine is taken."));
  const correct = (elements) => saved("PATCH", path, { ...valuesOf(elements, "name", "start", "stop"), first_dose: elements.dose.value });
  return [
    card(typedText(medicine.name), element("ul", { class: "stack" }, first, ...changes)),
    !medicine.stop && form([heading(t("Change of dose")), textField(t("New dose"), "dose"), dayField(t("From"), "day")], t("Save"), (elements) => saved("POST", `${path}/changes`, valuesOf(elements, "dose", "day"))),
    form([heading(t("Start and stop")), ...basics(medicine), stopDay], t("Save"), correct),
    button(t("Remove"), () => remove(medicine.name, path, () => (location.hash = "medicines")), "quiet danger"),
  ];
}

async function addDose() {
  const { medicines } = await get("/api/medicines");
  const fields = [
    field(t("Type"), select("kind", "missed", Object.entries(DOSE_KINDS))),
    textField(t("Medicine"), "name", "", { required: "", list: "medicine-names" }),
    element("datalist", { id: "medicine-names" }, ...medicines.map(({ name }) => element("option", { value: name }))),
    textField(t("Dose"), "dose", "", {}),
    field(t("Date and time"), input("typed_at", inputTime(new Date()), { type: "datetime-local", required: "" })),
  ];
  async function save(elements) {
    const body = valuesOf(elements, "kind", "name", "dose", "typed_at");
    const dose = await saved("POST", "/api/doses", { ...body, at: new Date(body.typed_at).toISOString() });
    if (dose.time_note) tell(t("Check the time"), dose.translated.time_note);
  }
  return [form(fields, t("Save"), save)];
}

addPanel("medicines", { title: t("Medicines"), tab: "diary", build: overview });
addPanel("medicine", { ...IN_DIARY, title: t("Medicine"), build: oneMedicine });
addPanel("add-medicine", { ...IN_DIARY, title: t("Add a medicine"), build: addMedicine });
addPanel("add-dose", { ...IN_DIARY, title: t("Missed or rescue dose"), build: addDose });
