// What an operating system would give the game: arguments, output, an exit status, and time for background work.

import { element, hideCover, showFailure } from "./cover.js";

export const program = {
  /** @type {string[]} */
  arguments: [],
  /** @type {Record<string, string>} */
  variables: {},
  isAdapterSoftware: false,
  /** Standard output. */
  printed: "",
  /** @type {string[]} The lines of standard error. */
  said: [],
  exitStatus: 0,
};

export const programArguments = () => program.arguments;
/** @param {string} name */
export const variable = (name) => program.variables[name];
export const isAdapterSoftware = () => program.isAdapterSoftware;
/** @param {string} text */
export const print = (text) => void (program.printed += text);
/** @param {string} line */
export const say = (line) => void program.said.push(line);
/** @param {number} status */
export const setExitStatus = (status) => void (program.exitStatus = status);

export function finishLoading() {
  hideCover();
  element("game").focus();
}

/** The game has panicked, or its graphics adapter has failed. */
export function stop() {
  showFailure("The game has stopped, and the browser's console says why. What you played is under Replays.");
}

// Background tasks get as long as the frame before them took, within these bounds, and then let the page draw.
const MIN_TURN_MILLIS = 6;
const MAX_TURN_MILLIS = 40;
let turnEnds = 0;
/** @type {Promise<void> | undefined} */
let turn;

export const isTurnOver = () => performance.now() > turnEnds;

/** All the tasks that are waiting share one turn. */
export function nextTurn() {
  const asked = performance.now();
  return (turn ??= new Promise((begin) =>
    setTimeout(() => {
      const now = performance.now();
      turnEnds = now + Math.min(Math.max(now - asked, MIN_TURN_MILLIS), MAX_TURN_MILLIS);
      turn = undefined;
      begin();
    }),
  ));
}
