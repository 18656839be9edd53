// The part of `backburn.js` that the page calls. That file is written by `wasm-bindgen`.

export default function init(options: { module_or_path: WebAssembly.Module }): Promise<unknown>;
/** The entry point in `src/main.rs`. */
export function run(): void;
