// The add-on's settings: the names of the reader's own mail servers, and when to show the banner.

/**
 * @returns {Promise<string[]>} The host_ids to believe. None means any.
 */
export async function loadHosts() {
  const { hosts } = await messenger.storage.local.get({ hosts: [] });
  return hosts;
}

/**
 * Stores the names in what the reader typed, unless one of them cannot be a host_id.
 *
 * @param {string} text Names, separated by spaces, commas or semicolons.
 * @returns {Promise<string | null>} The word that was refused, if any.
 */
export async function saveHosts(text) {
  const hosts = text.split(/[\s,;]+/).filter(Boolean);
  const refused = hosts.find((host) => !/^[\w.:-]{1,253}$/.test(host));
  if (!refused) {
    await messenger.storage.local.set({ hosts });
  }
  return refused ?? null;
}

/**
 * @returns {Promise<string>} "always", "unlessAutomated" or "never".
 */
export async function loadBannerMode() {
  const { banner } = await messenger.storage.local.get({ banner: "always" });
  return banner;
}

/** @param {string} banner */
export async function saveBannerMode(banner) {
  await messenger.storage.local.set({ banner });
}
