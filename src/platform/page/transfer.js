// Files in and out of the page: dropped on it, chosen in a picker, or downloaded from it.

import * as storage from "./storage.js";

/** The most that the game reads of a model. Every file is held in memory, so it holds for the rest too. */
const MAX_BYTES = 256 * 2 ** 20;

/** @type {string[]} */
const dropped = [];
let batches = 0;

/** The paths of the files that have been handed in since this was last asked. They are not yet stored. */
export const takeDropped = () => dropped.splice(0);

/** @param {File[]} files They reach the game together, so that a level arrives with its models. */
async function handIn(files) {
  const folder = `/dropped/${++batches}`;
  /** @type {string[]} */
  const paths = [];
  for (const file of files) {
    try {
      if (file.size > MAX_BYTES) throw new Error(`the file is over the limit of ${MAX_BYTES / 2 ** 20} MB`);
      storage.write(`${folder}/${file.name}`, new Uint8Array(await file.arrayBuffer()));
      paths.push(`${folder}/${file.name}`);
    } catch (error) {
      const isUnreadable = error instanceof DOMException || !(error instanceof Error);
      storage.warn(`${file.name}: ${isUnreadable ? "it cannot be read; for a folder, drop the files in it" : error.message}`);
    }
  }
  dropped.push(...paths);
}

export function watchDrops() {
  addEventListener("dragover", (event) => event.preventDefault());
  addEventListener("drop", (event) => {
    event.preventDefault();
    handIn([...(event.dataTransfer?.files ?? [])]);
  });
}

export function pick() {
  const input = Object.assign(document.createElement("input"), { type: "file", multiple: true });
  input.onchange = () => handIn([...(input.files ?? [])]);
  input.click();
}

/** The browser has long since begun a download by then. */
const LINK_MILLIS = 60_000;

/**
 * @param {string} path
 * @param {string} name
 */
export async function download(path, name) {
  const bytes = await storage.hold(path).then(() => storage.read(path), () => undefined);
  storage.release(path);
  if (!bytes) return storage.warn(`${name}: the browser did not give it back`);
  const href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), LINK_MILLIS);
}
