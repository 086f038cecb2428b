// Each of these modules adds its own screens. A new screen is one more file, and one more line here.

import "./diary/calendar.js";
import "./diary/event.js";
import "./diary/medicines.js";
import "./diary/report.js";
import "./live/bedtime.js";
import "./settings/doctor.js";
import "./settings/equipment.js";
import "./settings/fields.js";
import "./settings/messages.js";
import "./settings/more.js";
import "./settings/phones.js";
import "./settings/setup.js";
import "./settings/tuning.js";
import "./settings/wifi.js";
import "./visits/list.js";
import "./visits/visit.js";

import { showScreen } from "./common/screens.js";
import { startWatching } from "./live/now.js";

history.scrollRestoration = "manual";
addEventListener("hashchange", showScreen);
startWatching();
showScreen();
