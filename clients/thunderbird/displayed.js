// Finds the notice for the message that a tab displays.

import { readReport } from "./fields.js";
import { describe, withChoice } from "./notice.js";
import { loadHosts } from "./settings.js";

/**
 * @param {number | undefined} tabId The active tab, if undefined.
 * @returns {Promise<Notice | null>}
 */
export async function displayedNotice(tabId) {
  const messages = (await messenger.messageDisplay.getDisplayedMessages(tabId))?.messages ?? [];
  // An external message is an attachment or a file. No milter has removed forged fields from it.
  if (messages.length !== 1 || messages[0].external) {
    return null;
  }
  const [{ id, tags, folder }] = messages;
  const [fields, hosts] = await Promise.all([rawFields(id), loadHosts()]);
  const results = fields["solicitation-results"] ?? [];
  const report = readReport(results, fields["solicitation-contact"] ?? [], hosts);
  const translate = messenger.i18n.getMessage;
  const notice = report && describe(report, hosts.length > 0, translate);
  // Thunderbird shows an add-on an IMAP keyword only if the reader has a tag of that name.
  const isChosen = tags.includes("nosolicit-chosen");
  return isChosen && folder ? withChoice(notice, folder, translate) : notice;
}

/**
 * Thunderbird 140 has no `getHeaders`, and must read the whole message.
 *
 * @param {number} id
 * @returns {Promise<messenger.Fields>}
 */
async function rawFields(id) {
  const options = { decodeHeaders: false };
  if (messenger.messages.getHeaders) {
    return messenger.messages.getHeaders(id, options);
  }
  // Without `decrypt`, an encrypted message would be opened a second time.
  return (await messenger.messages.getFull(id, { ...options, decrypt: false })).rawHeaders ?? {};
}
