// The small whole tree that shows where the view is, and moves it when clicked or dragged.

import { block, picture } from "./dom.js";
import { placeIn } from "./gestures.js";
import { drawOverview } from "./scene.js";
import { shape } from "./svg.js";

export class Overview {
  tree = picture();
  window = picture();
  root = Object.assign(block("pd-overview", this.tree, this.window), {
    hidden: true,
    title: "The whole tree. Drag to move the view.",
  });

  constructor(onMove) {
    const move = (event) => onMove(this.view.locate(placeIn(this.tree, event)).row);
    this.root.addEventListener("pointerdown", (event) => {
      this.root.setPointerCapture(event.pointerId);
      move(event);
    });
    this.root.addEventListener(
      "pointermove",
      (event) => this.root.hasPointerCapture(event.pointerId) && move(event),
    );
  }

  // In the gutter it is as tall as the plot.
  show(model, decor, { rows, box }, look) {
    const small = look.circular ? [92, 92] : [64, 112];
    const [width, height] = look.gutter ? [look.gutter - 6, box.height] : small;
    if (this.decor !== decor || this.height !== height) {
      const drawn = drawOverview(model, decor, {
        ...look,
        width,
        height,
        scale: 0.55,
        plainDotsFrom: Infinity,
      });
      Object.assign(this, { decor, height, view: drawn.view });
      Object.assign(this.root.style, { width: `${width}px`, height: `${height}px` });
      this.tree.innerHTML = drawn.svg;
    }
    const more = Math.max(0, 2 / this.view.pitch - (rows.bottom - rows.top)) / 2;
    const band = this.view.band(0, this.view.rim, {
      top: rows.top - more,
      bottom: rows.bottom + more,
    });
    this.window.innerHTML = shape(band, "#1b85c4", 0.22, { stroke: "#1b85c4" });
  }
}
