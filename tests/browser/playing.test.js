// Playing in the browser, with real keys and clicks.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { launch, native, scratchFolder, until } from "./harness.js";

/** @param {import("./harness.js").Tab} tab */
async function secondsPlayed(tab) {
  const [, minutes, seconds] = (await tab.waitFor(/^Recording/)).label.match(/(\d+):(\d+)/) ?? [];
  return Number(minutes) * 60 + Number(seconds);
}

/**
 * @param {import("./harness.js").Tab} tab
 * @param {number} seconds
 */
async function letPass(tab, seconds) {
  const start = await secondsPlayed(tab);
  await until("the time passes", async () => (await secondsPlayed(tab)) >= start + seconds);
}

test("a first mission with a switch and a rewind survives a reload, replays, and verifies natively", async (test) => {
  const tab = await (await launch(test))();
  await tab.open();
  await tab.press(/^Play: /);
  await tab.press("Start");
  await until("the pointer is locked", () => tab.isPointerLocked());
  await tab.hold("w", () => letPass(tab, 3));

  await tab.tap("Tab");
  await tab.press("occlusion");
  assert.equal((await tab.waitFor("occlusion")).is_on, false);
  await tab.tap("Tab");

  await letPass(tab, 2);
  const before = await secondsPlayed(tab);
  // More than a second, since a short press is a tap, which opens the timeline.
  await tab.hold("r", () => until("time runs back", async () => (await secondsPlayed(tab)) < before - 1));
  await letPass(tab, 2);
  const played = await secondsPlayed(tab);

  await tab.open();
  await tab.press("Replays");
  const session = await tab.download(scratchFolder(test));
  await tab.press(/farm, seed/);
  await tab.waitFor("Take over here");

  const verdict = native("verify", session);
  assert.ok(verdict.verified && verdict.ticks >= (played - 1) * 60, JSON.stringify(verdict));
  assert.deepEqual(tab.complaints, []);
});

test("a link starts its mission and seed, Esc pauses once, and WebGPU accepts the high quality", async (test) => {
  const tab = await (await launch(test))();
  await tab.open("?mission=village&seed=7&quality=high");
  await tab.press("Start");
  await until("the pointer is locked", () => tab.isPointerLocked());
  await letPass(tab, 1);
  await tab.tap("Escape");
  await tab.waitFor("Resume");
  assert.equal(await tab.isPointerLocked(), false);
  assert.equal(await tab.find("Quit"), undefined);
  await tab.press("Replays");
  await tab.waitFor(/village, seed 7/);
  await tab.press("Delete");
  await tab.press("Yes, for good");
  await tab.waitFor(/still being recorded/);
  assert.deepEqual(tab.complaints, []);
});

test("arrows look round with no pointer lock, keys leave the page alone, a hidden game is silent, and the canvas fits", async (test) => {
  const tab = await (await launch(test))();
  await tab.page.addInitScript(() => (Element.prototype.requestPointerLock = () => Promise.reject(new DOMException())));
  await tab.open("?mission=sandbox");
  await tab.page.mouse.click(400, 200);
  await tab.waitFor(/^Click to look around/);
  await tab.page.evaluate(() => addEventListener("keydown", (event) => (document.title += event.defaultPrevented ? "" : ` ${event.key}`)));
  for (const key of ["Tab", "Tab", "F1", "F1", "F5", "Backspace", "Space"]) await tab.tap(key);
  assert.equal(await tab.page.title(), "Backburn");

  const soundState = () => tab.evaluate("sound.js", (sound) => sound.contexts[0].state);
  for (const [isHidden, state] of [[true, "suspended"], [false, "running"]]) {
    await tab.page.evaluate((value) => {
      Object.defineProperty(document, "hidden", { value, configurable: true });
      document.dispatchEvent(new Event("visibilitychange"));
    }, isHidden);
    await until(`the sound is ${state}`, async () => (await soundState()) === state);
  }

  await tab.hold("ArrowRight", () => letPass(tab, 2));
  await tab.page.setViewportSize({ width: 700, height: 500 });
  await until("the canvas has the new size", () => tab.page.evaluate(() => document.querySelector("canvas")?.height === 500));
  await tab.hold("w", () => letPass(tab, 2));
  await tab.tap("Escape");
  await tab.press("Replays");
  const { position } = native("verify", await tab.download(scratchFolder(test)));
  const start = native("run", "tests/browser/standing.txt").position;
  // The player begins facing east, so only a turn leads anywhere else.
  assert.ok(Math.abs(position[2] - start[2]) >= 2 || position[0] < start[0], JSON.stringify([start, position]));
  assert.deepEqual(tab.complaints, []);
});

test("a packed level that is dropped on the page is won with orders from the air, and is still there after a reload", async (test) => {
  const [tab, file] = [await (await launch(test))(), join(scratchFolder(test), "heath.bblevel")];
  native("pack", "heath", "--proof", "demo:heath", "--out", file);
  /** @type {(unit: string, ...lines: number[][]) => Promise<void>} Each line has its two ends on the screen. */
  const order = async (unit, ...lines) => {
    await tab.press(new RegExp(`^${unit} .* left`));
    for (const [x, y, toX, toY] of lines) {
      await tab.page.mouse.click(x, y);
      await tab.page.mouse.click(toX, toY);
      await tab.frames(3);
    }
  };
  await tab.open("?quality=low");
  await tab.drop({ "heath.bblevel": readFileSync(file) });
  await tab.press("Start");
  await tab.tap("Backspace");
  await tab.tap("m");
  await letPass(tab, 4);
  await order("Bulldozer", [306, 188, 545, 188], [539, 191, 508, 115]);
  await order("Hand crew", [312, 191, 334, 116]);
  await tab.press("Send");
  await tab.hold("t", () => letPass(tab, 36));
  await order("Firing crew", [325, 177, 525, 177], [334, 147, 509, 147]);
  await order("Helicopter", [350, 211, 562, 211]);
  await tab.waitFor(/^With no work on foot.* 0 of 4 houses/);
  await tab.press("Send");
  await tab.hold("t", () => until("the medal is kept", async () => (await tab.text("/data/progress.toml")).includes("missions.level-")));

  await tab.open();
  await tab.press("Missions");
  await tab.press(/^The heath/);
  await tab.waitFor(/^Race the ghost of your best/);
  assert.deepEqual(tab.complaints, []);
});
