// The script of every worker: it runs the compiled module that web/loader.js sends.
"use strict";
/* global wasm_bindgen */

self.addEventListener(
  "message",
  /** @param {MessageEvent<{ module: WebAssembly.Module, glue?: string }>} event */
  async ({ data: { module, glue } }) => {
    try {
      // @ts-expect-error Only workers have it, and this file is checked with the page's types.
      if (glue) importScripts(glue);
      // @ts-expect-error The glue declares it.
      await wasm_bindgen({ module_or_path: module });
    } catch (error) {
      self.postMessage({ popcapFailure: error instanceof Error ? error.message : String(error) });
    }
  },
  { once: true },
);
