// The dialog that saves the view as a figure for a paper, in millimetres and points. It also offers
// the files that the server makes.

import { block, button, element } from "./dom.js";
import { drawScene } from "./scene.js";
import { clamp, counted, tag } from "./svg.js";

const PIXELS_PER_MM = 96 / 25.4;
const DPI = 300;
// The chunk of a PNG file that says 300 dots per inch, and its place after the header.
// prettier-ignore
const DPI_CHUNK = Uint8Array.of(
  0, 0, 0, 9, 112, 72, 89, 115, 0, 0, 46, 35, 0, 0, 46, 35, 1, 120, 165, 63, 118,
);
const PNG_HEADER_BYTES = 33;
// What browsers allow a canvas.
const MOST_PNG = { side: 16_000, area: 120e6 };
const NUMBERS = {
  width: { label: "Width (mm)", value: 180, min: 40, max: 2000 },
  height: { label: "Height (mm)", value: 220, min: 40, max: 5000 },
  font: { label: "Font size (pt)", value: 8, min: 3, max: 36 },
};
const ROUND_SIZE = { width: 180, height: 180 };
const SWITCHES = {
  italic: { label: "Italic names", checked: true },
  white: { label: "White background", checked: true },
  selection: { label: "Show the selection and matches", checked: false },
};

// On paper nothing can be pointed at, so the legend also explains what the screen leaves unsaid.
function furtherKeys(model, decor, { items, labels }) {
  const isMarked = (node) => decor.marks.some(([marked]) => marked === node);
  const keys = decor.highlight
    .filter(([node]) => !isMarked(node) && model.contains(decor.focus, node))
    .map(([node, colour]) => [`Selected: ${model.name(node)}`, colour, "circle-open"]);
  if (items.some(({ isWedge }) => isWedge)) keys.push(["Folded clade", decor.style.grey, "wedge"]);
  if (labels.some(({ note }) => note)) keys.push(["Numbers after names: tips"]);
  return keys;
}

export class FigureDialog {
  inputs = {};
  preview = element("img", { alt: "The figure as it will be saved" });
  note = block("pd-caption");
  files = block("pd-figure-files");
  enlarge = button("Make room for every tip's name", () => this.makeRoom());

  constructor(viewer) {
    this.viewer = viewer;
    const field =
      (type) =>
      ([name, { label, ...properties }]) => {
        this.inputs[name] = element("input", {
          type,
          step: "any",
          oninput: () => this.refresh(),
          ...properties,
        });
        return element("label", {}, label, this.inputs[name]);
      };
    const controls = block(
      "pd-figure-controls",
      element("strong", {}, "Save this view as a figure"),
      ...Object.entries(NUMBERS).map(field("number")),
      ...Object.entries(SWITCHES).map(field("checkbox")),
      this.note,
      this.enlarge,
      block(
        "pd-figure-buttons",
        button("Save SVG", () => this.save(this.svg, "svg")),
        button("Save PNG", () => this.savePng()),
        button("Close", () => this.root.close()),
      ),
      this.files,
    );
    this.root = element(
      "dialog",
      { className: "pd-figure", ariaLabel: "Save this view as a figure" },
      controls,
      block("pd-preview", this.preview),
    );
  }

  // The choices are kept, except a size that was meant for another tree or layout.
  open() {
    const { tree, circular } = this.viewer.decor;
    const subject = `${tree} ${circular}`;
    if (subject !== this.subject)
      this.resize(
        circular ? ROUND_SIZE : { width: NUMBERS.width.value, height: NUMBERS.height.value },
      );
    this.subject = subject;
    this.offerFiles();
    this.root.showModal();
    this.refresh();
  }

  // Each stands in for one of the page's hidden download buttons (see ui/common/viewer.py).
  offerFiles() {
    const hidden = () => [...document.querySelectorAll(".st-key-tree-files button")];
    this.files.replaceChildren(
      ...hidden().map(({ textContent, disabled }, place) =>
        button(textContent, () => hidden()[place].click(), { disabled }),
      ),
    );
  }

  get choices() {
    const numbers = Object.entries(NUMBERS).map(([name, { value, min, max }]) => [
      name,
      clamp(this.inputs[name].valueAsNumber || value, min, max),
    ]);
    return Object.fromEntries([
      ...numbers,
      ...Object.keys(SWITCHES).map((name) => [name, this.inputs[name].checked]),
    ]);
  }

