// Shows the screen that the address names, such as #event/12. The page never reloads, so its sound stays armed.

import { $, element, setText, toast } from "./dom.js";
import { t } from "./language.js";

const screens = new Map();
let opening = 0;

const resolved = (value, argument) => (typeof value === "function" ? value(argument) : value);

// A screen whose <section> is in index.html. `open` is given what follows the slash in the address.
export function addScreen(name, { tab, section = name, open = () => {} }) {
  screens.set(name, { tab, section, open });
}

// A screen built afresh each time: `build` returns its elements. `title`, `tab` and `back` may be functions of the argument.
export function addPanel(name, { title, tab = "more", back = `#${tab}`, build }) {
  async function open(argument) {
    const mine = opening;
    setText("panel-title", resolved(title, argument));
    $("panel-back").href = resolved(back, argument);
    $("panel-body").replaceChildren(element("p", { class: "muted", "aria-busy": true }, t("One moment…")));
    let parts;
    try {
      parts = await build(argument);
    } catch (error) {
      parts = [element("p", { class: "problem", role: "alert" }, error.message)];
    }
    if (mine === opening) $("panel-body").replaceChildren(...parts.filter(Boolean));
  }
  addScreen(name, { tab, section: "panel", open });
}

export const screenName = () => location.hash.slice(1).split("/")[0] || "now";

// Also builds the present screen again, after something on it has changed.
export async function showScreen(change) {
  opening++;
  const { section, tab, open } = screens.get(screenName()) ?? screens.get("now");
  for (const other of document.querySelectorAll("main > section")) other.hidden = other.id !== section;
  for (const link of document.querySelectorAll("nav a")) {
    if (link.hash === `#${resolved(tab)}`) link.setAttribute("aria-current", "page");
    else link.removeAttribute("aria-current");
  }
  if (change) $(section).querySelector("h1").focus({ preventScroll: true });
  scrollTo(0, 0);
  try {
    await open(location.hash.split("/")[1]);
  } catch (error) {
    toast(error.message, true);
  }
}
