// Downloads the compiled game. It is stored with gzip and unpacked here, so that it is small from any host.

import init, { run } from "./backburn.js";

/**
 * Gives a function that runs the game.
 * @param {(share: number | undefined) => void} report Told how much has arrived, if the host says how much there is.
 */
export async function download(report) {
  report(0);
  const response = await fetch(new URL("backburn.bin", import.meta.url));
  if (!response.ok || !response.body) throw new Error(`its host answered ${response.status} for the program`);
  const length = Number(response.headers.get("content-length"));
  let arrived = 0;
  const counter = new TransformStream({
    transform(piece, next) {
      arrived += piece.length;
      report(length ? Math.min(arrived / length, 1) : undefined);
      next.enqueue(piece);
    },
  });
  const unpacked = response.body.pipeThrough(counter).pipeThrough(new DecompressionStream("gzip"));
  const module = await WebAssembly.compileStreaming(new Response(unpacked, { headers: { "content-type": "application/wasm" } }));
  await init({ module_or_path: module });
  return run;
}
