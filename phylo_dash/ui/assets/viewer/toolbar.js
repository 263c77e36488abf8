// The buttons above the tree, and the way back up from a clade in focus.

import { block, button } from "./dom.js";
import { ZOOM_STEP } from "./gestures.js";

const HELP =
  "Click a split, a branch or a name to select it, and a wedge to open it. Scroll or pinch to zoom, and drag to move. " +
  "Keys: arrows and Enter select, + and − zoom, Page Up and Page Down move, 0 fits.";

export class Toolbar {
  crumbs = block("pd-crumbs");
  hint = Object.assign(block("pd-hint"), { title: HELP });

  constructor(viewer) {
    this.viewer = viewer;
    const zoom = (label, name, action) =>
      button(label, () => viewer.move(action), { title: name, ariaLabel: name });
    this.names = button("", () => (this.leadsBack ? viewer.fit() : viewer.showNames()), {
      className: "pd-names",
    });
    this.zoomIn = zoom("+", "Zoom in", (camera) => camera.zoom(ZOOM_STEP, viewer.shareOfSelection));
    this.zoomOut = zoom("−", "Zoom out", (camera) => camera.zoom(1 / ZOOM_STEP));
    this.fit = button("Whole tree", () => viewer.fit());
    const figure = button("Save figure", () => viewer.figure.open(), {
      title: "Save the tree as SVG or PNG, or a clade as Newick",
    });
    const buttons = [this.names, this.zoomIn, this.zoomOut, this.fit];
    this.root = block("", this.crumbs, block("pd-toolbar", ...buttons, this.hint, figure));
    viewer.stage.ariaLabel = `Tree. ${HELP}`;
  }

  showPage(decor) {
    this.crumbs.replaceChildren(
      ...decor.crumbs.flatMap(([node, label], place) => [
        ...(place ? ["›"] : []),
        button(label, () => this.viewer.send({ node, action: "focus" })),
      ]),
    );
  }

  // The first button goes between the whole tree and all names. Between the two, both are offered.
  showZoom(camera, { namesTips, view }, look, scrolls) {
    this.leadsBack = namesTips && !camera.isWhole;
    write(this.names, this.leadsBack ? "Whole tree" : "All names");
    write(this.hint, `Click to select, scroll ${scrolls ? "for more tips" : "to zoom"}`);
    // Not `disabled`, which would take the keyboard's focus away.
    this.names.ariaDisabled = namesTips && camera.isWhole && view.pitch >= 0.92 * look.font;
    this.zoomIn.ariaDisabled = camera.isClosest;
    const focused = document.activeElement;
    this.zoomOut.hidden = camera.isWhole;
    this.fit.hidden = camera.isWhole || namesTips;
    if (focused?.hidden && this.root.contains(focused)) this.names.focus();
  }
}

function write(element, words) {
  if (element.textContent !== words) element.textContent = words;
}
