// The IndexedDB database behind `storage.js`.
//
// The store "files" has a `Stamp` for each path. The store "pieces" has the bytes, under [path, offset], so that a
// session grows without being written again. Each change is one transaction, and so happens whole or not at all.

/** @typedef {{ path: string, length: number, modified: number }} Stamp */
/** @typedef {Uint8Array<ArrayBuffer>} Piece */

const NAME = "backburn";
const VERSION = 1;

/** @type {Promise<IDBDatabase> | undefined} */
let opening;

/**
 * @template T
 * @param {IDBRequest<T>} request
 * @returns {Promise<T>}
 */
const answer = (request) =>
  new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });

async function open() {
  const request = indexedDB.open(NAME, VERSION);
  request.onupgradeneeded = () => {
    request.result.createObjectStore("files", { keyPath: "path" });
    request.result.createObjectStore("pieces");
  };
  const database = await answer(request);
  // A later version of the game, in another tab, must not wait for this one.
  database.onversionchange = () => database.close();
  return database;
}

/** @param {IDBTransactionMode} mode */
async function begin(mode) {
  const transaction = (await (opening ??= open())).transaction(["files", "pieces"], mode);
  return { transaction, files: transaction.objectStore("files"), pieces: transaction.objectStore("pieces") };
}

/** @param {string} path */
const piecesOf = (path) => IDBKeyRange.bound([path, 0], [path, Infinity]);

/** @returns {Promise<Stamp[]>} */
export async function allStamps() {
  return answer((await begin("readonly")).files.getAll());
}

/**
 * @param {string} path
 * @returns {Promise<Stamp | undefined>}
 */
export async function stampOf(path) {
  return answer((await begin("readonly")).files.get(path));
}

/**
 * A file's pieces, up to any that a full disk refused.
 * @param {string} path
 * @returns {Promise<Piece[]>}
 */
export async function load(path) {
  const { pieces } = await begin("readonly");
  const [keys, all] = await Promise.all([answer(pieces.getAllKeys(piecesOf(path))), answer(pieces.getAll(piecesOf(path)))]);
  let offset = 0;
  return all.filter((piece, index) => {
    const follows = /** @type {[string, number]} */ (keys[index])[1] === offset;
    offset = follows ? offset + piece.length : NaN;
    return follows;
  });
}

/**
 * Stores the last piece of a file. One that is all of the file replaces what was there. With no piece, the file is removed.
 * @param {Stamp} stamp
 * @param {Piece} [piece]
 * @returns {Promise<unknown>}
 */
export async function store(stamp, piece) {
  const { transaction, files, pieces } = await begin("readwrite");
  const offset = piece ? stamp.length - piece.length : 0;
  if (offset === 0) pieces.delete(piecesOf(stamp.path));
  if (piece) {
    pieces.put(piece, [stamp.path, offset]);
    files.put(stamp);
  } else {
    files.delete(stamp.path);
  }
  // Otherwise it waits for this page to be idle, and is lost if the tab closes first.
  transaction.commit();
  return new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}
