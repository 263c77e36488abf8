// What a drawn tree adds to a chart: clickable edges and labels, keys, scrolling, a pinned axis.
// layout.meta.items has a row for each drawn node, in preorder (see charts/tree.py).

const POINTS_ACROSS = 60;
const REACH_PIXELS = 13;

function treeItems(layout) {
  return layout.meta?.items?.map(([node, above, x, y, wedgeEnd, text]) =>
    ({ node, above, x, y, wedgeEnd, text }));
}

// An undrawn trace for tooltips, with points along every edge and wedge; its first points are the nodes.
function hitTrace(items, range) {
  const trace = {
    type: "scatter", mode: "none", name: "nodes", hoverinfo: "text",
    hoverlabel: { bgcolor: "#27303d", bordercolor: "#27303d", font: { color: "#fff" } },
    x: [], y: [], text: [], customdata: [],
  };
  const add = (item, x, action) => {
    trace.x.push(x);
    trace.y.push(item.y);
    trace.text.push(action === "open" ? `${item.text}<br><i>Click to open</i>` : item.text);
    trace.customdata.push({ node: item.node, action });
  };
  const along = (item, to, action) => {
    const steps = Math.round(POINTS_ACROSS * Math.abs((to - item.x) / (range[1] - range[0])));
    for (let step = 1; step < steps; step++) add(item, item.x + ((to - item.x) * step) / steps, action);
  };
  for (const item of items) add(item, item.x, "select");
  for (const item of items) {
    if (item.above >= 0) along(item, items[item.above].x, "select");
    if (item.wedgeEnd !== null) along(item, item.wedgeEnd, "open");
  }
  return trace;
}

function fitLabels(chart, figure) {
  const labels = figure.data.find((trace) => trace.name === "labels");
  const pen = document.createElement("canvas").getContext("2d");
  pen.font = `${labels.textfont.size}px ${figure.layout.template.layout.font.family}`;
  const widest = Math.max(...labels.text.map((text) => pen.measureText(plainText(text)).width));
  figure.layout.margin.r = Math.ceil(widest) + 14;
  if (chart.zoom.xaxis) {
    // A tip beyond the zoomed view keeps its label, at the right edge.
    const [left, right] = chart.zoom.xaxis;
    labels.x = labels.x.map((x) => ((x - right) * (right - left) > 0 ? right : x));
  }
  chart.plot.style.minWidth = `${figure.layout.margin.r + 200}px`;
}

