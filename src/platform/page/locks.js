// Keeps two tabs from editing one level. The browser's own locks end with their tab, however it closes, but
// they answer only later. So each tab holds one as a sign, and keeps a recent list of the others' signs.

const POLL_MILLIS = 500;
const TAB_NAME = crypto.getRandomValues(new Uint32Array(1))[0].toString(36);

/** @type {string[]} The paths that other tabs have locked. */
let theirs = [];
/** @type {Map<string, (value?: unknown) => void>} What ends each of this tab's locks. */
const ours = new Map();

export const tabName = () => TAB_NAME;

async function look() {
  // Where storage is refused, so are locks, and tabs then share nothing to damage.
  const { held = [] } = await navigator.locks.query().catch(() => ({ held: [] }));
  const signs = held.flatMap(({ name }) => (name && !name.startsWith(`${TAB_NAME}/`) ? [name] : []));
  theirs = signs.map((sign) => sign.slice(sign.indexOf("/")));
}

export function watchLocks() {
  setInterval(look, POLL_MILLIS);
  addEventListener("focus", look);
  return look();
}

/**
 * Returns false if the path is locked already.
 * @param {string} path
 */
export function lock(path) {
  if (theirs.includes(path) || ours.has(path)) return false;
  const ended = new Promise((end) => ours.set(path, end));
  navigator.locks.request(TAB_NAME + path, () => ended).catch(() => {});
  return true;
}

/** @param {string} path */
export function unlock(path) {
  ours.get(path)?.();
  ours.delete(path);
}
