// What the monitor last said, for every screen that shows some of it.

export const latest = {
  // Undefined until the first answer, and null when only the diary is served.
  status: undefined,
  contact: null,
  link: { lost: false },
  setup: { labels: [], head_svg: "", instructions: "" },
};

const updaters = new Map();

// The status, unless it is too old to act on.
export const liveStatus = () => (latest.link.lost ? null : latest.status);

// Runs `update` now and on all news, until `part` has been taken off the page.
export function keptFresh(part, update) {
  update();
  updaters.set(part, { update, wasShown: false });
  return part;
}

export function refreshParts() {
  for (const [part, updater] of updaters) {
    if (updater.wasShown && !part.isConnected) updaters.delete(part);
    else updater.update();
    updater.wasShown ||= part.isConnected;
  }
}
