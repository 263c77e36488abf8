// The tree viewer. It outlives Streamlit's runs, so the zoom survives a click.
// README.md in this folder is a guide to the files.

import { Answer } from "./answer.js";
import { Camera } from "./camera.js";
import { block, picture } from "./dom.js";
import { FigureDialog } from "./figure.js";
import { listen } from "./gestures.js";
import { loadModel } from "./model.js";
import { drawBand, drawRing } from "./notes.js";
import { Overview } from "./overview.js";
import { pick } from "./picking.js";
import { drawScene } from "./scene.js";
import { Scroller } from "./scroller.js";
import { Signposts } from "./signposts.js";
import { clamp } from "./svg.js";
import { Toolbar } from "./toolbar.js";
import { Tooltip } from "./tooltip.js";

const LEAST_HEIGHT = 290;
// A tree of up to this many tips opens with every name shown, and scrolls if need be.
const MOST_TIPS_NAMED_AT_FIRST = 100;
// The size of the page's text in config.toml; page.css enlarges it on a large screen.
const USUAL_REM = 15;

class Viewer {
  drawing = picture();
  pointed = picture();
  sheet = block("pd-sheet", this.drawing, this.pointed);
  scroller = new Scroller(this.sheet, (above) =>
    this.move((camera) => camera.pan(camera.whole.top + above - camera.goal.top)),
  );
  signposts = new Signposts(this);
  problem = block("pd-problem");
  tooltip = new Tooltip();
  overview = new Overview((row) => this.move((camera) => camera.centre(row)));
  stage = Object.assign(
    block(
      "pd-stage",
      this.scroller.root,
      this.overview.root,
      this.signposts.above,
      this.signposts.below,
      this.tooltip.root,
    ),
    { tabIndex: 0, role: "application" },
  );
  toolbar = new Toolbar(this);
  figure = new FigureDialog(this);
  answer = new Answer(this.stage);
  root = Object.assign(
    block(
      "pd-mount pd-tree",
      this.toolbar.root,
      this.problem,
      this.stage,
      this.figure.root,
      this.answer.echo,
    ),
    { viewer: this },
  );

  constructor() {
    this.root.dataset.chart = "tree";
    listen(this);
    this.resizes = new ResizeObserver(() => this.refit());
    addEventListener("resize", () => {
      this.answer.release();
      this.refit();
    });
  }

  // Takes what the page sent in one run.
  async update(data) {
    this.latest = data;
    this.root.ariaBusy = true;
    try {
      const isSame = JSON.stringify(data.packs) === JSON.stringify(this.decor?.packs);
      const model = isSame ? this.model : await loadModel(data.packs);
      await document.fonts.ready;
      if (this.latest !== data) return;
      this.problem.replaceChildren();
      this.adopt(model, { ...data, showsMatches: true, page: location.pathname });
    } catch (error) {
      if (this.latest !== data) return;
      this.problem.replaceChildren(block("pd-error", error.message));
    }
    this.latest = undefined;
    this.refit();
  }

  // Keeps the zoom and the keyboard's cursor wherever they still make sense.
  adopt(model, decor) {
    const before = this.decor;
    const differs = (...names) =>
      names.some((name) => String(decor[name]) !== String(before?.[name]));
    Object.assign(this, { model, decor });
    // Naming a clade makes another tree of the same shape, which keeps its view.
    const opens = differs("page") || (differs("tree") && decor.packs.shape !== before.packs.shape);
    if (opens || differs("focus", "ladderized")) {
      this.camera = new Camera(
        model.rowsOf(decor.focus),
        matchMedia("(prefers-reduced-motion: reduce)").matches,
      );
      this.scroller.turn(false);
      this.wantsNames = !decor.circular && model.size[decor.focus] <= MOST_TIPS_NAMED_AT_FIRST;
    } else if (differs("circular") && this.scroller.isOn) {
      this.fit();
    }
    if (opens) this.answer.release();
    if (differs("circular", "wide") || decor.packs.depth !== before?.packs.depth) this.camera.cut();
    if (opens || differs("highlight", "focus")) {
      const fresh = decor.highlight.findLast(
        ([node]) => opens || !before.highlight.some(([old]) => old === node),
      );
      this.cursor = fresh?.[0] ?? this.cursor ?? 0;
      if (!model.contains(decor.focus, this.cursor)) this.cursor = decor.focus;
    }
    if (opens) this.point();
    this.pointed.replaceChildren();
    // A page opens on the whole tree, whatever was asked for on the one before.
    if (opens || differs("wanted")) this.wanted = opens ? undefined : decor.wanted[1];
    this.root.classList.toggle("pd-wide", decor.wide);
    this.toolbar.showPage(decor);
  }

