// The names beyond the tips: every tip's once they are legible, and until then the main clades'.

import { eachChildIn } from "./fold.js";
import { Circle, Rectangle } from "./projection.js";
import { clamp, counted, ems, line, overlap, text } from "./svg.js";

// The pixels from the rim to a label, and a row's least height in font sizes.
const INDENT = 11;
const LEADING = 0.92;

const widthOf = (label, look) => label.size * ems(label.words + label.note, look.family);

// Chooses the labels, each { node, row, words, note, size }, and the rim that leaves them room.
// Tips' names get room as if all the `measured` rows were in view.
export function chooseLabels(model, root, rows, measured, box, look) {
  const cladesOf = look.circular ? aroundCircle : inColumn;
  return allTips(model, rows, measured, box, look) ?? cladesOf(model, root, rows, box, look);
}

// Every tip's name in the largest font that fits, if any does.
function allTips(model, rows, measured, box, look) {
  const Layout = look.circular ? Circle : Rectangle;
  const full = (look.circular ? Math.min(box.width, box.height) / 2 : box.width) - INDENT;
  const largest = new Layout(box, rows, { rim: full });
  for (let size = look.font; size >= look.leastFont; size -= 0.25) {
    if (largest.pitch < size * LEADING) continue;
    const edge = (label) => largest.edge(label.row) - INDENT - (look.circular ? size / 2 : 0);
    const rim = Math.max(
      0.45 * full,
      Math.min(
        full,
        ...tipLabels(model, measured, size).map((label) => edge(label) - widthOf(label, look)),
      ),
    );
    if (new Layout(box, rows, { rim }).pitch < size * LEADING) continue;
    return {
      rim,
      areTips: true,
      labels: tipLabels(model, rows, size).map((label) => squeezed(label, edge(label) - rim, look)),
    };
  }
}

function inColumn(model, root, rows, box, look) {
  const spacing = (1.15 * look.font * (rows.bottom - rows.top)) / box.height;
  const most = Math.max(0.3 * box.width, Math.min(11 * look.font, 0.42 * box.width));
  const labels = [];
  for (const clade of mainClades(model, root, rows, spacing, look)) {
    const row = clamp(clade.row, rows.top + spacing / 3, rows.bottom - spacing / 3);
    const withSize = {
      ...clade,
      row,
      note: model.isTip(clade.node) ? "" : `\u2002${counted(model.size[clade.node])}`,
    };
    const label = widthOf(withSize, look) <= most ? withSize : { ...clade, row };
    const isClear = labels.every((other) => Math.abs(other.row - row) >= spacing);
    if (isClear && 0.75 * widthOf(label, look) < most) labels.push(squeezed(label, most, look));
  }
  return {
    rim: box.width - INDENT - Math.max(0, ...labels.map((label) => widthOf(label, look))),
    labels,
  };
}

// Clades' names are set level around the circle, which leaves it nearly the whole height.
function aroundCircle(model, root, rows, box, look) {
  const rim = Math.min(
    box.height / 2 - INDENT - look.font,
    Math.max(box.width / 2 - 10 * look.font, 0.28 * box.width),
  );
  const view = new Circle(box, rows, { rim: Math.max(rim, 5) });
  const labels = [];
  for (const clade of mainClades(model, root, rows, (1.3 * look.font) / view.pitch, look)) {
    const [x, y] = view.point(rim + INDENT, clade.row);
    const isRight = x >= view.centre[0];
    const room = isRight ? box.x + box.width - x : x - box.x;
    if (0.75 * widthOf(clade, look) > room) continue;
    const label = squeezed(clade, room, look);
    const [width, height] = [widthOf(label, look), 1.1 * label.size];
    const lift = (1 + Math.cos(view.angle(clade.row))) / 2;
    label.box = { x: isRight ? x : x - width, y: y - lift * height, width, height };
    label.isRight = isRight;
    if (!labels.some((other) => overlap(other.box, label.box))) labels.push(label);
  }
  return { rim: view.rim, labels };
}

function tipLabels(model, { top, bottom }, size) {
  const labels = [];
  for (let row = Math.ceil(top - 0.2); row + 0.8 <= bottom; row++) {
    const node = model.tipAt[row];
    labels.push({ node, row: row + 0.5, words: model.name(node), note: "", size });
  }
  return labels;
}

