// Keeps asking for news, and notices by itself when none comes.

import { act, get } from "../common/api.js";

// The monitor answers at least every 2 s, so this outlasts a hiccup of the Wi-Fi and a second attempt.
const LOST_AFTER_MS = 10000;
const ANSWER_WITHIN_MS = 4500;
const WAKING_GRACE_MS = 3000;
const OFFER_TIME_EVERY_MS = 60000;

// A phone's monotonic clock may stop while it sleeps, and its date may be put back, so both are read.
const stamp = () => [performance.now(), Date.now()];
const since = ([ticks, date]) => Math.max(performance.now() - ticks, Date.now() - date);

// EEG is asked for only while `wantsEeg()`, as sending it is most of what an open page costs the Pi.
export function connect(onNews, onTick, wantsEeg) {
  let cursor = "";
  let run = "";
  let listener = 0;
  let heard = stamp();
  let ticked = stamp();
  let woken = null;
  let offered = null;
  let doubted = false;
  let monitorTime;
  let asking = false;
  let unpaired = false;

  function offerTime(status) {
    // Once this phone's time has been doubted, offering it again would only repeat the question.
    if (status?.time_question) doubted = true;
    if (!status || doubted || (offered && !(status.clock_doubtful && since(offered) > OFFER_TIME_EVERY_MS))) return;
    offered = stamp();
    act("set-time", { now: new Date().toISOString() }).catch(() => {});
  }

  function report() {
    const silentMs = since(heard);
    onTick({
      lost: unpaired || silentMs > LOST_AFTER_MS,
      // A phone that has just been unlocked has heard nothing because it slept. It gets one moment to catch up.
      waking: !unpaired && woken !== null && since(woken) < WAKING_GRACE_MS,
      unpaired,
      silentMs,
    });
  }

  async function listen() {
    const mine = ++listener;
    asking = true;
    try {
      for (;;) {
        const news = await get("/api/live", { after: cursor, eeg: wantsEeg() ? "yes" : "no" }, ANSWER_WITHIN_MS);
        if (mine !== listener) return;
        // A monitor that was restarted may have lost the time.
        if (news.cursor.split("_")[0] !== run) [offered, doubted] = [null, false];
        [cursor, run] = [news.cursor, news.cursor.split("_")[0]];
        offerTime(news.status);
        onNews(news);
        // Only news that is fresh and was shown counts, so a stuck monitor, or a fault in this page, is a fault too.
        if (!news.status || news.status.t_s !== monitorTime) [heard, woken] = [stamp(), null];
        [monitorTime, unpaired] = [news.status?.t_s, false];
        report();
      }
    } catch (error) {
      if (error.status === 401) unpaired = true;
    }
    if (mine === listener) asking = false;
  }

  function tick() {
    const sinceTickMs = since(ticked);
    if (sinceTickMs < 700) return;
    if (sinceTickMs > LOST_AFTER_MS && woken === null) woken = stamp();
    ticked = stamp();
    if (!asking) listen();
    report();
  }

  setInterval(tick, 1000);
  new Worker("/static/live/ticker.js").onmessage = tick;
  document.addEventListener("visibilitychange", tick);
  // The answer under way holds no EEG, so the last seconds are asked for afresh.
  addEventListener("eeg-wanted", () => {
    cursor = "";
    listen();
  });
  listen();
}
