// Draws what is laid over the tree: highlights, matches, marks, clades' names and support values.
// Each is drawn at its node's own place, so it shows even where the node is inside a wedge.

import { amount, clamp, disc, ems, line, overlap, pair, shape, tag, text } from "./svg.js";

const CORNERS = {
  diamond: [
    [0, -1.3],
    [1.3, 0],
    [0, 1.3],
    [-1.3, 0],
  ],
  square: [
    [-0.9, -0.9],
    [0.9, -0.9],
    [0.9, 0.9],
    [-0.9, 0.9],
  ],
  wedge: [
    [-1.3, 0],
    [1.3, -1],
    [1.3, 1],
  ],
  "triangle-up": [
    [0, -1.2],
    [1.2, 0.9],
    [-1.2, 0.9],
  ],
};

// A mark, or its likeness in the legend. See Key in charts/tree/keys.py for the kinds.
export function symbol(kind, [x, y], radius, colour, paper) {
  const corners = (points) =>
    `M${points.map(([across, down]) => pair([x + radius * across, y + radius * down])).join("L")}`;
  if (kind === "x")
    return line(
      corners([
        [-1, -1],
        [1, 1],
      ]) +
        corners([
          [-1, 1],
          [1, -1],
        ]),
      colour,
      radius * 0.6,
    );
  if (kind === "bar" || kind === "band") {
    const d = corners([
      [-1.3, 0],
      [1.3, 0],
    ]);
    return line(d, colour, radius * (kind === "bar" ? 1.3 : 2.6), { opacity: 0.5 });
  }
  if (kind === "circle-open") return line(disc([x, y], radius), colour, 1.5);
  const d = CORNERS[kind] ? `${corners(CORNERS[kind])}Z` : disc([x, y], radius);
  return shape(d, colour, 1, { style: `stroke:${paper}`, "stroke-width": 0.8 });
}

// The user's coloured clades, the outer ones first.
export function drawClades(model, view, { clades }) {
  const tints = clades.map(([node, colour]) => tint(model, view, node, colour, 0.22));
  return tag("g", { class: "pd-clades" }, tints.join(""));
}

// A tint that points a clade out. One over every row would tell nothing.
export function drawBand(model, view, node, colour, opacity) {
  const { top, bottom } = model.rowsOf(node);
  const isAll = top <= view.rows.top && bottom >= view.rows.bottom;
  return isAll ? "" : tint(model, view, node, colour, opacity);
}

// Covers a clade's rows, and is at least a few pixels tall.
function tint(model, view, node, colour, opacity) {
  const { top, bottom } = model.rowsOf(node);
  if (bottom <= view.rows.top || top >= view.rows.bottom) return "";
  const more = Math.max(0, 3 / view.pitch - (bottom - top)) / 2;
  const end = view.centre ? view.rim + 7 : view.edge();
  const d = view.band(Math.max(view.depth(model.x[node]), 0), end, {
    top: top - more,
    bottom: bottom + more,
  });
  return shape(d, colour, more ? 3 * opacity : opacity);
}

export function drawRing(model, view, node, colour, look) {
  const { x, row, parent } = model;
  if (!view.shows(x[node], row[node])) return "";
  const branch = node
    ? view.along(view.depth(x[parent[node]]), view.depth(x[node]), row[node])
    : "";
  const ring = disc(view.at(x[node], row[node]), look.scale * (model.isTip(node) ? 4.5 : 7));
  return line(branch, colour, 3 * look.scale) + line(ring, colour, 2.5 * look.scale);
}

export function drawMatches(model, view, root, look) {
  // A few matches must catch the eye, and many must not hide the tree.
  const radius = look.scale * (model.matches.length <= 30 ? 4 : clamp(view.pitch * 0.4, 2.4, 4));
  const taken = new Set();
  let d = "";
  for (const node of model.matches) {
    if (!view.shows(model.x[node], model.row[node]) || !model.contains(root, node)) continue;
    const point = view.at(model.x[node], model.row[node]);
    const cell = Math.round(point[0] / radius) * 65_536 + Math.round(point[1] / radius);
    if (!taken.has(cell)) d += disc(point, radius);
    taken.add(cell);
  }
  return shape(d, look.found, 1, { class: "pd-matches" });
}

// Writes words beside nodes, leaving out any that would cover earlier ones.
class Writer {
  boxes = [];
  written = "";

  constructor(view, look) {
    Object.assign(this, { view, look });
  }

  keepClear([x, y], radius) {
    this.boxes.push({ x: x - radius, y: y - radius, width: 2 * radius, height: 2 * radius });
  }

