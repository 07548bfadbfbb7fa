// Works Thunderbird's windows. The tests run these functions with its own privileges.

/* global Services, ChromeUtils */
/* exported openFolder, select, isLoaded, openAttachment, closeTab, button, clickButton, closePopup,
   openPreferences, inPage, focusPage, useTheme, useLanguage, picture, suspendAddOn, addOnErrors */

const ADD_ON = "nosolicit@nosolicit.alt";
const main = Services.wm.getMostRecentWindow("mail:3pane");
const tabs = main.document.getElementById("tabmail");

/** The `about:message` of the frontmost message window, or else of the current tab. */
function aboutMessage() {
  const separate = Services.wm.getMostRecentWindow("mail:messageWindow");
  return separate ? separate.messageBrowser?.contentWindow : tabs.currentAboutMessage;
}

/**
 * Logs in and shows a folder.
 *
 * @param {string} name
 * @param {string} password
 * @returns {number} How many messages it has so far.
 */
function openFolder(name, password) {
  const server = main.MailServices.accounts.getIncomingServer("server1");
  server.password = password;
  /** @type {{URI: string}[]} */
  const folders = server.rootFolder.subFolders;
  const folder = folders.find(({ URI }) => URI.endsWith(`/${name}`));
  const pane = tabs.currentAbout3Pane;
  if (!folder || !pane?.displayFolder) {
    return 0;
  }
  if (pane.gFolder !== folder) {
    pane.displayFolder(folder);
    pane.paneLayout.folderPaneVisible = false;
  }
  return pane.gDBView?.rowCount ?? 0;
}

/** @param {number} uid */
function select(uid) {
  const pane = tabs.currentAbout3Pane;
  const message = pane.gFolder.GetMessageHeader(uid);
  pane.threadTree.selectedIndex = pane.gDBView.findIndexOfMsgHdr(message, true);
}

/**
 * @param {number} uid
 * @returns {boolean}
 */
function isLoaded(uid) {
  const browser = browserOf("message");
  const isRight = browser?.currentURI?.spec.endsWith(`INBOX%3E${uid}`);
  return Boolean(isRight && aboutMessage().msgLoaded && !browser.webProgress.isLoadingDocument);
}

/** @returns {Promise<boolean>} Whether the message has an attachment yet. */
async function openAttachment() {
  const [attachment] = aboutMessage().currentAttachments;
  await attachment?.open(aboutMessage().browsingContext);
  return Boolean(attachment);
}

/** Closes the message window if there is one, and else the current tab. */
function closeTab() {
  const separate = Services.wm.getMostRecentWindow("mail:messageWindow");
  return separate ? separate.close() : tabs.closeTab();
}

function buttonElement() {
  return aboutMessage()?.document.querySelector("[id$='-messageDisplayAction-toolbarbutton']");
}

/** @returns {string | null} The button's visible text, which is "" if it is disabled. */
function button() {
  const element = buttonElement();
  const text = element?.querySelector(".toolbarbutton-text");
  if (!text || element.hasAttribute("disabled") === text.checkVisibility()) {
    return null;
  }
  return text.checkVisibility() ? element.getAttribute("label") : "";
}

function clickButton() {
  buttonElement().click();
}

function closePopup() {
  browserOf("popup")?.closest("panel").hidePopup();
}

async function openPreferences() {
  await main.openAddonsMgr(`addons://detail/${encodeURIComponent(ADD_ON)}/preferences`);
}

/** @param {"message" | "popup" | "preferences"} page */
function browserOf(page) {
  if (page === "preferences") {
    return tabs.selectedBrowser?.contentDocument?.getElementById("addon-inline-options");
  }
  if (page === "popup") {
    const selector = "panel[panelopen] .webextension-popup-browser";
    return [aboutMessage(), aboutMessage().top]
      .map((window) => window.document.querySelector(selector))
      .find(Boolean);
  }
  return aboutMessage()?.getMessagePaneBrowser?.();
}

/**
 * Runs a script in a page. Marionette lists none of these pages as a window of its own.
 *
 * @param {"message" | "popup" | "preferences"} page
 * @param {string} script
 * @returns {Promise<unknown>} The script's result, or null while the page is being replaced.
 */
async function inPage(page, script) {
  const global = browserOf(page)?.browsingContext?.currentWindowGlobal;
  try {
    return await global?.getActor("MarionetteCommands").executeScript(script, [], {});
  } catch (error) {
    if (error instanceof DOMException || !global.isCurrentGlobal) {
      return null;
    }
    throw error;
  }
}

/** @param {"message" | "popup" | "preferences"} page */
function focusPage(page) {
  browserOf(page).focus();
}

/** @param {string} id */
function findAddOn(id) {
  const module = ChromeUtils.importESModule("resource://gre/modules/AddonManager.sys.mjs");
  return module.AddonManager.getAddonByID(id);
}

/** @param {"light" | "dark"} theme */
async function useTheme(theme) {
  await (await findAddOn(`thunderbird-compact-${theme}@mozilla.org`)).enable();
}

/**
 * Starts the add-on again in a language. Without a language pack, Thunderbird itself stays English.
 *
 * @param {string} language
 */
async function useLanguage(language) {
  const ours = await findAddOn(ADD_ON);
  await ours.disable();
  Services.locale.availableLocales = ["en-US", "de"];
  Services.locale.requestedLocales = [language];
  await ours.enable();
  await addOn().wakeupBackground();
}

/**
 * A picture of the top of a page. That of a message includes its header.
 *
 * @param {"message" | "popup" | "preferences"} page
 * @param {number} height
 * @returns {Promise<string>} A PNG at twice the size, in base64.
 */
async function picture(page, height) {
  const browser =
    page === "message" ? aboutMessage().browsingContext.embedderElement : browserOf(page);
  const box = browser.getBoundingClientRect();
  const area = new main.DOMRect(0, 0, box.width, Math.min(height, box.height));
  const background = main.matchMedia("(prefers-color-scheme: dark)").matches ? "#222" : "#fff";
  const image = await browser.browsingContext.currentWindowGlobal.drawSnapshot(area, 2, background);
  const canvas = main.document.createElementNS("http://www.w3.org/1999/xhtml", "canvas");
  Object.assign(canvas, { width: image.width, height: image.height });
  canvas.getContext("2d").drawImage(image, 0, 0);
  return canvas.toDataURL().split(",")[1];
}

function addOn() {
  return main.WebExtensionPolicy.getByID(ADD_ON)?.extension;
}

/** Ends the add-on's background page, as Thunderbird does after half a minute of rest. */
async function suspendAddOn() {
  await addOn().terminateBackground({ disableResetIdleForTest: true });
  return addOn().backgroundState;
}

/** @returns {string[]} What the error console says of the add-on. */
function addOnErrors() {
  /** @type {string[]} */
  const lines = Services.console.getMessageArray().map(String);
  return lines
    .filter((line) => line.includes("moz-extension:") || line.includes(ADD_ON))
    // Thunderbird notes this when the reader leaves a message before its banner has arrived.
    .filter((line) => !line.includes("after context unloaded"));
}