// Cuts the rows into clades of a few `spacing`s, keeping a taxon whole if it is not too tall.
// Gives a label for each, the named and the larger ones first.
function mainClades(model, root, rows, spacing, look) {
  const { size, first, named, taxon, taxonBelow } = model;
  const tallestTaxon = Math.max((rows.bottom - rows.top) / 7, 3 * spacing);
  const clades = [];
  const stack = [];
  const push = (child) => size[child] >= spacing / 3.5 && stack.push(child);
  eachChildIn(model, root, rows, push);
  while (stack.length) {
    const node = stack.pop();
    const hidesTaxon = taxonBelow[node] >= Math.max(spacing / 2, size[node] / 3);
    const isWhole =
      model.isTip(node) ||
      (taxon[node] ? size[node] <= tallestTaxon : size[node] <= 2.6 * spacing && !hidesTaxon);
    const waiting = stack.length;
    if (!isWhole) eachChildIn(model, node, rows, push);
    // A polytomy of small branches has nothing else to be called by.
    if (stack.length === waiting) clades.push(node);
  }
  const weight = (node) => size[node] * (named[node] ? 3 : 1);
  return clades
    .sort((one, other) => weight(other) - weight(one))
    .flatMap((node) => {
      const [top, bottom] = [
        Math.max(first[node], rows.top),
        Math.min(first[node] + size[node], rows.bottom),
      ];
      // Of several ranks, as in "Halobacteria; Halobacteriales", the highest will do.
      const words = model.name(node).split("; ")[0];
      return bottom - top < spacing / 4
        ? []
        : { node, row: (top + bottom) / 2, words, note: "", size: look.font };
    });
}

// A label wider than its `room` is set smaller. On screen it is cut once it would be illegible,
// and its tooltip has the rest.
function squeezed(label, room, look) {
  const size = (label.size * room) / widthOf(label, look);
  // The widest label has just its own width, up to rounding.
  if (!(size < 0.999 * label.size)) return label;
  if (size >= look.leastFont || !look.mayCut) return { ...label, size };
  // Letters differ in width, so the cut is found by measuring.
  const letters = [...label.words].slice(0, Math.ceil(room));
  const cut = (count) => ({
    ...label,
    words: `${letters.slice(0, count).join("")}…`,
    size: look.leastFont,
  });
  let [fits, tooLong] = [1, letters.length];
  while (tooLong - fits > 1) {
    const count = (fits + tooLong) >> 1;
    if (widthOf(cut(count), look) <= room) fits = count;
    else tooLong = count;
  }
  return cut(fits);
}

export function drawLabels(model, view, { labels, areTips }, look) {
  let [brackets, leaders, written] = ["", "", ""];
  for (const { node, row, words, note, size, box, isRight } of labels) {
    const end = view.depth(model.reach[node]);
    if (model.isTip(node)) {
      if (end < view.rim - 8) leaders += view.along(end + 4, view.rim + INDENT - 5, row);
      // Among unnamed neighbours, a tick shows which tip is meant.
      if (!areTips) brackets += view.along(view.rim + 4, view.rim + 8, row);
    } else {
      const { top, bottom } = model.rowsOf(node);
      const gap = Math.min(1 / view.pitch, (bottom - top) / 4);
      brackets += view.across(view.rim + 5, top + gap, bottom - gap);
    }
    const indent = view.rim + (areTips ? INDENT - 3 : INDENT);
    const style = look.italic && model.isItalic(node) ? "italic" : undefined;
    const [start, setting] = box
      ? [
          [box.x + (isRight ? 0 : box.width), box.y + box.height / 2],
          { "text-anchor": isRight ? "start" : "end" },
        ]
      : [view.point(indent, row), view.outwards(row)];
    written += text(start, words, size, { ...setting, "font-style": style });
    if (note) {
      written += text(view.point(indent + size * ems(words, look.family), row), note, size * 0.88, {
        opacity: 0.55,
      });
    }
  }
  const dotted = { "stroke-dasharray": "1 3", opacity: 0.55 };
  return (
    line(leaders, look.grey, 1, dotted) + line(brackets, look.grey, 2, { opacity: 0.8 }) + written
  );
}
