// Pointer lock. A browser grants it only just after a click or a key, and takes it away at Esc.

import { element } from "./cover.js";

/** Some browsers pass on the Esc that ended the lock, up to this much later. */
const ESCAPE_MILLIS = 150;

let isWanted = false;
let isFreed = false;
let freedAt = -Infinity;

const isLocked = () => document.pointerLockElement === element("game");

/** Whether the game wants the pointer, and does not have it. */
export const isLockRefused = () => isWanted && !isLocked();

async function ask() {
  try {
    await element("game").requestPointerLock();
  } catch {
    // The game goes on without it, and the next click asks again.
  }
}

/** @param {boolean} isWantedNow */
export function wantLock(isWantedNow) {
  if (isWanted === isWantedNow) return;
  isWanted = isWantedNow;
  if (isWanted) ask();
  else document.exitPointerLock?.();
}

/** Whether the player has ended the lock since this was last asked. */
export function takeFreed() {
  const wasFreed = isFreed;
  isFreed = false;
  return wasFreed;
}

export function watchPointer() {
  document.addEventListener("pointerlockchange", () => {
    if (isLockRefused()) [isFreed, freedAt] = [true, performance.now()];
    // A menu may have opened while the request was on its way.
    if (isLocked() && !isWanted) document.exitPointerLock();
  });
  addEventListener("pointerdown", () => isLockRefused() && ask(), true);
  // The game pauses when the lock ends, so the same Esc must not reach it and close that menu again.
  /** @param {KeyboardEvent} event */
  const keepEscape = (event) => {
    if (event.key !== "Escape" || !(isLocked() || event.timeStamp < freedAt + ESCAPE_MILLIS)) return;
    event.stopPropagation();
    document.exitPointerLock();
  };
  addEventListener("keydown", keepEscape, true);
}
