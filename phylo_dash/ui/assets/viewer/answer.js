// Keeps the page's answer steady and in sight while the tree is clicked. See page.css.

import { block } from "./dom.js";

export class Answer {
  // On a phone, a copy of the headline once the answer itself has scrolled away.
  echo = Object.assign(block("pd-echo"), { hidden: true, ariaHidden: true });

  constructor(stage) {
    this.stage = stage;
    this.changes = new MutationObserver(() => this.follow());
    addEventListener("scroll", () => this.follow(), { capture: true, passive: true });
  }

  get box() {
    return this.page?.querySelector(".pd-answer");
  }

  watch(page) {
    this.page = page;
    this.changes.disconnect();
    if (page) this.changes.observe(page, { childList: true, subtree: true });
  }

  follow() {
    const headline = matchMedia("(max-width: 640px)").matches && this.box?.querySelector("strong");
    // Measuring forces a layout, and this runs at every change of the page.
    const header = (headline && document.querySelector("[data-testid=stHeader]")?.offsetHeight) || 0;
    this.echo.hidden =
      !headline ||
      headline.getBoundingClientRect().top > header - 10 ||
      this.stage.getBoundingClientRect().bottom < header + 150;
    if (headline && this.echo.textContent !== headline.textContent)
      this.echo.textContent = headline.textContent;
  }

  // The box has room for most answers. After a longer one it keeps that height, until released.
  hold() {
    this.page?.style.setProperty("--answer-height", `${this.box?.offsetHeight ?? 0}px`);
  }

  release() {
    this.page?.style.removeProperty("--answer-height");
  }
}
