// The picture that lies over the game while it loads, or when it cannot run. Words are only ever set as text.

/** @param {string} id */
export const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/**
 * @param {string} words
 * @param {number} [share] From 0 to 1, if it is known.
 */
export function showProgress(words, share) {
  const bar = element("progress");
  if (element("status").textContent !== words) element("status").textContent = words;
  bar.hidden = false;
  if (share === undefined) bar.removeAttribute("value");
  else bar.setAttribute("value", String(share));
}

/**
 * @param {string} words
 * @param {boolean} canRetry Whether to offer a link to the game's title.
 */
export function showFailure(words, canRetry = true) {
  document.exitPointerLock?.();
  element("status").textContent = words;
  element("progress").hidden = true;
  element("again").hidden = !canRetry;
  element("cover").hidden = false;
}

export function hideCover() {
  element("cover").hidden = true;
}
