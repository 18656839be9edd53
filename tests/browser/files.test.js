// Storage, and files that are handed in and out.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { launch, native, scratchFolder, until } from "./harness.js";

const MARKUP = "<img src=x onerror=alert(1)>";

/**
 * A tab with the page's storage open, and no game.
 * @param {() => Promise<import("./harness.js").Tab>} newTab
 */
async function storageTab(newTab) {
  const tab = await newTab();
  await tab.page.goto(`${tab.address}blank.html`);
  await tab.evaluate("storage.js", (storage) => storage.openStorage());
  await tab.evaluate("locks.js", (locks) => locks.watchLocks());
  return tab;
}

test("a picked session and a dropped level open, are kept, and come out as they went in", async (test) => {
  const [tab, folder] = [await (await launch(test))(), scratchFolder(test)];
  const session = join(folder, "native.backburn");
  native("run", "tests/browser/standing.txt", "--record", session);
  await tab.open("?mission=farm");
  await tab.tap("Escape");
  await tab.press("Replays");
  const [picker] = await Promise.all([tab.page.waitForEvent("filechooser"), tab.press("Open a session")]);
  await picker.setFiles(session);
  await tab.waitFor("Take over here");

  await tab.drop({ [`${MARKUP}.txt`]: "notes" });
  await tab.waitFor(new RegExp("^<img .*this is not a session"));
  await tab.drop({ "cut.backburn": "BACK" });
  await tab.waitFor(/cut.backburn: /);
  // As Notepad saves it.
  const level = `\ufeff[mission]\r\ntitle = "${MARKUP}"\r\n[goal]\r\nrain_at = 60\r\n`;
  await tab.drop({ "vale.toml": level });
  await tab.waitFor(MARKUP);
  assert.equal(await tab.page.locator("img").count(), 0);

  await tab.open();
  await tab.press("Level editor");
  assert.equal(readFileSync(await tab.download(folder), "utf8"), level);
  await tab.press("Edit");
  await tab.press("Forecast");
  await tab.press("Save");
  await tab.waitFor(/^Saved .*vale.toml/);
});

test("a setting survives a reload", async (test) => {
  const tab = await (await launch(test))();
  for (const isOn of [false, true]) {
    await tab.open("?mission=farm");
    await tab.tap("Escape");
    await tab.press("Settings");
    await tab.press("Accessibility");
    assert.equal((await tab.waitFor("Captions for sounds")).is_on, isOn);
    await tab.press("Captions for sounds");
  }
});

test("where storage is refused, the game says so and plays on", async (test) => {
  const tab = await (await launch(test))();
  await tab.page.addInitScript(() => {
    IDBFactory.prototype.open = () => {
      throw new DOMException("refused", "SecurityError");
    };
  });
  await tab.open("?mission=sandbox");
  await tab.waitFor(/does not let the game store anything/);
  await tab.waitFor(/^Recording +0:0[1-9]/);
});

test("a full storage warns once, leaves the stored file whole, and takes the new one when there is room", async (test) => {
  const newTab = await launch(test);
  const tab = await newTab();
  await tab.page.goto(`${tab.address}blank.html`);
  const protocol = await tab.page.context().newCDPSession(tab.page);
  await protocol.send("Storage.overrideQuotaForOrigin", { origin: new URL(tab.address).origin, quotaSize: 100_000 });
  await tab.evaluate("storage.js", async (storage) => {
    await storage.openStorage();
    for (const path of ["/data/a", "/data/b"]) storage.write(path, new TextEncoder().encode("old"));
    for (const _ of [1, 2]) storage.write("/data/a", new Uint8Array(400_000).map(() => Math.random() * 256));
  });
  const other = await storageTab(newTab);
  const warnings = await tab.evaluate("storage.js", (storage) => storage.takeWarnings());
  assert.ok(warnings.length === 1 && warnings[0].includes("storage is full"), String(warnings));
  assert.equal(await tab.evaluate("storage.js", (storage) => storage.read("/data/a").length), 400_000);
  assert.equal(await other.text("/data/a"), "old");

  await protocol.send("Storage.overrideQuotaForOrigin", { origin: new URL(tab.address).origin });
  await tab.evaluate("storage.js", (storage) => storage.remove("/data/b"));
  await until("it is saved", () => other.evaluate("storage.js", (storage) => storage.entry("/data/a").length === 400_000));
});

test("two tabs see each other's files, and a closed tab leaves its session and frees its level", async (test) => {
  const newTab = await launch(test);
  const [first, second] = [await storageTab(newTab), await storageTab(newTab)];
  await first.evaluate("storage.js", (storage) => storage.write("/data/progress.toml", new TextEncoder().encode("medal")));
  await until("the other tab has it", async () => (await second.text("/data/progress.toml")) === "medal");

  assert.ok(await first.evaluate("locks.js", (locks) => locks.lock("/data/vale.lock")));
  const isFree = () => second.evaluate("locks.js", (locks) => locks.lock("/data/vale.lock") && !locks.unlock("/data/vale.lock"));
  await until("the other tab is refused", async () => !(await isFree()));

  await first.evaluate("storage.js", (storage) => {
    for (const piece of ["", "one", "two"]) storage.append("/data/sessions/a.backburn", new TextEncoder().encode(piece));
  });
  await first.page.close();
  await until("the lock has gone", isFree);
  const third = await storageTab(newTab);
  await third.evaluate("storage.js", (storage) => storage.hold("/data/sessions/a.backburn"));
  assert.equal(await third.text("/data/sessions/a.backburn"), "onetwo");
});
