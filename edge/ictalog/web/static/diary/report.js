// The form that asks for the doctor's report.

import { ZONE } from "../common/api.js";
import { $ } from "../common/dom.js";
import { addScreen } from "../common/screens.js";
import { dayKey } from "../common/times.js";
import { refreshReviewCount } from "./review.js";

const form = $("report-form").elements;
form.zone.value = ZONE;
form.to.value = dayKey(new Date());
form.days.onchange = () => ($("report-dates").hidden = $("report-dates").disabled = form.days.value !== "0");
form.days.onchange();

addScreen("report", { tab: "report", open: refreshReviewCount });
