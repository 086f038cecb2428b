// The pieces that screens are built from.

import { action, element, setText } from "./dom.js";

export const card = (title, ...children) => element("div", { class: "card" }, title && element("h2", {}, title), ...children);
export const paragraph = (text) => element("p", {}, text);
export const hint = (text = "") => element("p", { class: "muted" }, text);
export const stack = (...children) => element("div", { class: "stack" }, ...children);
export const pair = (...children) => element("div", { class: "pair" }, ...children);
export const typedText = (text) => element("bdi", { class: "text" }, text);
export const link = (label, href, className = "") => element("a", { class: `button ${className}`, href }, label);
export const button = (label, job, className = null) => element("button", { type: "button", class: className, onclick: action(job) }, label);
export const field = (label, control, help) => element("label", {}, label, control, help && element("small", {}, help));

// In a new tab, so that this one goes on listening for the alarm.
export const newTab = (label, href, className) => Object.assign(link(label, href, className), { target: "_blank" });
export const download = (label, href, className) => Object.assign(newTab(label, href, className), { download: "" });

export function input(name, value = "", attributes = {}) {
  return Object.assign(element("input", { name, ...attributes }), { value });
}

// Each option is [value, label].
export function select(name, value, options) {
  const made = element("select", { name }, ...options.map(([option, label]) => element("option", { value: option }, label)));
  return Object.assign(made, { value });
}

export function choice(label, attributes, checked) {
  return element("label", { class: "choice" }, Object.assign(element("input", attributes), { checked }), label);
}

// `save` is given the form's controls. Its failure stays on show beside the button, and what was typed is kept.
export function form(children, label, save) {
  const problem = element("p", { class: "problem", role: "alert" });
  const submit = element("button", { class: "primary" }, label);
  const made = element("form", { class: "card roomy", autocomplete: "off" }, ...children, problem, submit);
  made.onsubmit = action(async () => {
    setText(problem, "");
    submit.setAttribute("aria-busy", "true");
    try {
      await save(made.elements);
    } catch (error) {
      setText(problem, error.message);
    } finally {
      submit.removeAttribute("aria-busy");
    }
  });
  return made;
}
