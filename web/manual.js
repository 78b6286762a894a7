// Shows the manual's pages in a dialog. Only the single file loads this, since it has no folder of pages to link to.
"use strict";
/* global popcapLoader */

(() => {
  /** @type {(file: string) => Promise<string>} */
  // @ts-expect-error web/loader.js declares it.
  const fetchText = popcapLoader.fetchText;
  /** Stands for the top of the site while the manual's addresses are worked out. Nothing is fetched from it. */
  const SITE = "https://site.invalid/";

  const dialog = Object.assign(document.createElement("dialog"), { id: "manual-dialog" });
  dialog.setAttribute("aria-label", "Manual");
  document.body.append(dialog);
  /** The address of the page in the dialog. */
  let shown = SITE;

  /** The page has no use for the manual's styles until the dialog first opens. */
  async function addStyles() {
    if (document.adoptedStyleSheets.length > 0) return;
    document.adoptedStyleSheets = [await new CSSStyleSheet().replace(await fetchText("manual.css"))];
  }

  /** @param {URL} url */
  async function show(url) {
    await addStyles();
    const text = await fetchText(url.pathname.slice(1));
    dialog.replaceChildren(...new DOMParser().parseFromString(text, "text/html").body.children);
    shown = url.href;
    // A heading must not share its id with a part of the page behind it.
    for (const named of dialog.querySelectorAll("[id]")) named.id = `manual-${named.id}`;
    for (const link of dialog.querySelectorAll('a[href^="http"]')) link.setAttribute("target", "_blank");
    const close = Object.assign(document.createElement("button"), { textContent: "Close" });
    // The button comes up where Help was, and so gets the second half of a double click on that.
    close.addEventListener("click", (event) => event.detail < 2 && dialog.close());
    dialog.querySelector(".manual-exit")?.replaceWith(close);
    if (!dialog.open) dialog.showModal();
    const start = document.getElementById(`manual-${url.hash.slice(1)}`) ?? dialog.querySelector("h1");
    if (!start) return;
    start.tabIndex = -1;
    start.focus({ preventScroll: true });
    start.scrollIntoView();
  }

  /** @param {MouseEvent} event */
  function follow(event) {
    const link = event.target instanceof Element && event.button < 2 && event.target.closest("#help, #manual-dialog a");
    if (!link) return;
    const url = new URL(link.getAttribute("href") ?? "", dialog.contains(link) ? shown : SITE);
    if (!url.href.startsWith(SITE)) return;
    event.preventDefault();
    if (url.pathname.startsWith("/manual/")) {
      void show(url);
    } else {
      dialog.close();
      location.hash = url.hash;
      scrollTo(0, 0);
    }
  }

  document.addEventListener("click", follow);
  document.addEventListener("auxclick", follow);
  // The place behind the dialog has keys of its own, and Back would change it out of sight.
  dialog.addEventListener("keydown", (event) => event.stopPropagation());
  addEventListener("popstate", () => dialog.close());
  dialog.addEventListener("close", () => dialog.open || dialog.replaceChildren());
})();
