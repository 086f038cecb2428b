// What `ictalog doctor` finds, worst first.

import { SLOW_MS, get } from "../common/api.js";
import { element } from "../common/dom.js";
import { t } from "../common/language.js";
import { button, card, hint, paragraph } from "../common/parts.js";
import { addPanel, showScreen } from "../common/screens.js";

const VERDICTS = { failed: [t("Not working"), "seizure"], warning: [t("To check"), "unreviewed"], ok: [t("Ready"), "good"] };

function findingCard({ status, translated }) {
  const [word, colour] = VERDICTS[status];
  const heading = element("div", { class: "row" }, element("h2", {}, translated.title), element("b", { class: colour }, word));
  return Object.assign(card(null, heading, hint(translated.finding), translated.remedy && paragraph(translated.remedy)), { className: "card step" });
}

async function build() {
  const { findings } = await get("/api/doctor", {}, SLOW_MS);
  const worstFirst = Object.keys(VERDICTS).flatMap((status) => findings.filter((finding) => finding.status === status));
  return [...worstFirst.map(findingCard), button(t("Look again"), () => showScreen(), "quiet")];
}

addPanel("doctor", { title: t("Check the Pi"), build });
