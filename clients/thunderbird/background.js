// Keeps the button in each message's header current, and tells banner.js what to show.
// The button is the indication that counts: it stands where the sender's HTML cannot reach.

import { displayedNotice } from "./displayed.js";
import { loadBannerMode } from "./settings.js";

const button = messenger.messageDisplayAction;

/**
 * Each tab's latest request, so that a slow answer cannot label the message that followed.
 *
 * @type {Map<number, Promise<Notice | null>>}
 */
const latest = new Map();

/**
 * Thunderbird cannot hide the button, so without a notice it is disabled and has no text.
 *
 * @param {number} tabId
 * @param {Notice | null} notice
 */
async function setButton(tabId, notice) {
  await Promise.all([
    button.setLabel({ tabId, label: notice?.label ?? "" }),
    button.setTitle({ tabId, title: notice?.summary ?? null }),
    button.setIcon({ tabId, path: notice ? "icons/label.svg" : "icons/no-label.svg" }),
    notice ? button.enable(tabId) : button.disable(tabId),
  ]);
}

/** @param {messenger.Tab} tab */
async function updateButton({ id }) {
  const request = displayedNotice(id);
  latest.set(id, request);
  const [notice] = await Promise.all([request, setButton(id, null)]);
  if (latest.get(id) === request) {
    latest.delete(id);
    await setButton(id, notice);
  }
}

/**
 * @param {unknown} _request
 * @param {{tab: messenger.Tab}} sender
 * @returns {Promise<Banner | null>}
 */
async function answerBanner(_request, sender) {
  const [notice, mode] = await Promise.all([displayedNotice(sender.tab.id), loadBannerMode()]);
  if (mode === "never" || (mode === "unlessAutomated" && notice?.kind === "automated")) {
    return null;
  }
  return notice && { notice, css: await (await fetch("notice.css")).text() };
}

/** Has banner.js run in each message. Thunderbird 140 cannot be told so in the manifest. */
async function registerBanner() {
  const scripts = messenger.scripting.messageDisplay;
  // The registration outlasts this page, which starts again after each rest.
  if ((await scripts.getRegisteredScripts()).length === 0) {
    const js = ["view.js", "banner.js"];
    await scripts.registerScripts([{ id: "banner", js, runAt: "document_end" }]);
  }
}

/** Catches up with the messages that were open before this page started. */
async function setUp() {
  await Promise.all([registerBanner(), button.disable()]);
  const tabs = await messenger.tabs.query({ type: ["mail", "messageDisplay"] });
  await Promise.all(tabs.map(updateButton));
}

messenger.messageDisplay.onMessagesDisplayed.addListener(updateButton);
messenger.runtime.onMessage.addListener(answerBanner);
// Only a page with this listener is started together with Thunderbird.
messenger.runtime.onStartup.addListener(() => {});
setUp();
