// Small helpers for the document. Whatever a person typed goes in as text, never as markup.

import { t } from "./language.js";

export const $ = (id) => document.getElementById(id);

export function element(tag, attributes = {}, ...children) {
  const made = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) made[name] = value;
    else if (value !== null) made.setAttribute(name, value);
  }
  made.append(...children.filter(Boolean));
  return made;
}

// The setters below take an element or its id.
const found = (target) => (typeof target === "string" ? $(target) : target);

// Writing only what changed keeps a screen reader from repeating itself every second.
export function setText(target, text) {
  if (found(target).textContent !== text) found(target).textContent = text;
}

export function show(target, visible) {
  found(target).hidden = !visible;
}

export function setLines(target, lines, className = null) {
  const [list, key] = [found(target), JSON.stringify(lines)];
  if (list.dataset.lines === key) return;
  list.dataset.lines = key;
  list.replaceChildren(...lines.map((line) => element("li", { class: className }, line)));
  show(list, lines.length > 0);
}

export function setDrawing(target, svg) {
  const drawing = new DOMParser().parseFromString(svg, "image/svg+xml").documentElement;
  found(target).replaceChildren(drawing);
  return drawing;
}

let toastTimer;
export function toast(text, failed = false) {
  $("toast").className = failed ? "failed" : "";
  $("toast").textContent = text;
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => ($("toast").textContent = ""), failed ? 9000 : 4000);
}

// Runs a button's job. A second tap is ignored while it runs, and a failure is always shown.
export function action(job) {
  let busy = false;
  return async (event) => {
    event?.preventDefault();
    if (busy) return;
    busy = true;
    try {
      await job(event);
    } catch (error) {
      toast(error.message, true);
    } finally {
      busy = false;
    }
  };
}

// Resolves to the chosen value, or null. The browser's own confirm() would freeze the page, and its alarm with it.
// Each choice is [label, value, small print].
export function ask(title, text, choices, leave = t("Cancel")) {
  const dialog = $("question");
  setText("question-title", title);
  setText("question-text", text);
  return new Promise((resolve) => {
    let chosen = null;
    const button = ([label, value, detail]) => {
      const onclick = () => {
        chosen = value;
        dialog.close();
      };
      return element("button", { class: value === null ? "quiet" : null, onclick }, label, detail ? element("small", {}, detail) : "");
    };
    $("question-choices").replaceChildren(...[...choices, [leave, null]].map(button));
    dialog.onclose = () => resolve(chosen);
    dialog.showModal();
  });
}

export const tell = (title, text) => ask(title, text, [], t("Close"));
export const confirmed = (title, text, yes) => ask(title, text, [[yes, true]]);
