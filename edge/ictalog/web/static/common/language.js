// The page's language. Its translations come inside the page, so they are there even when contact is lost.

const { messages, languages } = JSON.parse(document.getElementById("catalogue").textContent);

export const LANGUAGES = languages;
export const LANGUAGE = document.documentElement.lang;
// The phone's own region decides the order of dates, where it speaks this language. Digits and calendar match the Pi's.
const regional = navigator.languages.find((tag) => tag.split("-")[0] === LANGUAGE) ?? (LANGUAGE === "en" ? "en-GB" : LANGUAGE);
export const LOCALE = new Intl.Locale(regional, { calendar: "gregory", numberingSystem: "latn" }).toString();

const plurals = new Intl.PluralRules(LANGUAGE);
const numbers = new Intl.NumberFormat(LOCALE);

export const number = (value) => numbers.format(value);

const filled = (template, values) =>
  template.replace(/\{(\w+)\}/g, (_, name) => (typeof values[name] === "number" ? number(values[name]) : values[name]));

export function t(english, values = {}) {
  return filled(messages[english] ?? english, values);
}

export function tn(one, many, count, values = {}) {
  const forms = messages[one];
  return filled(forms?.[plurals.select(count)] ?? forms?.other ?? (count === 1 ? one : many), { count, ...values });
}