  draw({ width, height, font, italic, white, selection }) {
    const { model, decor, camera, scroller, root } = this.viewer;
    const theme = getComputedStyle(root);
    const paper = white ? "#ffffff" : theme.getPropertyValue("--st-background-color").trim();
    const size = (font * 96) / 72;
    const look = {
      ...this.viewer.look,
      width: width * PIXELS_PER_MM,
      height: height * PIXELS_PER_MM,
      scrolls: false,
      gutter: 0,
      scale: clamp(size / 13, 0.5, 2),
      family: decor.style.font,
      font: size,
      leastFont: size,
      mayCut: false,
      italic,
      plainDotsFrom: Infinity,
      ink: white ? "#000000" : theme.color,
      branch: white ? "#30353d" : theme.color,
      backing: paper,
    };
    const shown = selection ? decor : { ...decor, highlight: [], showsMatches: false };
    // A tree that scrolls is all meant, though only a part of it is in the panel.
    const rows = scroller.isOn ? camera.whole : camera.goal;
    const keys = [
      ...decor.figureKeys,
      ...furtherKeys(model, shown, drawScene(model, shown, rows, look)),
    ];
    const scene = drawScene(model, { ...shown, keys }, rows, look);
    const frame = {
      xmlns: "http://www.w3.org/2000/svg",
      width: `${width}mm`,
      height: `${height}mm`,
      viewBox: `0 0 ${look.width} ${look.height}`,
    };
    return {
      ...scene,
      svg: tag(
        "svg",
        frame,
        tag("rect", { width: "100%", height: "100%", fill: paper }) + scene.svg,
      ),
    };
  }

  refresh() {
    const { svg, namesTips, view } = this.draw(this.choices);
    URL.revokeObjectURL(this.preview.src);
    this.svg = new Blob([svg], { type: "image/svg+xml" });
    this.preview.src = URL.createObjectURL(this.svg);
    this.preview.classList.toggle("pd-tall", this.choices.height > 2 * this.choices.width);
    this.roomy = namesTips ? undefined : this.sizeForAllNames(view.count);
    this.enlarge.hidden = !this.roomy;
    const tips = `${counted(Math.round(view.count))} tips`;
    const names = namesTips
      ? `All ${tips} are named.`
      : `The names of ${tips} do not fit at this size, so clades are named.`;
    this.note.textContent = `${names} The PNG has ${this.pngSize().join(" × ")} pixels.`;
  }

  // The least size, in steps of 5%, at which every tip is named; none if that is too large.
  sizeForAllNames(rows) {
    const choices = this.choices;
    const isRound = this.viewer.decor.circular;
    const most = isRound ? NUMBERS.width.max : NUMBERS.height.max;
    const least = (rows * choices.font * 25.4) / 72 / (isRound ? Math.PI : 1);
    for (
      let side = Math.ceil(Math.max(least, NUMBERS.height.min));
      side <= most;
      side = Math.ceil(side * 1.05)
    ) {
      const size = { height: side, width: isRound ? side : choices.width };
      if (this.draw({ ...choices, ...size }).namesTips) return size;
    }
  }

  resize({ width, height }) {
    this.inputs.width.value = width;
    this.inputs.height.value = height;
  }

  makeRoom() {
    this.resize(this.roomy);
    this.refresh();
  }

  pngSize() {
    const sides = [this.choices.width, this.choices.height].map((side) => (side * DPI) / 25.4);
    const scale = Math.min(
      1,
      MOST_PNG.side / Math.max(...sides),
      Math.sqrt(MOST_PNG.area / sides[0] / sides[1]),
    );
    return sides.map((side) => Math.round(side * scale));
  }

  async savePng() {
    const [width, height] = this.pngSize();
    const canvas = element("canvas", { width, height });
    await this.preview.decode();
    canvas.getContext("2d").drawImage(this.preview, 0, 0, width, height);
    const png = await new Promise((done) => canvas.toBlob(done));
    if (png)
      this.save(
        new Blob([png.slice(0, PNG_HEADER_BYTES), DPI_CHUNK, png.slice(PNG_HEADER_BYTES)], {
          type: png.type,
        }),
        "png",
      );
    else this.note.textContent = "This browser cannot make so large a PNG. Save the SVG.";
  }

  save(content, extension) {
    const href = URL.createObjectURL(content);
    element("a", { href, download: `${this.viewer.decor.file}.${extension}` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60_000);
  }
}