// Labels arrive with their "<" and "&" escaped, and lines joined by <br>.
function plainText(text) {
  const named = { lt: "<", gt: ">", amp: "&" };
  return text.replaceAll("<br>", ". ")
    .replace(/&(?:#(\d+)|(lt|gt|amp));/g, (_, code, name) => named[name] ?? String.fromCharCode(code));
}

function scrollTo(chart, index) {
  const { frame, plot } = chart;
  const axis = plot._fullLayout.yaxis;
  const y = axis._offset + axis.d2p(chart.items[index].y);
  const hidden = y < frame.scrollTop + axis._offset || y > frame.scrollTop + frame.clientHeight - 8;
  if (!hidden) return;
  // Whole rows, so that the header does not cut a label in half.
  const row = Math.abs(axis.d2p(1) - axis.d2p(0));
  frame.scrollTop = row * Math.round((y - (frame.clientHeight + axis._offset) / 2) / row);
}

// Brings a new selection into view. One that the zoom leaves out ends the zoom.
async function followSelection(chart, chosen) {
  const places = chosen.map((index) => `${chart.data.revision} ${chart.items[index].node}`);
  const fresh = chosen.find((_, place) => !chart.followed?.includes(places[place]));
  const moved = chart.followedRevision !== chart.data.revision;
  chart.followed = places;
  chart.followedRevision = chart.data.revision;
  const opened = chart.items.findIndex((item) => item.node === chart.opened);
  chart.opened = undefined;
  if (moved && opened >= 0) return scrollTo(chart, (chart.cursor = opened));
  if (fresh === undefined) {
    if (moved) chart.frame.scrollTop = 0;
    return;
  }
  chart.cursor = fresh;
  const [bottom, top] = chart.plot._fullLayout.yaxis.range;
  const { y, node } = chart.items[fresh];
  if (node === chart.clickedNode && !moved) return;
  if (y < top || y > bottom) await resetZoom(chart);
  scrollTo(chart, fresh);
}

// Copies the axis and colour bar into a strip that stays put while the tree scrolls.
function pinHeader(chart) {
  const { plot, pinned } = chart;
  const parts = plot.querySelectorAll(".xaxislayer-above, .annotation, .colorbar");
  const svg = document.createElementNS("http://www.w3.org/2000/svg", "svg");
  svg.setAttribute("width", plot._fullLayout.width);
  svg.setAttribute("height", plot._fullLayout.margin.t);
  for (const part of parts) svg.append(part.cloneNode(true));
  pinned.replaceChildren(svg);
}

function drawCrumbs(chart) {
  const parts = (chart.data.crumbs ?? []).flatMap(([node, label], place) => [
    ...(place ? ["›"] : []),
    button(label, () => send(chart, { node, action: "focus" })),
  ]);
  chart.crumbs.replaceChildren(...parts);
}

function activate(chart, item) {
  send(chart, { node: item.node, action: item.wedgeEnd === null ? "select" : "open" });
}

// The node, edge or wedge under the pointer. Nodes win over the edges that meet at them.
function nearest(chart, { clientX, clientY }) {
  const { xaxis, yaxis } = chart.plot._fullLayout;
  const box = chart.plot.getBoundingClientRect();
  const [px, py] = [clientX - box.left - xaxis._offset, clientY - box.top - yaxis._offset];
  let best = { distance: REACH_PIXELS };
  const consider = (item, to, action, handicap) => {
    const [one, other] = [xaxis.d2p(item.x), xaxis.d2p(to)];
    const across = Math.max(Math.min(one, other) - px, px - Math.max(one, other), 0);
    const distance = Math.hypot(across, yaxis.d2p(item.y) - py) + handicap;
    if (distance < best.distance) best = { distance, point: { node: item.node, action } };
  };
  for (const item of chart.items) {
    consider(item, item.x, "select", 0);
    if (item.above >= 0) consider(item, chart.items[item.above].x, "select", 5);
    if (item.wedgeEnd !== null) consider(item, item.wedgeEnd, "open", 5);
  }
  return best.point;
}

function listenToTree(chart) {
  const { frame, plot } = chart;
  frame.tabIndex = 0;
  frame.setAttribute("role", "application");
  frame.setAttribute("aria-label",
    "Tree. Left goes to the parent, right to a child, up and down to neighbours. Enter selects.");
  frame.addEventListener("scroll", () => { if (frame.isConnected) chart.scrolled = frame.scrollTop; });
  plot.addEventListener("pointerdown", (down) => {
    if (down.button || !down.target.matches(".nsewdrag")) return;
    // Plotly covers the page while a button is down, so the release does not reach the plot.
    document.addEventListener("pointerup", (up) => {
      const point = Math.hypot(up.x - down.x, up.y - down.y) < 8 && nearest(chart, down);
      if (point && chart.data.clickable) send(chart, point);
    }, { once: true, capture: true });
  });
  plot.addEventListener("click", (event) => {
    const label = event.target.closest?.(".textpoint");
    if (label?.closest(".trace")?.__data__[0].trace.name !== "labels") return;
    const parents = new Set(chart.items.map((item) => item.above));
    activate(chart, chart.items.filter((_, index) => !parents.has(index))[label.__data__.i]);
  });
  frame.addEventListener("keydown", (event) => {
    const at = Math.min(chart.cursor ?? 0, chart.items.length - 1);
    if (event.key === "Enter" || event.key === " ") {
      activate(chart, chart.items[at]);
    } else if (event.key.startsWith("Arrow")) {
      chart.cursor = neighbour(chart.items, at, event.key);
      scrollTo(chart, chart.cursor);
      Plotly.Fx.hover(plot, [{ curveNumber: plot.data.length - 1, pointNumber: chart.cursor }]);
      chart.spoken.textContent = plainText(chart.items[chart.cursor].text);
    } else {
      return;
    }
    event.preventDefault();
  });
}

function neighbour(items, at, key) {
  if (key === "ArrowLeft") return Math.max(items[at].above, 0);
  if (key === "ArrowRight") return items[at + 1]?.above === at ? at + 1 : at;
  // The next sibling in that direction, or else the nearest ancestor's.
  const step = key === "ArrowDown" ? 1 : -1;
  for (let from = at; from > 0; from = items[from].above) {
    for (let index = from + step; index > 0 && index < items.length; index += step) {
      if (items[index].above === items[from].above) return index;
    }
  }
  return at;
}
