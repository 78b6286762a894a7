// Loads the page's WebAssembly and starts its workers. Everything else is in Rust, under src/ui.
"use strict";
/* global wasm_bindgen */

(() => {
  /** @typedef {(options: { module_or_path: WebAssembly.Module }) => Promise<unknown>} Init */

  /** @type {Map<string, Promise<WebAssembly.Module>>} */
  const modules = new Map();
  let hasFailed = false;
  const isSingleFile = document.querySelector("script[data-asset]") !== null;
  /** The query in this script's own address, which names the build. */
  const build = /\?.*/.exec(document.currentScript?.getAttribute("src") ?? "")?.[0] ?? "";

  /**
   * A file that the single-file build carries inside the page.
   * @param {string} name
   * @returns {Uint8Array<ArrayBuffer> | undefined}
   */
  function embedded(name) {
    const holder = document.querySelector(`script[data-asset="${name}"]`);
    if (!holder) return undefined;
    const text = atob(holder.textContent ?? "");
    const bytes = new Uint8Array(text.length);
    for (let i = 0; i < text.length; i++) bytes[i] = text.charCodeAt(i);
    return bytes;
  }

  /**
   * The address of a file. It names the build, so that a cache cannot pair a new page with an old worker.
   * @param {string} name
   */
  function address(name) {
    return new URL(name + build, document.baseURI).href;
  }

  /** @param {Uint8Array<ArrayBuffer>[]} parts */
  function scriptOf(parts) {
    const lines = parts.flatMap((part) => [part, "\n"]);
    return URL.createObjectURL(new Blob(lines, { type: "text/javascript" }));
  }

  /** @param {string} file */
  async function download(file) {
    const response = await fetch(address(file));
    if (!response.ok) throw new Error(`the server answered ${response.status} for ${file}`);
    return response;
  }

  /** @param {string} file */
  async function fetchModule(file) {
    const bytes = embedded(file);
    if (bytes) return WebAssembly.compile(bytes);
    const response = await download(file);
    // Streaming insists on a media type that not every static host sends.
    return response.headers.get("content-type") === "application/wasm"
      ? WebAssembly.compileStreaming(response)
      : WebAssembly.compile(await response.arrayBuffer());
  }

  /**
   * The text of one of the page's data files.
   * @param {string} file
   */
  async function fetchText(file) {
    const bytes = embedded(file);
    return bytes ? new TextDecoder().decode(bytes) : (await download(file)).text();
  }

  /**
   * The bytes of a file that a link names, such as a teacher's lesson.
   * @param {string} relative
   */
  async function fetchFromSite(relative) {
    if (isSingleFile) throw new Error("the page as a single file fetches nothing");
    const url = new URL(relative, document.baseURI);
    const isOnThisSite = url.protocol === location.protocol && url.host === location.host;
    if (!isOnThisSite) throw new Error("it is on another site");
    const response = await fetch(url, { cache: "no-cache" });
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return response.arrayBuffer();
  }

  /**
   * Downloads and compiles a binary once, however many workers run it. If that fails, the next call
   * tries again.
   * @param {string} name
   */
  function compile(name) {
    let module = modules.get(name);
    if (!module) {
      module = fetchModule(`${name}_bg.wasm`);
      module.catch(() => modules.delete(name));
      modules.set(name, module);
    }
    return module;
  }

  /**
   * Starts the binary `name` in a new worker.
   * @param {string} name
   */
  async function startWorker(name) {
    const module = await compile(name);
    const [glue, boot] = [embedded(`${name}.js`), embedded("boot.js")];
    // A worker of a page opened from disk may not import scripts, so it gets both as one.
    const whole = glue && boot && scriptOf([glue, boot]);
    const worker = new Worker(whole ?? address("boot.js"), { name });
    worker.postMessage({ module, glue: whole ? undefined : address(`${name}.js`) });
    return worker;
  }

  /**
   * Replaces the page with a message.
   * @param {string} message
   */
  function fail(message) {
    hasFailed = true;
    document.documentElement.dataset["state"] = "failed";
    const text = document.querySelector("#splash p");
    if (text) text.textContent = message;
  }

  /** @param {string} file */
  function loadScript(file) {
    return new Promise((resolve, reject) => {
      const code = embedded(file);
      const script = document.createElement("script");
      script.src = code ? scriptOf([code]) : address(file);
      script.onload = resolve;
      script.onerror = () => reject(new Error(`${file} did not arrive`));
      document.head.append(script);
    });
  }

  /** @returns {Promise<Init>} */
  async function loadGlue() {
    await loadScript("app.js");
    // @ts-expect-error The script that has just loaded declares it.
    return wasm_bindgen;
  }

  async function start() {
    document.querySelector("#splash button")?.addEventListener("click", () => location.reload());
    if (typeof WebAssembly !== "object" || typeof Worker !== "function") {
      fail(
        "PopCap Lab needs WebAssembly and web workers, which this browser lacks or has turned off. " +
          "Open the same address in a current Firefox, Chrome, Edge or Safari.",
      );
      return;
    }
    if (!isSingleFile && location.protocol === "file:") {
      fail("This file works only from a web server. To run from disk, open popcap-lab.html, which is beside it.");
      return;
    }
    // A sandboxed frame has no origin, so it may neither fetch the page's files nor start workers from
    // them. The single file needs to do neither.
    if (!isSingleFile && window.origin === "null") {
      location.replace(`popcap-lab.html${location.hash}`);
      return;
    }
    // The first plot needs the engine, so it is fetched and compiled beside the page. If that fails,
    // the page reports it when it starts its workers.
    void compile("worker");
    try {
      const [init, module] = await Promise.all([loadGlue(), compile("app"), isSingleFile && loadScript("manual.js")]);
      await init({ module_or_path: module });
    } catch (error) {
      // A panic has already put up a better message.
      if (hasFailed) return;
      const cause = error instanceof Error ? error.message : String(error);
      if (error instanceof WebAssembly.CompileError) {
        fail(`This browser cannot run PopCap Lab's code (${cause}). Reload, and if that does not help, update the browser.`);
        return;
      }
      fail(`PopCap Lab could not be downloaded (${cause}). Check the connection, then reload.`);
    }
  }

  Object.assign(globalThis, { popcapLoader: { startWorker, fetchText, fetchFromSite, fail } });
  if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", start);
  else void start();
})();
