// Serves the built game under a path, with no special headers, and drives it in Chromium with real keys and clicks.
// Buttons and text are found by their labels, in the list that the game keeps for tests.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { extname, join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { chromium } from "playwright-core";

/** @typedef {{ label: string, role: string, centre: [number, number], is_on: boolean }} Widget */
/** @typedef {import("node:test").TestContext} Test */

export const SITE = process.env.BACKBURN_WEB ?? assert.fail("run these with `.ci/web test`");
const NATIVE = process.env.BACKBURN ?? assert.fail("run these with `.ci/web test`");
/** The folder of the game's scripts, whose name differs from build to build. */
export const SCRIPTS = readdirSync(SITE).find((name) => name.startsWith("backburn-")) ?? "";
const PATH = "/some/where/";
const WIDGET_LIST = "/widgets.json";
const PATIENCE_MILLIS = 180_000;

/** WebGPU on SwiftShader, which needs no GPU. */
export const SOFTWARE_WEBGPU = [
  "--enable-unsafe-webgpu",
  "--use-webgpu-adapter=swiftshader",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
];

/**
 * Runs the native program, and gives the JSON that it prints.
 * @param {string[]} words
 */
export const native = (...words) => JSON.parse(execFileSync(NATIVE, [...words, "--json"], { encoding: "utf8" }));

/** @param {Test} test */
export function scratchFolder(test) {
  const folder = mkdtempSync(join(tmpdir(), "backburn-"));
  test.after(() => rmSync(folder, { recursive: true }));
  return folder;
}

/**
 * @template T
 * @param {string} what
 * @param {() => Promise<T>} look
 * @returns {Promise<NonNullable<T>>} The first answer that is truthy.
 */
export async function until(what, look) {
  for (const end = Date.now() + PATIENCE_MILLIS; Date.now() < end; await sleep(200)) {
    const found = await look();
    if (found) return found;
  }
  return assert.fail(`timed out waiting until ${what}`);
}

