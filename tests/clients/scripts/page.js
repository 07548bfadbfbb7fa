// Looks at a notice as a reader would. The tests run these functions in Roundcube's page, and in
// Thunderbird's message, popup and preferences.

/* exported shown, openAll, focusOn, choose, contrast, centre, onScreen */

/** @returns {HTMLElement | null} */
function notice() {
  const root = document.querySelector("nosolicit-banner")?.shadowRoot ?? document;
  return root.querySelector("section.nosolicit[aria-label]");
}

/**
 * Whether the element can be seen: it has a size, is not transparent, and is not covered.
 *
 * @param {Element} element
 */
function isVisible(element) {
  element.scrollIntoView({ block: "nearest" });
  const box = element.getClientRects()[0];
  if (!box?.height || !element.checkVisibility({ opacityProperty: true })) {
    return false;
  }
  const root = /** @type {Document | ShadowRoot} */ (element.getRootNode());
  return element.contains(root.elementFromPoint(box.x + box.width / 2, box.y + box.height / 2));
}

/** @returns {{rows: string[], links: (string | null)[]} | null} */
function shown() {
  const section = notice();
  if (!section || !isVisible(section)) {
    return null;
  }
  const rows = /** @type {HTMLElement[]} */ ([...section.children]).filter(isVisible);
  const links = [...section.querySelectorAll("a")].filter(isVisible);
  return {
    rows: rows.map((row) => row.innerText.replace(/\s+/g, " ").trim()),
    links: links.map((link) => link.getAttribute("href")),
  };
}

function openAll() {
  for (const summary of notice()?.querySelectorAll("summary") ?? []) {
    summary.click();
  }
}

/** @param {"a" | "summary"} tag The first element of this kind gets the focus. */
function focusOn(tag) {
  notice()?.querySelector(tag)?.focus();
}

/**
 * Where a pointer hits an element, in the window that holds its frame.
 *
 * @param {string} selector
 */
function centre(selector) {
  const element = /** @type {Element} */ (document.querySelector(selector));
  element.scrollIntoView({ block: "nearest" });
  const box = element.getBoundingClientRect();
  const frame = window.frameElement?.getBoundingClientRect() ?? { x: 0, y: 0 };
  return {
    x: Math.round(frame.x + box.x + box.width / 2),
    y: Math.round(frame.y + box.y + box.height / 2),
  };
}

/**
 * Where the middle of an element is on Thunderbird's screen.
 *
 * @param {Element} element
 */
function onScreen(element) {
  const { x, y, width, height } = element.getBoundingClientRect();
  const { mozInnerScreenX: left, mozInnerScreenY: top } = /** @type {any} */ (window);
  return [left + x + width / 2, top + y + height / 2].map(Math.round);
}

/**
 * Picks an option of a list, as a reader would.
 *
 * @param {string} selector
 * @param {string} value
 */
function choose(selector, value) {
  const list = /** @type {HTMLSelectElement} */ (document.querySelector(selector));
  list.value = value;
  list.dispatchEvent(new Event("change"));
}

/**
 * The colour scheme that the notice has taken, and whether all its text has the contrast of 4.5
 * that WCAG asks for.
 *
 * @returns {{isDark: boolean, isLegible: boolean}}
 */
function contrast(section = /** @type {HTMLElement} */ (notice())) {
  const background = luminance(getComputedStyle(section).backgroundColor);
  const ratios = [...section.querySelectorAll("*")]
    .map((element) => (luminance(getComputedStyle(element).color) + 0.05) / (background + 0.05))
    .map((ratio) => Math.max(ratio, 1 / ratio));
  return { isDark: background < 0.2, isLegible: Math.min(...ratios) >= 4.5 };
}

/** @param {string} colour As `rgb(r, g, b)`. */
function luminance(colour) {
  const [red, green, blue] = (colour.match(/\d+/g) ?? [])
    .map((channel) => Number(channel) / 255)
    .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
  return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
}
