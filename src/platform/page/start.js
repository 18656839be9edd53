// Checks that the browser can run the game, downloads it, and starts it with what the link asks for.

import "./sound.js";

import { showFailure, showProgress } from "./cover.js";
import { program, stop } from "./host.js";
import { watchKeys } from "./keys.js";
import { watchLocks } from "./locks.js";
import { watchPointer } from "./pointer.js";
import { download } from "./program.js";
import { openStorage } from "./storage.js";
import { watchDrops } from "./transfer.js";

const NO_WEBGPU =
  "This browser does not offer WebGPU, which the game draws with. Try an up-to-date Chrome, Edge, Firefox or " +
  "Safari, with hardware acceleration switched on.";
const NOT_SECURE = "The game draws with WebGPU, which a browser offers only to an https address or to localhost.";

/** The command-line option that each word of a link stands for. */
const OPTIONS = { mission: "--scenario", seed: "--seed", quality: "--quality" };

function linkArguments() {
  const link = new URLSearchParams(location.search);
  return Object.entries(OPTIONS).flatMap(([word, option]) => (link.get(word) ? [`${option}=${link.get(word)}`] : []));
}

async function start() {
  if (!isSecureContext) return showFailure(NOT_SECURE, false);
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) return showFailure(NO_WEBGPU, false);
  program.isAdapterSoftware = adapter.info.isFallbackAdapter;
  program.arguments = ["backburn", "play", ...linkArguments()];

  const loading = download((share) => showProgress("Loading the game", share));
  const [run] = await Promise.all([loading, openStorage(), watchLocks()]);
  showProgress("Lighting the fire");
  // The words above must be on the screen before the game takes the thread.
  await new Promise((resume) => requestAnimationFrame(() => setTimeout(resume)));

  watchKeys();
  watchPointer();
  watchDrops();
  // A panic ends in one of these.
  addEventListener("error", (event) => event.error instanceof WebAssembly.RuntimeError && stop());
  addEventListener("unhandledrejection", (event) => event.reason instanceof WebAssembly.RuntimeError && stop());
  run();
  if (program.exitStatus !== 0) showFailure(`This link cannot be played. ${program.said.join(" ").replace(/^error: /, "")}`);
}

start().catch((error) => {
  console.error(error);
  showFailure(`The game could not start: ${error instanceof Error ? error.message : error}`);
});
