// Puts the contacts of a report into words, as one row of a notice.

import { webHost } from "./fields.js";

/** @import { Contact, ContactPoint } from "./fields.js" */

/** How many contacts are shown before the rest are folded. */
const UNFOLDED = 3;
/** A global number without separators: its country code (ITU-T E.164), and the rest. */
const PLAIN_NUMBER =
  /^(\+(?:[17]|2[07]|3[0-469]|4[013-9]|5[1-8]|6[0-6]|8[1246]|9[0-58]|\d{3}))(\d+)$/;

/**
 * @param {Contact} contact
 * @param {Translate} translate
 * @returns {Row}
 */
export function contactRow(contact, translate) {
  const points = contact.points.map((point) => pointRuns(point, translate));
  const folded = points.splice(UNFOLDED);
  const listed = points.flatMap((runs, index) => [{ text: index === 0 ? " " : "; " }, ...runs]);
  return {
    runs: [{ text: translate("reach") }, ...listed],
    toggle: folded.length ? translate("moreContacts", [`${folded.length}`]) : translate("details"),
    inner: [
      ...folded.map((runs) => ({ runs })),
      { runs: [{ text: translate("contactOwner", [contact.address]) }] },
      { runs: [{ text: translate(contact.dnssec ? "contactValidated" : "contactNotValidated") }] },
    ],
  };
}

/**
 * @param {ContactPoint} point
 * @param {Translate} translate
 * @returns {Run[]}
 */
function pointRuns(point, translate) {
  /** @type {Run[]} */
  const runs = [{ text: webHost(point.uri) ?? readableUri(point.uri), href: point.uri }];
  if (point.name) {
    runs.push({ text: ", " }, { text: point.name, style: "name" });
  }
  if (point.unused) {
    runs.push({ text: ` ${translate("unused")}` });
  }
  return runs;
}

/**
 * A URI as people write it: an address or a number needs no scheme, and digits come in groups.
 *
 * @param {string} uri
 * @returns {string}
 */
function readableUri(uri) {
  const scheme = uri.slice(0, uri.indexOf(":")).toLowerCase();
  const rest = uri.slice(scheme.length + 1);
  const [, country, digits] = PLAIN_NUMBER.exec(rest) ?? [];
  const text = digits ? `${country} ${digits.replace(/\B(?=(\d{3})*\d{4}$)/g, " ")}` : rest;
  return scheme === "tel" || scheme === "mailto" ? text : `${scheme}:${text}`;
}
