// Talks to ictalog. Each request names the phone's time zone and language, for the days and sentences in its answer.

import { LANGUAGE, t } from "./language.js";

export const ZONE = Intl.DateTimeFormat().resolvedOptions().timeZone ?? "";
// For work that searches, sends or unpacks, on the slowest Pi.
export const SLOW_MS = 30 * 60000;

const address = (path, query = {}) => `${path}?${new URLSearchParams({ ...query, zone: ZONE, lang: LANGUAGE })}`;

async function request(method, url, type, body, timeoutMs) {
  const giveUp = new AbortController();
  const timer = setTimeout(() => giveUp.abort(), timeoutMs);
  let response, answer;
  try {
    response = await fetch(url, { method, headers: { "Content-Type": type }, body, signal: giveUp.signal });
    answer = await response.json();
  } catch {
    throw new Error(t("ictalog did not answer. Check the Pi and the Wi-Fi, then try again."));
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw Object.assign(new Error(answer.message ?? answer.error), { status: response.status });
  return answer;
}

export const get = (path, query, timeoutMs = 30000) => request("GET", address(path, query), "application/json", undefined, timeoutMs);
export const send = (method, path, body = {}, timeoutMs = 20000) => request(method, address(path), "application/json", JSON.stringify(body), timeoutMs);
export const upload = (path, file) => request("POST", address(path), "application/zip", file, SLOW_MS);
export const act = (name, body) => send("POST", `/api/actions/${name}`, body, 10000);
