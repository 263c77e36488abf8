// Draws the tree itself: bars, branches, wedges and the dots on splits.

import { Paths, clamp, disc, line, pair, shape } from "./svg.js";

// The pixels that a category keeps in a wedge, however rare it is there.
const LEAST_SLICE = 1.6;

// The shades of a wedge, each with its count. See Colouring.wedges.
export function slices(model, vertex, colouring) {
  if (!colouring || colouring.wedges === "own") return [{ shade: model.shade[vertex], count: 1 }];
  const all = model.tally(vertex);
  const known = all.filter(({ shade }) => shade);
  if (colouring.categories.length || !known.length) return all;
  return { highest: known.slice(-1), lowest: known.slice(0, 1), slices: known }[colouring.wedges];
}

export function drawBranches(model, view, items, decor, look) {
  const { x, row, size, parent, shade, edgeShade } = model;
  const palette = decor.colouring?.palette ?? [look.grey];
  const [lines, wedges, dots] = [new Paths(), new Paths(), new Paths()];
  const radius = look.scale * clamp(view.pitch * 0.3, 2, 3.5);
  let bars = "";
  for (const { node, isWedge, from } of items) {
    const depth = view.depth(x[node]);
    const isShown = view.shows(x[node], row[node]);
    if (isShown) {
      lines.add(
        edgeShade[node],
        view.along(
          from < 0 ? depth - view.margin / 2 : view.depth(x[parent[node]]),
          depth,
          row[node],
        ),
      );
    }
    if (from >= 0 && from !== parent[node]) {
      const above = parent[node];
      lines.add(
        shade[above],
        `M${pair(view.at(x[from], row[from]))}L${pair(view.at(x[above], row[above]))}`,
      );
    }
    if (isWedge) {
      addWedge(wedges, model, view, node, decor.colouring);
    } else if (!model.isTip(node) && depth >= 0) {
      const children = model.childrenOf(node);
      const [top, bottom] = [row[children[0]], row[children.at(-1)]];
      if (bottom > view.rows.top && top < view.rows.bottom)
        lines.add(shade[node], view.across(depth, top, bottom));
    }
    const hasDot = model.isTip(node)
      ? shade[node] && view.pitch >= 4
      : view.pitch >= (shade[node] ? 4 : look.plainDotsFrom);
    if (isShown && hasDot)
      dots.add(shade[node], disc(view.at(x[node], row[node]), shade[node] ? radius : 0.8 * radius));
    if (
      view.hasRow(row[node]) &&
      size[node] * view.pitch >= 3 &&
      Number.isFinite(model.barFrom?.[node] + model.barTo?.[node])
    ) {
      bars += view.along(
        view.depth(model.barFrom[node]),
        Math.min(view.depth(model.barTo[node]), view.rim),
        row[node],
      );
    }
  }
  const width = look.scale * clamp(view.pitch * 0.22, 0.9, 1.4);
  const bold = view.pitch < 4 ? 1.35 : 1.7;
  const opacity = (each) => (each ? 0.85 : 0.5);
  return [
    line(bars, look.bar, look.scale * clamp(view.pitch * 0.6, 2.5, 7), {
      opacity: 0.5,
      class: "pd-bars",
    }),
    wedges.write((d, each) =>
      shape(d, palette[each], opacity(each), {
        stroke: palette[each],
        "stroke-width": 0.5,
        class: "pd-wedges",
      }),
    ),
    lines.write((d, each) =>
      line(d, each || decor.colouring ? palette[each] : look.branch, each ? bold * width : width, {
        "stroke-linecap": "round",
      }),
    ),
    dots.write((d, each) => shape(d, each || decor.colouring ? palette[each] : look.branch, 1)),
  ].join("");
}

function addWedge(wedges, model, view, node, colouring) {
  const parts = slices(model, node, colouring);
  const tall = model.size[node];
  const total = parts.reduce((sum, { count }) => sum + count, 0);
  const least = colouring?.categories.length ? LEAST_SLICE / view.pitch : 0;
  const heights = parts.map(({ shade, count }) =>
    Math.max((tall * count) / total, shade ? least : 0),
  );
  // A wedge shrinks its slices to fit, unless it is thinner than one of them.
  const scale = Math.max(tall, least) / heights.reduce((sum, height) => sum + height);
  const [apex, base] = [
    pair(view.at(model.x[node], model.row[node])),
    Math.max(view.depth(model.reach[node]), 0),
  ];
  let top = model.first[node];
  parts.forEach(({ shade }, place) => {
    const bottom = top + scale * heights[place];
    wedges.add(shade, `${view.across(base, top, bottom)}L${apex}Z`);
    top = bottom;
  });
}