  // The panel reaches to the foot of the window, if it starts on the first screen.
  refit() {
    if (!this.decor || !this.stage.clientWidth) {
      this.root.ariaBusy = Boolean(this.latest);
      return;
    }
    const top =
      this.stage.getBoundingClientRect().top +
      (this.root.closest("[data-testid=stMain]")?.scrollTop ?? 0);
    const free = innerHeight - top - 12;
    const enough =
      this.decor.circular || this.decor.wide
        ? Infinity
        : (120 + 42 * this.model.size[0]) * this.look.scale;
    const most = clamp(enough, LEAST_HEIGHT, Math.max(1.3 * this.stage.clientWidth, LEAST_HEIGHT));
    const height = Math.min(
      free >= LEAST_HEIGHT ? free : Math.max(innerHeight - 220, LEAST_HEIGHT),
      most,
    );
    // It does not follow every line that the answer above it gains or loses.
    const spare = height - this.stage.offsetHeight;
    if (spare < -10 || spare > 30 || !this.stage.style.height)
      this.stage.style.height = `${Math.floor(height)}px`;
    this.redraw();
  }

  // How the scene is drawn on screen. A saved figure changes some of this.
  get look() {
    const { style, circular, wide } = this.decor;
    const rem = parseFloat(getComputedStyle(document.documentElement).fontSize);
    const scale = Math.max(rem / USUAL_REM, wide ? 1.3 : 1);
    const scrolls = this.scroller.isOn && !circular;
    return {
      width: this.sheet.clientWidth,
      height: this.stage.clientHeight,
      circular,
      scrolls,
      // The room at the left for the overview, which otherwise lies over the tree.
      gutter: scrolls && this.stage.clientWidth > 480 ? 58 * scale : 0,
      // Multiplies the width of lines and the size of dots.
      scale,
      family: getComputedStyle(this.root).fontFamily,
      font: 13 * scale,
      // Names shrink to this size to fit, and beyond it are cut if they may be.
      leastFont: 9 * scale,
      mayCut: true,
      italic: false,
      // The pixels that a row needs before uncoloured splits get dots.
      plainDotsFrom: 5,
      ink: "currentColor",
      backing: "var(--st-background-color)",
      branch: style.grey,
      grey: style.grey,
      bar: style.bar,
      found: style.found,
    };
  }

  redraw() {
    this.root.ariaBusy = true;
    this.frame ??= requestAnimationFrame(() => {
      this.frame = undefined;
      if (this.stage.clientWidth) this.draw();
      this.root.ariaBusy = Boolean(this.latest || this.frame);
    });
  }

  draw() {
    const { model, decor, camera, scroller } = this;
    // Scrolling keeps the rows' height when the panel's changes.
    if (scroller.isOn && this.drawnHeight !== this.stage.clientHeight) this.wantsNames = true;
    const { look } = this;
    this.drawnHeight = look.height;
    const rows = camera.advance(performance.now());
    const scene = drawScene(model, decor, rows, look, (wanted) => camera.ease(wanted));
    if (scene.svg !== this.scene?.svg) this.drawing.innerHTML = scene.svg;
    this.scene = scene;
    const wantsNames = this.wantsNames && (scroller.isOn || !scene.namesTips);
    this.wantsNames = false;
    if (wantsNames) return this.showNames();
    if (scroller.isOn && (camera.isWhole || !scene.namesTips)) {
      scroller.turn(false);
      this.redraw();
    }
    scroller.show(camera, scene.view.pitch);
    this.stage.classList.toggle("pd-zoomed", !camera.isWhole);
    this.overview.root.hidden = camera.isWhole || (look.scrolls && !look.gutter);
    if (!this.overview.root.hidden) this.overview.show(model, decor, scene.view, look);
    this.toolbar.showZoom(camera, scene, look, scroller.isOn);
    this.signposts.show(model, decor, scene.view);
    // The overview and the signposts keep clear of the legend and the axis.
    const { box } = scene.view;
    this.stage.style.setProperty("--plot-top", `${box.y}px`);
    this.stage.style.setProperty("--plot-foot", `${look.height - box.y - box.height}px`);
    if (this.followsCursor) this.pointAtCursor();
    if (this.wanted !== undefined) this.reveal(this.wanted);
    this.wanted = undefined;
    if (camera.isMoving) this.redraw();
  }

  move(action) {
    if (!this.scene) return;
    this.point();
    action(this.camera);
    this.redraw();
  }

  fit() {
    this.scroller.turn(false);
    this.move((camera) => camera.fit());
  }

