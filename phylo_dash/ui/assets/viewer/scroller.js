// Lets a tree with every tip named scroll as a page does. The picture stays in place above an empty
// spacer; the browser's own scrolling moves the camera, and the camera moves the scroll bar.

import { block } from "./dom.js";

export class Scroller {
  isOn = false;
  spacer = block("");

  // `onScroll` gets the number of rows above the view.
  constructor(sheet, onScroll) {
    this.root = Object.assign(block("pd-scroller", sheet, this.spacer), { tabIndex: -1 });
    this.root.addEventListener("scroll", () => {
      if (this.isOn && Math.abs(this.root.scrollTop - this.pixels) > 1)
        onScroll(this.root.scrollTop / this.pitch);
    });
  }

  turn(isOn) {
    this.isOn = isOn;
    this.root.classList.toggle("pd-scrolls", isOn);
  }

  show({ whole, rows }, pitch) {
    const above = this.isOn ? rows.top - whole.top : 0;
    const below = this.isOn ? whole.bottom - rows.bottom : 0;
    Object.assign(this, { pitch, pixels: above * pitch });
    this.spacer.style.height = `${Math.round((above + below) * pitch)}px`;
    if (Math.abs(this.root.scrollTop - this.pixels) > 1) this.root.scrollTop = this.pixels;
  }
}
