// Puts a report into words. The result is plain data, which view.js turns into elements.

import { contactRow } from "./contacts.js";
import { webHost } from "./fields.js";
import { reasonKeys } from "./reasons.js";

/** @import { ClassEntry, Report } from "./fields.js" */

/** How many classes are shown before the rest are folded. */
const UNFOLDED = 3;
const BUILT_IN = /^alt\.nosolicit\.(newsletter|list|automated|autoreply|bounce)$/;
/** Where a built-in class is explained unless the site has a page of its own. */
const STANDARDS = "https://www.rfc-editor.org/rfc/";
/** The folders that a choice fills, apart from the inbox. */
const SORTED_FOLDERS = ["Newsletters", "Lists", "Unwanted"];
const SOURCES = ["header", "received", "label"];
const FAILURES = ["none", "permerror", "temperror"];

/**
 * @param {Report} report
 * @param {boolean} isOwnServer Whether the reader has named the report's host as their own.
 * @param {Translate} translate
 * @returns {Notice | null} Null if there is nothing to say.
 */
export function describe(report, isOwnServer, translate) {
  if (report.classes.length === 0 && report.more === 0) {
    return null;
  }
  const server = isOwnServer ? translate("ownServer") : translate("namedServer", [report.host]);
  const classes = [...report.classes].sort((a, b) => rank(a) - rank(b));
  const rows = classes.map((entry) => classRow(entry, server, translate));
  const folded = rows.splice(UNFOLDED);
  if (report.more > 0) {
    const unlisted = sentence(translate("unlisted", [server, String(report.more)]));
    (folded.length > 0 ? folded : rows).push(unlisted);
  }
  if (folded.length > 0) {
    const count = classes.length - UNFOLDED + report.more;
    rows.push({ runs: [], toggle: translate("moreLabels", [String(count)]), inner: folded });
  }
  if (report.contact?.points.length) {
    rows.push(contactRow(report.contact, translate));
  }
  // The button warns of adult mail, whatever else the message is.
  const adult = classes.find((entry) => kindOf(entry) === "adult");
  const kind = adult ? "adult" : (classes.map(kindOf).find(Boolean) ?? "other");
  const named = adult ? classRow(adult, server, translate) : rows[0];
  return {
    kind,
    isSorted: classes.some(leavesInbox),
    label: translate(`${kind}Title`),
    summary: named.runs.map((run) => (run.href ? "" : run.text)).join("").trim(),
    rows,
  };
}

/**
 * Adds that the reader's own choice filed the message. Mail with no class gets a notice of that
 * alone. Nothing is added in a folder that no choice fills, or for mail that would be in the inbox
 * anyway.
 *
 * @param {Notice | null} notice
 * @param {messenger.Folder} folder
 * @param {Translate} translate
 * @returns {Notice | null}
 */
export function withChoice(notice, folder, translate) {
  const isInbox = folder.specialUse?.includes("inbox");
  if (isInbox ? !notice?.isSorted : !SORTED_FOLDERS.includes(folder.name)) {
    return notice;
  }
  const title = translate("chosenTitle");
  const text = isInbox ? translate("chosenInbox") : translate("chosenFolder", [folder.name]);
  /** @type {Row} */
  const row = { runs: [{ text: `${title}. `, style: "title" }, { text }] };
  const alone = { kind: null, isSorted: false, label: title, summary: `${title}. ${text}` };
  return { ...(notice ?? alone), rows: [...(notice?.rows ?? []), row] };
}

/**
 * The name of a built-in class. The same keyword from a sender is only a claim.
 *
 * @param {ClassEntry} entry
 * @returns {string | null}
 */
function builtIn(entry) {
  return entry.sources.includes("label") ? (BUILT_IN.exec(entry.class)?.[1] ?? null) : null;
}

/**
 * The parts of a class after its owner's domain, which com.adv is in com.adv.news.
 *
 * @param {ClassEntry} entry
 * @returns {string[]}
 */
function ownParts(entry) {
  const parts = entry.class.split(".");
  return parts.slice(Math.min(2, parts.length - 1));
}

/**
 * Whether Dovecot files this class into Newsletters or Lists, where no choice says otherwise.
 *
 * @param {ClassEntry} entry
 * @returns {boolean}
 */
function leavesInbox(entry) {
  return ownParts(entry).includes("adv") || ["newsletter", "list"].includes(builtIn(entry) ?? "");
}

/**
 * The kind of mail, if we have a word for it.
 *
 * @param {ClassEntry} entry
 * @returns {string | null}
 */
function kindOf(entry) {
  const own = ownParts(entry);
  if (own.includes("adlt")) {
    return "adult";
  }
  return own.includes("adv") ? "advertising" : builtIn(entry);
}

/**
 * The place of a class among the rows, so that no number of claims folds the server's word away.
 *
 * @param {ClassEntry} entry
 * @returns {number}
 */
function rank(entry) {
  if (entry.sources.includes("label")) {
    return 0;
  }
  if (kindOf(entry) === "adult") {
    return 1;
  }
  return kindOf(entry) ? 2 : 3;
}

/**
 * @param {ClassEntry} entry
 * @param {string} server
 * @param {Translate} translate
 * @returns {Row}
 */
function classRow(entry, server, translate) {
  const kind = kindOf(entry);
  /** @type {Run[]} */
  const title = kind ? [{ text: `${translate(`${kind}Title`)}. `, style: "title" }] : [];
  /** @type {Run[]} */
  const link = [];
  if (entry.uri) {
    link.push({ text: translate("meaning", [webHost(entry.uri) ?? ""]), href: entry.uri });
  }
  const lookup = sentence(translate(lookupKey(entry)));

  if (builtIn(entry)) {
    return {
      runs: [...title, { text: translate(`${kind}Sentence`, [server]) }],
      toggle: translate("why"),
      inner: reasonRows(entry.because, entry.uri?.startsWith(STANDARDS) ? [] : link, translate),
    };
  }
  const [first = "unknown", ...others] = SOURCES.filter((name) => entry.sources.includes(name));
  const claims = [
    translate(`${first}Source`, [server, entry.class]),
    ...others.map((source) => translate(`${source}Too`, [server])),
  ];
  const caution = translate(first === "label" ? "siteRule" : "onlyAClaim");
  return {
    runs: [...title, { text: `${claims.join(" ")} ` }, ...link],
    toggle: translate("details"),
    inner: [sentence(caution), lookup],
  };
}

/**
 * The answer to "Why?". Without signs, one of the site's rules gave the class.
 *
 * @param {string[]} signs
 * @param {Run[]} link
 * @param {Translate} translate
 * @returns {Row[]}
 */
function reasonRows(signs, link, translate) {
  if (signs.length === 0) {
    return [{ runs: [{ text: `${translate("siteRule")} ` }, ...link] }];
  }
  const reasons = reasonKeys(signs).map((key) => translate(key));
  const names = sentence(translate("signs", [signs.join(", ")]));
  return [
    { runs: [{ text: `${reasons.join(" ")} ` }, ...link] },
    { ...sentence(translate("guess")), toggle: translate("details"), inner: [names] },
  ];
}

/**
 * The key of the sentence that says how the search for an explanation went.
 *
 * @param {ClassEntry} entry
 * @returns {string}
 */
function lookupKey(entry) {
  if (entry.uri) {
    return entry.dnssec ? "validated" : "notValidated";
  }
  return FAILURES.includes(entry.result ?? "") ? `${entry.result}Result` : "noLink";
}

/**
 * @param {string} text
 * @returns {Row}
 */
function sentence(text) {
  return { runs: [{ text }] };
}
