// Draws what explains the tree: the legend above it, and its axis.

import { symbol } from "./notes.js";
import { amount, counted, ems, line, tag, text, ticks } from "./svg.js";

// An entry has a width and a height, and draws itself from its top left corner.
function words(sentence, size, most, look, sign = null) {
  const indent = sign ? 1.4 * size : 0;
  const wide = (part) => size * ems(part, look.family);
  const lines = [];
  for (const word of sentence.split(" ")) {
    if (lines.length && indent + wide(`${lines.at(-1)} ${word}`) <= most)
      lines.push(`${lines.pop()} ${word}`);
    else lines.push(word);
  }
  const widest = Math.max(...lines.map(wide));
  const scale = Math.min(1, (most - indent) / widest);
  return {
    width: indent + scale * widest,
    height: 1.35 * size * lines.length,
    draw: (x, y) =>
      (sign?.([x + size / 2, y + 0.65 * size]) ?? "") +
      lines
        .map((each, place) =>
          text([x + indent, y + size * (0.65 + 1.35 * place)], each, scale * size),
        )
        .join(""),
  };
}

function colourBar({ palette, limits }, size, most, look) {
  const [low, high] = limits.map((limit) =>
    amount(limit, limit >= 1000 ? Math.ceil(Math.log10(limit + 1)) : 3),
  );
  const [before, after] = [low, high].map((end) => size * (ems(end, look.family) + 0.4));
  const length = Math.min(11 * size, most - before - after);
  const step = length / (palette.length - 1);
  return {
    width: before + length + after,
    height: 1.35 * size,
    draw: (x, y) =>
      text([x, y + 0.65 * size], low, size) +
      palette
        .slice(1)
        .map((fill, place) =>
          tag("rect", {
            x: x + before + step * place,
            y: y + 0.3 * size,
            width: step + 0.5,
            height: 0.7 * size,
            fill,
          }),
        )
        .join("") +
      text([x + before + length + 0.4 * size, y + 0.65 * size], high, size),
  };
}

// Lays the entries out in lines of at most `box.width`, and gives their SVG and their height.
export function drawLegend(model, box, decor, look) {
  const size = look.font * 0.95;
  const entry = ([sentence, colour, kind]) =>
    words(
      sentence,
      size,
      box.width,
      look,
      kind ? (at) => symbol(kind, at, 0.38 * size, colour, "none") : null,
    );
  const { colouring } = decor;
  const entries = [];
  if (colouring?.title) entries.push(entry([colouring.title]));
  if (colouring && !colouring.categories.length)
    entries.push(colourBar(colouring, size, box.width, look));
  entries.push(...decor.keys.map(entry));
  const found = decor.showsMatches ? model.matches.length : 0;
  if (found)
    entries.push(
      entry([found > 1 ? `${counted(found)} matches` : "1 match", look.found, "circle"]),
    );

  let [x, y, height, svg] = [0, 0, 0, ""];
  for (const each of entries) {
    if (x + each.width > box.width + 0.5) [x, y] = [0, height];
    svg += each.draw(box.x + x, box.y + y);
    x += each.width + 1.1 * size;
    height = Math.max(height, y + each.height);
  }
  return { svg, height: height && height + 0.6 * size };
}

export function axisHeight(decor, look) {
  if (!decor.axis) return 0;
  return look.font * (look.circular ? 1.4 : 2.8);
}

// The grid, which goes under the tree, and the numbers and title, which go over it.
export function drawAxis(view, { title, ages }, look) {
  const { box, rows, rim } = view;
  const size = look.font * 0.92;
  const sign = ages ? -1 : 1;
  const values = ticks(view.left, view.right, rim / (size * (look.circular ? 2.6 : 4.5)));
  const foot = box.y + box.height;
  let [grid, numbers] = ["", ""];
  for (const value of values) {
    const [depth, written] = [view.depth(value), amount(sign * value)];
    const half = (size * ems(written, look.family)) / 2;
    grid += view.across(depth, rows.top, rows.bottom);
    const at = look.circular
      ? [view.centre[0], view.centre[1] - depth]
      : [Math.max(box.x + depth, half + 1), foot + size];
    if (!look.circular || depth > 2.5 * half)
      numbers += text(at, written, look.circular ? 0.9 * size : size, {
        "text-anchor": "middle",
        opacity: 0.75,
      });
  }
  const name = look.circular ? `Rings: ${title}` : title;
  const width = size * ems(name, look.family);
  const start = look.circular
    ? [box.x, foot + size]
    : [box.x + Math.max(0, (rim - width) / 2), foot + 2.3 * size];
  const caption = text(start, name, size * Math.min(1, box.width / width));
  return { under: line(grid, look.grey, 1, { opacity: 0.2 }), over: numbers + caption };
}
