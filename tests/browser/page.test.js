// The page round the game, and the download.

import assert from "node:assert/strict";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { launch, SCRIPTS, SITE } from "./harness.js";

test("the download is at most 15 MB", () => {
  const files = readdirSync(join(SITE, SCRIPTS)).map((name) => join(SITE, SCRIPTS, name));
  const bytes = [join(SITE, "index.html"), ...files].reduce((sum, file) => sum + statSync(file).size, 0);
  assert.ok(bytes <= 15e6, `${bytes} bytes`);
});

test("a browser with no WebGPU gets an explanation and a picture, and does not download the game", async (test) => {
  const { page, address } = await (await launch(test, ["--disable-gpu"]))();
  /** @type {string[]} */
  const fetched = [];
  page.on("response", (response) => response.ok() && fetched.push(response.url()));
  await page.goto(address);
  await page.getByText("does not offer WebGPU").waitFor();
  assert.ok(fetched.some((url) => url.endsWith("picture.jpg")) && !fetched.some((url) => url.endsWith(".bin")));
});

test("a bad link is explained, and its words stay text", async (test) => {
  const tab = await (await launch(test))();
  for (const [link, words] of [["?mission=<b>farm", "<b>farm"], ["?seed=<b>", "invalid value '<b>'"]]) {
    await tab.visit(link);
    await tab.page.getByText("This link cannot be played").waitFor();
    assert.ok((await tab.page.locator("#status").innerText()).includes(words));
    assert.equal(await tab.page.locator("b").count(), 0);
  }
});
