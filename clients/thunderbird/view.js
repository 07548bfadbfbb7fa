// Turns a notice into elements, for the banner and the popup. Text is only ever set as text.
// This is a classic script, because Thunderbird runs no module in a message.

/* exported renderNotice */

/**
 * @param {Notice} notice
 * @returns {HTMLElement}
 */
function renderNotice(notice) {
  const section = document.createElement("section");
  section.className = "nosolicit";
  section.lang = messenger.i18n.getMessage("language");
  section.setAttribute("aria-label", messenger.i18n.getMessage("region"));
  section.append(...notice.rows.map(renderRow));
  return section;
}

/**
 * @param {Row} row
 * @returns {HTMLElement}
 */
function renderRow(row) {
  const element = document.createElement("div");
  element.append(...row.runs.map(renderRun));
  if (row.toggle) {
    const details = document.createElement("details");
    const summary = document.createElement("summary");
    summary.textContent = row.toggle;
    details.append(summary, ...(row.inner ?? []).map(renderRow));
    element.append(" ", details);
  }
  return element;
}

/**
 * @param {Run} run
 * @returns {HTMLElement | string}
 */
function renderRun(run) {
  if (run.href) {
    const link = document.createElement("a");
    link.href = run.href;
    link.title = run.href;
    link.rel = "noopener noreferrer";
    link.textContent = run.text;
    return link;
  }
  if (run.style) {
    // A name in a right-to-left script must not reorder the words around it, hence <bdi>.
    const element = document.createElement(run.style === "title" ? "strong" : "bdi");
    element.textContent = run.text;
    return element;
  }
  return run.text;
}
