// A file system for the game, which cannot wait for IndexedDB in the middle of a frame.
//
// Files are read and written in memory, and each change under /data is then copied to the database. Sessions stay
// in the database until `hold` fetches one. A tab tells the others of each change, so that a medal won in one is
// there when another next saves. Folders are only the beginnings of paths.

import * as database from "./database.js";

/**
 * @typedef {object} StoredFile
 * @property {number} length
 * @property {number} modified
 * @property {database.Piece[]} [pieces] Absent while they are only in the database.
 * @property {number} users The holders and unfinished writes, for whose sake the pieces stay in memory.
 * @property {boolean} [isUnsaved] Whether the database has refused it.
 */

/** @type {Map<string, StoredFile>} */
const files = new Map();
const otherTabs = new BroadcastChannel("backburn files");
/** @type {string[]} */
const warnings = [];
/** So that a player is told once, and again only after everything has been saved. */
let hasWarned = false;

/** @param {string} path */
const isFetchedOnDemand = (path) => path.toLowerCase().endsWith(".backburn");

/** @param {string} words */
export const warn = (words) => void warnings.push(words);
export const takeWarnings = () => warnings.splice(0);

/** @param {unknown} error */
function warnOfRefusal(error) {
  const isFull = error instanceof DOMException && error.name === "QuotaExceededError";
  const cause = isFull ? "This browser's storage is full" : "This browser does not let the game store anything";
  const advice = isFull ? "Under Replays, download what matters and delete the rest." : "You can still download sessions and levels.";
  if (!hasWarned) warn(`${cause}, so what you do now lasts only as long as this tab. ${advice}`);
  hasWarned = true;
}

/** @param {database.Stamp} stamp */
async function fromDatabase({ path, length, modified }) {
  return { length, modified, users: 0, pieces: isFetchedOnDemand(path) ? undefined : await database.load(path) };
}

/** @param {string} path Another tab has changed it. */
async function refresh(path) {
  const before = files.get(path);
  const stamp = await database.stampOf(path);
  const file = stamp && (await fromDatabase(stamp));
  // A change that this tab has made meanwhile is the newer.
  const now = files.get(path);
  if (now !== before || now?.users) return;
  if (file) files.set(path, file);
  else files.delete(path);
}

export async function openStorage() {
  const loading = database.allStamps().then((stamps) => Promise.all(stamps.map(async (stamp) => files.set(stamp.path, await fromDatabase(stamp)))));
  /** @type {Promise<unknown>} Changes are taken in the order in which they were made. */
  let latest = loading.catch(warnOfRefusal);
  otherTabs.onmessage = ({ data }) => (latest = latest.then(() => refresh(data)).catch(warnOfRefusal));
  await latest;
}

/**
 * @param {string} path
 * @param {StoredFile} file
 * @param {database.Piece} [piece]
 */
async function save(path, file, piece) {
  if (!path.startsWith("/data/")) return;
  file.users += 1;
  try {
    await database.store({ path, length: file.length, modified: file.modified }, piece);
    otherTabs.postMessage(path);
    hasWarned &&= [...files.values()].some(({ isUnsaved }) => isUnsaved);
  } catch (error) {
    file.isUnsaved = true;
    warnOfRefusal(error);
  }
  file.users -= 1;
}

/** @param {string} folder */
function below(folder) {
  const start = folder.endsWith("/") ? folder : `${folder}/`;
  return [...files].filter(([path]) => path.startsWith(start)).map(([path, file]) => ({ name: path.slice(start.length), file }));
}

/** @param {string} path */
export function entry(path) {
  const file = files.get(path);
  if (file) return { isFolder: false, length: file.length, modified: file.modified };
  const all = below(path);
  const modified = all.reduce((latest, { file }) => Math.max(latest, file.modified), 0);
  return all.length > 0 ? { isFolder: true, length: all.length, modified } : undefined;
}

/**
 * The names in a folder. That of a folder ends in a slash.
 * @param {string} folder
 */
export const list = (folder) => [...new Set(below(folder).map(({ name }) => name.replace(/\/.*/s, "/")))];

/** @param {string} path */
export function read(path) {
  const pieces = files.get(path)?.pieces;
  if (!pieces) return undefined;
  const bytes = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  pieces.reduce((offset, piece) => (bytes.set(piece, offset), offset + piece.length), 0);
  return bytes;
}

/** @type {WeakSet<StoredFile>} The sessions whose pieces came from the database, and so can be dropped again. */
const fetched = new WeakSet();

/**
 * Makes a session readable until `release`.
 * @param {string} path
 */
export async function hold(path) {
  const file = files.get(path);
  if (!file) return;
  file.users += 1;
  if (file.pieces) return;
  file.pieces = await database.load(path);
  fetched.add(file);
}

/** @param {string} path */
export function release(path) {
  const file = files.get(path);
  if (file?.users && --file.users === 0 && fetched.has(file)) file.pieces = undefined;
}

/**
 * @param {string} path
 * @param {Uint8Array} bytes They may be a view of the game's memory, so they are copied.
 */
export function write(path, bytes) {
  const piece = new Uint8Array(bytes);
  const file = { length: piece.length, modified: Date.now(), pieces: [piece], users: 0 };
  files.set(path, file);
  save(path, file, piece);
}

/**
 * Adds to a file that this tab has begun.
 * @param {string} path
 * @param {Uint8Array} bytes
 */
export function append(path, bytes) {
  const [file, piece] = [files.get(path), new Uint8Array(bytes)];
  if (!file?.pieces) return piece.length === 0 ? write(path, piece) : undefined;
  file.pieces.push(piece);
  file.length += piece.length;
  file.modified = Date.now();
  if (!file.isUnsaved) save(path, file, piece);
}

/** @param {string} path */
export function remove(path) {
  const file = files.get(path);
  files.delete(path);
  if (file) save(path, file).then(() => file.isUnsaved || saveRefused());
}

/** There may be room now. The smallest go first, which are the medals and the settings. */
function saveRefused() {
  const refused = [...files].filter(([, file]) => file.isUnsaved).sort(([, a], [, b]) => a.length - b.length);
  for (const [path, file] of refused) {
    file.isUnsaved = false;
    save(path, file, read(path));
  }
}