  // Tries the `corners` in turn, each [−1 or 1 for left or right, −1 to 1 for above to below].
  write([x, y], words, size, corners, { gap = 3, ...style } = {}) {
    const { view, look } = this;
    const [width, height] = [
      size * ems(words, look.family) * (style["font-weight"] ? 1.09 : 1) + 4,
      size + 1,
    ];
    // Words keep off the labels, which start beyond the rim.
    const isInside = (box) =>
      [box.x, box.x + width].every(
        (side) =>
          side >= view.box.x - 4 && view.locate([side, box.y + height / 2]).depth <= view.rim + 4,
      );
    for (const [across, down] of corners) {
      const box = {
        x: across < 0 ? x - gap - width : x + gap,
        y: y - height / 2 + down * (height / 2 + gap / 2),
        width,
        height,
      };
      if (
        !isInside(box) ||
        box.y < view.box.y - 8 ||
        this.boxes.some((other) => overlap(box, other))
      )
        continue;
      this.boxes.push(box);
      this.written += tag("rect", { ...box, rx: 3, style: `fill:${look.backing}`, opacity: 0.8 });
      this.written += text([box.x + 2, box.y + height / 2], words, size, style);
      return;
    }
  }
}

const ANY_CORNER = [
  [-1, -1],
  [1, -1],
  [-1, 1],
  [1, 1],
];

// `labelled` has the nodes that are named beyond the tips already.
export function drawNotes(model, view, root, items, labelled, decor, look) {
  const { x, row, size, parent, named, support } = model;
  const writer = new Writer(view, look);
  const place = (node) => view.at(x[node], row[node]);
  const isShown = (node) => view.shows(x[node], row[node]) && model.contains(root, node);
  const slant = (node) => ({
    "font-style": look.italic && model.isItalic(node) ? "italic" : undefined,
  });

  const marks = decor.marks.filter(([node]) => isShown(node));
  const highlights = decor.highlight.filter(([node]) => isShown(node));
  const radius = look.scale * (marks.length > 40 && view.pitch < 4 ? 3.2 : 5);
  const symbols = marks.map(([node, colour, , kind]) =>
    symbol(kind, place(node), radius, colour, look.backing),
  );
  for (const [node] of [...highlights, ...marks]) writer.keepClear(place(node), radius);
  const bold = (fill) => ({ fill, "font-weight": "bold", gap: 8 * look.scale });
  for (const [node, colour, words] of marks) {
    if (words) writer.write(place(node), words, look.font, ANY_CORNER, bold(colour));
  }
  for (const [node, colour] of highlights.filter(([each]) => !labelled.has(each))) {
    writer.write(place(node), model.name(node), look.font, ANY_CORNER, {
      ...bold(colour),
      ...slant(node),
    });
    labelled.add(node);
  }

  for (const [node] of decor.clades.filter(([each]) => isShown(each) && !labelled.has(each))) {
    writer.write(place(node), model.name(node), look.font, ANY_CORNER, {
      ...bold(),
      ...slant(node),
    });
    labelled.add(node);
  }

  const splits = items
    .map(({ node }) => node)
    .filter((node) => !model.isTip(node) && isShown(node));
  splits.sort((one, other) => size[other] - size[one]);
  const branch = (node) =>
    node === root ? 0 : view.depth(x[node]) - Math.max(view.depth(x[parent[node]]), 0);
  const small = look.font * 0.88;
  for (const node of splits) {
    if (!named[node] || labelled.has(node) || size[node] * view.pitch < 1.5 * small) continue;
    const fits = !view.centre && small * ems(model.name(node), look.family) < branch(node) - 6;
    if (fits || size[node] >= view.count / (view.centre ? 3.5 : 9)) {
      writer.write(place(node), model.name(node), small, ANY_CORNER, {
        opacity: 0.85,
        ...slant(node),
      });
    }
  }
  for (const node of decor.support ? splits : []) {
    const room = size[node] * view.pitch * (view.centre ? view.depth(x[node]) / view.rim : 1);
    const hasRoom =
      view.pitch >= 0.7 * small
        ? room >= 1.2 * small
        : room >= 2 * small && branch(node) > 1.5 * small;
    if (Number.isNaN(support[node]) || !hasRoom) continue;
    writer.write(
      place(node),
      amount(support[node], 3),
      small * 0.9,
      [
        [-1, 1],
        [-1, -1],
        [1, 0],
      ],
      { opacity: 0.75, class: "pd-support" },
    );
  }
  return symbols.reverse().join("") + writer.written;
}