/** @param {Test} test */
async function serve(test) {
  /** @type {Record<string, string>} */
  const types = { ".html": "text/html", ".js": "text/javascript" };
  const server = createServer((request, response) => {
    const name = new URL(request.url ?? "", "http://localhost").pathname.slice(PATH.length) || "index.html";
    try {
      const bytes = name === "blank.html" ? Buffer.from("<link rel=icon href=data:,>") : readFileSync(join(SITE, name));
      response.writeHead(200, { "content-type": types[extname(name)] ?? "application/octet-stream", "content-length": bytes.length }).end(bytes);
    } catch {
      response.writeHead(404).end();
    }
  });
  await new Promise((listening) => server.listen(0, "127.0.0.1", () => listening(undefined)));
  test.after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${/** @type {import("node:net").AddressInfo} */ (server.address()).port}${PATH}`;
}

/**
 * A browser with empty storage. It gives a function that opens a tab.
 * @param {Test} test
 */
export async function launch(test, args = SOFTWARE_WEBGPU) {
  const address = await serve(test);
  const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim();
  const browser = await chromium.launch({ executablePath, args });
  test.after(() => browser.close());
  const context = await browser.newContext({ viewport: { width: 800, height: 450 } });
  context.setDefaultTimeout(PATIENCE_MILLIS);
  return async () => new Tab(await context.newPage(), address);
}

export class Tab {
  /**
   * @param {import("playwright-core").Page} page
   * @param {string} address
   */
  constructor(page, address) {
    this.page = page;
    this.address = address;
    /** @type {string[]} Every error and warning in the console, which is where WebGPU's go. */
    this.complaints = [];
    page.on("console", (message) => {
      // The browser gives this notice to any page that prepares its sound before the first click.
      const isNotice = message.text().startsWith("The AudioContext was not allowed to start");
      if (["error", "warning"].includes(message.type()) && !isNotice) this.complaints.push(message.text());
    });
    page.on("pageerror", (error) => this.complaints.push(String(error)));
  }

  /** Opens the page, without waiting for the game. */
  async visit(link = "") {
    await this.page.goto(this.address + link);
    await this.evaluate("host.js", (host, path) => (host.program.variables.BACKBURN_WIDGET_LIST = path), WIDGET_LIST);
  }

  async open(link = "") {
    await this.visit(link);
    await until("the game has loaded", async () => {
      assert.ok(await this.page.locator("#again").isHidden(), this.complaints.join("\n"));
      return this.page.locator("#cover").isHidden();
    });
  }

  /**
   * Calls a function in the page, with one of the page's own modules.
   * @template T, Argument
   * @param {string} script
   * @param {(module: any, argument: Argument) => T} work
   * @param {Argument} [argument]
   * @returns {Promise<Awaited<T>>}
   */
  evaluate(script, work, argument) {
    return this.page.evaluate(`import("./${SCRIPTS}/${script}").then((module) => (${work})(module, ${JSON.stringify(argument)}))`);
  }

  /**
   * Runs a command that draws nothing, in the browser build. It gives the JSON that is printed, and a function that times it again.
   * @param {string[]} words
   * @param {Record<string, Buffer>} files By their paths.
   */
  async command(words, files = {}) {
    await this.page.goto(`${this.address}blank.html`);
    for (const [path, bytes] of Object.entries(files)) {
      await this.evaluate("storage.js", (storage, [path, text]) => storage.write(path, Uint8Array.from(atob(text), (c) => c.charCodeAt(0))), [path, bytes.toString("base64")]);
    }
    await this.evaluate("host.js", (host, words) => (host.program.arguments = ["backburn", ...words, "--json"]), words);
    await this.evaluate("program.js", async (program) => void (await program.download(() => {})));
    const time = () =>
      this.evaluate("backburn.js", (game) => {
        const start = performance.now();
        game.run();
        return performance.now() - start;
      });
    const millis = await time();
    const { printed, said, exitStatus } = await this.evaluate("host.js", (host) => host.program);
    assert.equal(exitStatus, 0, said.join("\n"));
    return { ...JSON.parse(printed), millis, time };
  }

  /** @param {string} path */
  async text(path) {
    return this.evaluate("storage.js", (storage, path) => new TextDecoder().decode(storage.read(path)), path);
  }

  /** @returns {Promise<Widget[]>} */
  async widgets() {
    return JSON.parse((await this.text(WIDGET_LIST)) || "[]");
  }

  /**
   * A string is a whole label.
   * @param {string | RegExp} label
   */
  async find(label) {
    return (await this.widgets()).find((widget) => (typeof label === "string" ? widget.label === label : label.test(widget.label)));
  }

  /** @param {string | RegExp} label */
  async waitFor(label) {
    return until(`the game shows ${label}`, async () => {
      assert.ok(await this.page.locator("#again").isHidden(), this.complaints.join("\n"));
      return this.find(label);
    });
  }

  /** @param {number} count */
  async frames(count) {
    for (let frame = 0; frame < count; frame++) await this.page.evaluate(() => new Promise(requestAnimationFrame));
  }

  /** @param {string | RegExp} label */
  async press(label) {
    await this.waitFor(label);
    // A card finds its size and place in its first frames.
    await this.frames(3);
    await this.page.mouse.move(...(await this.waitFor(label)).centre);
    await this.frames(2);
    await this.page.mouse.down();
    await this.page.mouse.up();
    await this.frames(3);
  }

  /** @param {string} key */
  async tap(key) {
    await this.page.keyboard.press(key);
    await this.frames(3);
  }

  /**
   * @param {string} key
   * @param {() => Promise<unknown>} meanwhile
   */
  async hold(key, meanwhile) {
    await this.page.keyboard.down(key);
    await meanwhile();
    await this.page.keyboard.up(key);
    await this.frames(2);
  }

  isPointerLocked() {
    return this.page.evaluate(() => document.pointerLockElement !== null);
  }

  /**
   * Presses a Download button, and gives the path of the file.
   * @param {string} folder
   */
  async download(folder) {
    const [download] = await Promise.all([this.page.waitForEvent("download"), this.press("Download")]);
    const path = join(folder, download.suggestedFilename());
    await download.saveAs(path);
    return path;
  }

  /**
   * @param {Record<string, string | Buffer>} files By their names.
   */
  async drop(files) {
    const all = Object.entries(files).map(([name, contents]) => [name, Buffer.from(contents).toString("base64")]);
    await this.page.evaluate((all) => {
      const dataTransfer = new DataTransfer();
      for (const [name, text] of all) dataTransfer.items.add(new File([Uint8Array.from(atob(text), (c) => c.charCodeAt(0))], name));
      document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
    }, all);
  }
}
