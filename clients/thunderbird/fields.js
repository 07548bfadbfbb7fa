// Reads the Solicitation-Results and Solicitation-Contact fields, by the grammar in
// docs/headers.md. The values must be raw, as a decoded caller name could look like syntax.
// Unknown items are ignored, and a URI that must not become a link is left out.

/**
 * @typedef {object} ClassEntry
 * @property {string} class
 * @property {string[]} sources
 * @property {string | null} result
 * @property {boolean} dnssec
 * @property {string | null} uri
 * @property {string[]} because
 *
 * @typedef {object} ContactPoint
 * @property {string} uri
 * @property {string | null} name
 * @property {boolean} unused
 *
 * @typedef {object} Contact
 * @property {string} address
 * @property {string | null} result
 * @property {boolean} dnssec
 * @property {ContactPoint[]} points
 *
 * @typedef {object} Report All that one server's fields say of a message.
 * @property {string} host
 * @property {string | null} action
 * @property {string | null} rule
 * @property {number} more
 * @property {ClassEntry[]} classes
 * @property {Contact | null} contact
 *
 * @typedef {Map<string, string>} Items What stands between two semicolons, by name.
 * @typedef {{host: string, head: Items, entries: Items[]}} Field
 */

/** The name under which a comment of encoded words is kept among the items. */
const COMMENT = "()";
const HOST_ID = /^\s*([\w.:-]{1,253})\s*;/;
/** An item, a comment, a semicolon, or something to ignore. */
const TOKEN = new RegExp(
  [
    /(?<name>[a-z][\w-]*)=(?:"(?<quoted>[^"]*)"|<(?<uri>[^>]*)>|(?<word>[^\s;"<(]+))/,
    /\((?<comment>[^)]*)\)/,
    /;|"[^"]*"?|<[^>]*>?|\([^)]*|[^\s;"<(]+/,
  ]
    .map((part) => part.source)
    .join("|"),
  "gi",
);
const CLASS = /^[a-z][\w.-]*$/;
const URI = /^([a-z][a-z0-9]*):[\w.~:/?#[\]@!$&'()*+,;=%-]+$/i;
/** A web URI up to the end of its authority, which has no user information. */
const WEB_URI = /^(?:https?|ftp):\/\/([\w.-]+|\[[0-9a-f:.]+\])(?::\d*)?(?:[/?#]|$)/i;
const WEB_SCHEMES = ["http", "https", "ftp"];
const CONTACT_SCHEMES = "mailto tel fax sms sip sips h323 http https ldap ldaps xmpp im".split(" ");
/** Controls, line separators and changes of direction. */
const ACTIVE_CHARACTERS = /[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/**
 * What the topmost believed server says, or null if there is none.
 *
 * @param {string[]} results The values of the Solicitation-Results fields, from the top.
 * @param {string[]} contacts The same for Solicitation-Contact.
 * @param {string[]} believedHosts If this is empty, any host is believed.
 * @returns {Report | null}
 */
export function readReport(results, contacts, believedHosts) {
  const believed = believedHosts.map((host) => host.toLowerCase());
  const fields = results.flatMap(readField);
  const first = fields.find((field) => believed.length === 0 || believed.includes(field.host));
  if (!first) {
    return null;
  }
  const isOwn = (/** @type {Field} */ field) => field.host === first.host;
  const more = first.head.get("more") ?? "";
  return {
    host: first.host,
    action: first.head.get("action") ?? null,
    rule: first.head.get("rule") ?? null,
    more: /^\d{1,9}$/.test(more) ? Number(more) : 0,
    classes: fields.filter(isOwn).flatMap((field) => field.entries.flatMap(readClass)),
    contact: readContact(contacts.flatMap(readField).filter(isOwn)),
  };
}

/**
 * The host of an http, https or ftp URI, or null if it has none that can be shown faithfully.
 *
 * @param {string} uri
 * @returns {string | null}
 */
export function webHost(uri) {
  return WEB_URI.exec(uri)?.[1].toLowerCase() ?? null;
}

/**
 * @param {string} value
 * @returns {Field[]} The field, or nothing if it does not begin with a host.
 */
function readField(value) {
  const start = HOST_ID.exec(value);
  if (!start) {
    return [];
  }
  /** @type {Items} */
  let items = new Map();
  const segments = [items];
  for (const token of value.slice(start[0].length).matchAll(TOKEN)) {
    const { name, quoted, uri, word, comment } = token.groups ?? {};
    if (token[0] === ";") {
      items = new Map();
      segments.push(items);
    } else if (name) {
      items.set(name.toLowerCase(), quoted ?? uri ?? word);
    } else if (comment?.startsWith("=?")) {
      items.set(COMMENT, comment);
    }
  }
  return [{ host: start[1].toLowerCase(), head: segments[0], entries: segments.slice(1) }];
}

/**
 * @param {Items} items
 * @returns {ClassEntry[]} The entry, or nothing if it names no class.
 */
function readClass(items) {
  const name = items.get("class") ?? "";
  if (!CLASS.test(name)) {
    return [];
  }
  const result = items.get("result") ?? null;
  return [
    {
      class: name,
      sources: splitList(items.get("source")),
      result,
      dnssec: items.get("dnssec") === "yes",
      uri: result === "found" ? linkable(items.get("uri"), WEB_SCHEMES) : null,
      because: splitList(items.get("because")),
    },
  ];
}

/**
 * @param {Field[]} fields
 * @returns {Contact | null}
 */
function readContact(fields) {
  const address = fields[0]?.head.get("address");
  if (!address) {
    return null;
  }
  return {
    address: inert(address),
    result: fields[0].head.get("result") ?? null,
    dnssec: fields[0].head.get("dnssec") === "yes",
    points: fields.flatMap((field) => field.entries.flatMap(readPoint)),
  };
}

/**
 * @param {Items} items
 * @returns {ContactPoint[]} The point, or nothing if it has no URI that may be a link.
 */
function readPoint(items) {
  const uri = linkable(items.get("uri"), CONTACT_SCHEMES);
  if (!uri) {
    return [];
  }
  const name = inert(items.get("name") ?? decodeWords(items.get(COMMENT) ?? ""));
  return [{ uri, name: name || null, unused: items.get("unused") === "yes" }];
}

/**
 * @param {string | undefined} uri
 * @param {string[]} schemes
 * @returns {string | null} The URI, if it may be a link.
 */
function linkable(uri = "", schemes) {
  const scheme = URI.exec(uri)?.[1].toLowerCase() ?? "";
  const lacksHost = WEB_SCHEMES.includes(scheme) && !webHost(uri);
  return schemes.includes(scheme) && !lacksHost ? uri : null;
}

/**
 * The text of RFC 2047 encoded words in UTF-8 and base64, or "" if they are malformed.
 *
 * @param {string} comment
 * @returns {string}
 */
function decodeWords(comment) {
  const words = [...comment.matchAll(/=\?utf-8\?b\?([a-z0-9+/=]*)\?=/gi)];
  try {
    const binary = words.map((word) => atob(word[1])).join("");
    const bytes = Uint8Array.from(binary, (byte) => byte.charCodeAt(0));
    return new TextDecoder("utf-8", { fatal: true }).decode(bytes);
  } catch {
    return "";
  }
}

/**
 * @param {string | undefined} list
 * @returns {string[]}
 */
function splitList(list = "") {
  return list.split(",").map(inert).filter(Boolean);
}

/**
 * The text with a space for each character that would act on the display.
 *
 * @param {string} text
 * @returns {string}
 */
function inert(text) {
  return text.replace(ACTIVE_CHARACTERS, " ").trim();
}