  // Gives each row the height of a name, around the selection if that is in view, and scrolls.
  showNames() {
    if (!this.scene) return;
    const { view } = this.scene;
    const count = this.pixelsForRows / this.look.font;
    const nodes = [this.cursor, ...this.decor.highlight.map(([node]) => node)];
    const rows = nodes.map((node) => this.model.row[node]).filter((row) => view.hasRow(row));
    const [top, bottom] = [Math.min(...rows), Math.max(...rows)];
    let middle = view.rows.top + view.count / 2;
    if (rows.length) middle = bottom - top < count - 2 ? (top + bottom) / 2 : rows[0];
    this.scroller.turn(true);
    this.move((camera) => {
      camera.moveTo(middle - count / 2, count, 0);
      camera.cut();
    });
  }

  // The length of the line or the rim along which names are set.
  get pixelsForRows() {
    const { box, centre } = this.scene.view;
    return centre ? 1.4 * Math.min(box.width, box.height) : box.height;
  }

  // Zooms to a clade, unless it is all in view and legible.
  reveal(node) {
    const {
      model,
      scene: { view, namesTips },
    } = this;
    const clade = model.rowsOf(node);
    if (this.scroller.isOn && view.shows(model.x[node], model.row[node])) return;
    if (this.scroller.isOn && !view.hasRow(model.row[node]))
      return this.move((camera) => camera.centre(model.row[node], 300));
    const isInView =
      view.hasRow(clade.top) &&
      view.hasRow(clade.bottom) &&
      view.shows(model.x[node], model.row[node]);
    if (!isInView || !(namesTips || model.size[node] > view.count / 4)) this.zoomTo(node);
  }

  zoomTo(node) {
    const legible = this.pixelsForRows / this.look.leastFont;
    this.move((camera) => camera.frame(this.model.rowsOf(node), legible));
  }

  // Where the zoom button zooms: on the selection if that is in view.
  get shareOfSelection() {
    const row = this.model.row[this.cursor];
    return this.scene.view.hasRow(row) ? this.scene.view.share(row) : 0.5;
  }

  pick(point, reach) {
    return pick(this.model, this.scene, this.decor, point, reach);
  }

  // Shows what a click would mean; with no target, nothing.
  point(target, at) {
    this.followsCursor = false;
    this.sheet.classList.toggle("pd-on-node", Boolean(target));
    if (!target) {
      this.pointed.replaceChildren();
      return this.tooltip.hide();
    }
    const {
      model,
      decor,
      look,
      scene: { view },
    } = this;
    const { node, action } = target;
    this.pointed.innerHTML =
      drawBand(model, view, node, look.grey, 0.13) +
      drawRing(model, view, node, "currentColor", { scale: 0.7 });
    const ask =
      decor.hasDetails &&
      ((asked) => this.askForDetails?.("click", { node: asked, tree: decor.tree }));
    this.tooltip.show(
      { node, name: model.described(node), hint: action === "open" ? "Click to open" : "" },
      at,
      ask,
    );
  }

  moveCursor(node) {
    const {
      model,
      scene: { view },
    } = this;
    this.cursor = node;
    this.move((camera) => {
      if (model.size[node] * view.pitch < 5)
        camera.zoom(10 / (model.size[node] * view.pitch), view.share(model.row[node]), 0);
      if (model.row[node] < camera.goal.top || model.row[node] > camera.goal.bottom)
        camera.centre(model.row[node], 150);
    });
    this.followsCursor = true;
  }

  pointAtCursor() {
    const { model, cursor } = this;
    this.point(
      { node: cursor, action: "select" },
      this.scene.view.at(model.x[cursor], model.row[cursor]),
    );
    this.followsCursor = true;
  }

  activate({ node, action }) {
    this.cursor = node;
    if (action === "open") this.zoomTo(node);
    this.send({ node, action });
  }

  send(click) {
    this.followsCursor = false;
    this.tooltip.hide();
    this.answer.hold();
    this.trigger("click", { ...click, tree: this.decor.tree });
  }
}

const viewer = new Viewer();

// Streamlit calls these two on each run (see ui/common/tree_panel.py).
export function showTree({ parentElement, data, setTriggerValue }) {
  viewer.trigger = setTriggerValue;
  if (viewer.root.parentNode !== parentElement) {
    parentElement.append(viewer.root);
    viewer.resizes.disconnect();
    const page = parentElement.closest("[data-testid=stMainBlockContainer]");
    for (const box of [viewer.sheet, page]) if (box) viewer.resizes.observe(box);
    viewer.answer.watch(page);
  }
  viewer.update(data);
}

export function showDetails({ data, setTriggerValue }) {
  viewer.askForDetails = setTriggerValue;
  viewer.tooltip.answer(data);
}
