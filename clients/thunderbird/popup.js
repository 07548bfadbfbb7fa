// Shows the notice below the header's button.

/* global renderNotice */

import { displayedNotice } from "./displayed.js";

const [tab] = await messenger.tabs.query({ active: true, currentWindow: true });
const notice = await displayedNotice(tab?.id);
document.body.append(notice ? renderNotice(notice) : messenger.i18n.getMessage("noResult"));
