// The game takes every key that reaches the canvas, and stops the browser's own action for it.

import { element } from "./cover.js";

/** With Ctrl or Cmd, these are left to the browser. */
const SHORTCUTS = ["r", "l", "i", "+", "=", "-", "0"];

/** @param {KeyboardEvent} event */
function spareForBrowser(event) {
  const isShortcut = (event.ctrlKey || event.metaKey) && SHORTCUTS.includes(event.key.toLowerCase());
  if (isShortcut || event.key === "F11" || event.key === "F12") event.stopPropagation();
}

/** @type {KeyboardEventInit[]} On a Mac, no release is reported for a key that is let go while Cmd is held. */
const pressedWithCommand = [];

export function watchKeys() {
  const canvas = element("game");
  addEventListener("keydown", spareForBrowser, true);
  canvas.addEventListener("keydown", ({ metaKey, key, code }) => metaKey && key !== "Meta" && pressedWithCommand.push({ key, code }));
  canvas.addEventListener("keyup", ({ key }) => {
    if (key === "Meta") pressedWithCommand.splice(0).forEach((held) => canvas.dispatchEvent(new KeyboardEvent("keyup", held)));
  });
  addEventListener("focus", () => canvas.focus());
}
