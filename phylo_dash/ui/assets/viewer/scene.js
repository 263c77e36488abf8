// Puts one picture of the tree together, as SVG. The screen and a saved figure both come from here.
//
// `decor` is what the page sent (see ui/common/tree_panel.py), `rows` the { top, bottom } in view,
// and `look` the size, layout, font and colours (see viewer.js).

import { drawBranches, slices } from "./branches.js";
import { extent, fold } from "./fold.js";
import { chooseLabels, drawLabels } from "./labels.js";
import { axisHeight, drawAxis, drawLegend } from "./legend.js";
import { drawBand, drawClades, drawMatches, drawNotes, drawRing } from "./notes.js";
import { Circle, Rectangle } from "./projection.js";
import { tag } from "./svg.js";

const PADDING = 9;
// A tree of up to this many tips keeps its axis and rim while it scrolls. In a larger one they
// follow the rows in view, or small clades would be squeezed flat.
const MOST_TIPS_STEADY = 500;

function foldFor(model, decor, view) {
  const standsOut = (node, isWedge) =>
    isWedge ? slices(model, node, decor.colouring).at(-1).shade : model.shade[node];
  return fold(model, decor.focus, view.rows, view.pitch, standsOut);
}

// `ease` may hold back the { left, right, rim } that the view calls for, to move there smoothly.
export function drawScene(model, decor, rows, look, ease = (wanted) => wanted) {
  const root = decor.focus;
  const Layout = look.circular ? Circle : Rectangle;
  const box = { x: PADDING, y: PADDING, width: look.width - 2 * PADDING };
  const legend = drawLegend(model, box, decor, look);
  box.y += legend.height;
  box.x += look.gutter;
  box.width -= look.gutter;
  box.height = Math.max(look.height - PADDING - box.y - axisHeight(decor, look), 20);

  const isSteady = look.scrolls && model.size[root] <= MOST_TIPS_STEADY;
  const measured = isSteady ? model.rowsOf(root) : rows;
  const chosen = chooseLabels(model, root, rows, measured, box, look);
  const items = foldFor(model, decor, new Layout(box, rows, chosen));
  const spanned = isSteady ? fold(model, root, measured, Infinity, () => 0) : items;
  const view = new Layout(
    box,
    rows,
    ease({ ...extent(model, root, measured, spanned), rim: chosen.rim }),
  );
  const axis = decor.axis ? drawAxis(view, decor.axis, look) : { under: "", over: "" };
  const highlights = decor.highlight.filter(([node]) => model.contains(root, node));
  const labelled = new Set(chosen.labels.map(({ node }) => node));
  const content = [
    axis.under,
    drawClades(model, view, decor),
    ...highlights
      .filter(([node]) => !decor.clades.some(([coloured]) => coloured === node))
      .map(([node, colour]) => drawBand(model, view, node, colour, 0.1)),
    drawBranches(model, view, items, decor, look),
    decor.showsMatches ? drawMatches(model, view, root, look) : "",
    ...highlights.map(([node, colour]) =>
      tag("g", { class: "pd-ring" }, drawRing(model, view, node, colour, look)),
    ),
    drawNotes(model, view, root, items, labelled, decor, look),
    drawLabels(model, view, chosen, look),
    axis.over,
    legend.svg,
  ];
  const svg = tag("g", { fill: look.ink, "font-family": look.family }, content.join(""));
  return { svg, view, items, labels: chosen.labels, namesTips: chosen.areTips };
}

// The whole tree in miniature, with no words.
export function drawOverview(model, decor, look) {
  const rows = model.rowsOf(decor.focus);
  const box = { x: 4, y: 4, width: look.width - 8, height: look.height - 8 };
  const Layout = look.circular ? Circle : Rectangle;
  const rim = look.circular ? box.width / 2 : box.width;
  const items = foldFor(model, decor, new Layout(box, rows, { rim }));
  const view = new Layout(box, rows, { ...extent(model, decor.focus, rows, items), rim });
  const highlights = decor.highlight.filter(([node]) => model.contains(decor.focus, node));
  const svg = [
    drawClades(model, view, decor),
    drawBranches(model, view, items, decor, look),
    drawMatches(model, view, decor.focus, look),
    ...highlights.map(([node, colour]) => drawRing(model, view, node, colour, look)),
  ];
  return { svg: svg.join(""), view };
}
