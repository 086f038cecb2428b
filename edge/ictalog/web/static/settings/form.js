// A form for some of the settings. Each field is { key: "section.name", label, help, kind }.

import { get, send } from "../common/api.js";
import { element, toast } from "../common/dom.js";
import { t } from "../common/language.js";
import { choice, field, form, input, select } from "../common/parts.js";

// A kind makes a field's control from its value, and reads the value back. Null restores the default.
export const text = (attributes = {}) => ({ make: (name, value) => input(name, value ?? "", attributes), read: ({ value }) => value.trim() || null });

export const longText = {
  make: (name, value) => Object.assign(element("textarea", { name, rows: 7, maxlength: 4000, dir: "auto" }), { value }),
  read: ({ value }) => value,
};

export const list = {
  make: (name, value) => input(name, value?.join(", ") ?? "", { dir: "ltr", autocapitalize: "off" }),
  read: ({ value }) => (value.trim() ? value.split(/[,،\s]+/).filter(Boolean) : null),
};

// `scale` is how many of the setting's units make one of the field's.
export const numeric = (min, max, scale = 1) => ({
  make: (name, value) => input(name, value === null ? "" : Number((value / scale).toFixed(2)), { type: "number", step: "any", min, max }),
  read: ({ value }) => (value === "" ? null : value * scale),
});

export const oneOf = (options) => ({ make: (name, value) => select(name, value ?? "", options), read: ({ value }) => value || null });

export const tick = { isTick: true, read: ({ checked }) => checked };

export const changeSettings = (changes) => send("PATCH", "/api/settings", changes, 60000);

// Only what was changed is sent, so two phones do not undo each other.
export async function settingsForm(fields, { label = t("Save"), after = () => toast(t("Saved.")), isMeant = () => true } = {}) {
  const settings = await get("/api/settings");
  const controls = fields.map(({ key, label, help, kind }) => {
    const [section, name] = key.split(".");
    const value = settings[section][name];
    return kind.isTick ? choice(label, { type: "checkbox", name: key }, value) : field(label, kind.make(key, value), help);
  });
  const values = (elements) => fields.map(({ key, kind }) => kind.read(elements[key]));
  const made = form(controls, label, async (elements) => {
    const [now, changes] = [values(elements), {}];
    fields.forEach(({ key }, index) => {
      const [section, name] = key.split(".");
      if (JSON.stringify(now[index]) !== JSON.stringify(saved[index])) changes[section] = { ...changes[section], [name]: now[index] };
    });
    if (!(await isMeant(changes))) return;
    await changeSettings(changes);
    saved = now;
    after();
  });
  let saved = values(made.elements);
  return made;
}
