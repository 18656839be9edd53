// The browser's simulation gives the same bits as the native one.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { test } from "node:test";

import { launch, native, scratchFolder } from "./harness.js";

for (const mission of ["farm", "village", "lanes", "fronts", "canyon", "heath", "mountain"]) {
  test(`a native session of ${mission} verifies in the browser, with the same hash at every tick`, async (test) => {
    const [tab, file] = [await (await launch(test))(), join(scratchFolder(test), "a.backburn")];
    const recorded = native("run", `demo:${mission}`, "--record", file);
    const verdict = await tab.command(["verify", "/a.backburn"], { "/a.backburn": readFileSync(file) });
    assert.deepEqual([verdict.verified, verdict.state_hash], [true, recorded.state_hash]);

    // These are the figures in docs/benchmarks.md, and nothing is asserted of them. A browser optimises code as it first runs it.
    const [again, start] = [await verdict.time(), performance.now()];
    native("verify", file, "--threads", "1");
    const [first, second] = [verdict.millis, again].map((millis) => (millis / (performance.now() - start)).toFixed(2));
    test.diagnostic(`the browser took ${first}x the native time at first, and ${second}x once its code was optimised`);
  });
}
