// Draws a Plotly figure, keeps its zoom when it changes, reports clicks, and saves it.

// Plotly takes any two quick presses for a double click and drops the second, however far apart.
const CONFIG = {
  displayModeBar: false, showSendToCloud: false, showTips: false, doubleClick: false, doubleClickDelay: 1,
};
const MOST_PNG_PIXELS = 16000;
const NARROW_PIXELS = 440;
// The size of the page's text in config.toml; page.css enlarges it on a large screen.
const USUAL_REM = 15;
// Charts outlive their mounts, so the zoom survives when Streamlit rebuilds the page.
window.phyloDash ??= { charts: new Map() };
const shared = window.phyloDash;

function loadPlotly(path) {
  shared.loading ??= new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: path, onload: resolve });
    script.onerror = () => {
      shared.loading = undefined;
      reject(new Error("The chart library did not load. Please reload the page."));
    };
    document.head.append(script);
  });
  return shared.loading;
}

function element(className, ...children) {
  const made = Object.assign(document.createElement("div"), { className });
  made.append(...children);
  return made;
}

function button(textContent, onclick) {
  return Object.assign(document.createElement("button"), { type: "button", textContent, onclick });
}

function themeOf(chart) {
  const style = getComputedStyle(chart.root);
  const read = (name) => style.getPropertyValue(name).trim();
  return { text: read("--st-text-color"), background: read("--st-background-color") };
}

function save(chart, format) {
  const { width, height } = chart.plot._fullLayout;
  const layout = { ...chart.plot.layout, paper_bgcolor: themeOf(chart).background };
  const scale = format === "png" ? Math.min(2, MOST_PNG_PIXELS / height) : 1;
  Plotly.downloadImage({ data: chart.plot.data, layout },
    { format, width, height, scale, filename: chart.data.file });
}

function saveMenu(chart) {
  const menu = document.createElement("details");
  const formats = ["svg", "png"].map((format) => button(format.toUpperCase(), () => save(chart, format)));
  const summary = Object.assign(document.createElement("summary"), { textContent: "Save chart" });
  menu.append(summary, element("pd-formats", ...formats));
  return menu;
}

function resetZoom(chart) {
  chart.zoom = {};
  return draw(chart);
}

function create(name) {
  const chart = { zoom: {}, queue: Promise.resolve(), waiting: 0 };
  chart.plot = element("pd-plot");
  chart.problem = element("pd-problem");
  chart.reset = Object.assign(button("Reset zoom", () => resetZoom(chart)), { hidden: true });
  const tools = element("pd-tools", chart.reset, saveMenu(chart));
  chart.root = element("pd-mount", chart.problem, element("pd-chart", tools, chart.plot));
  chart.root.dataset.chart = name;
  new ResizeObserver(() => schedule(chart)).observe(chart.root);
  return chart;
}

function listen(chart) {
  const { plot } = chart;
  plot.on("plotly_click", ({ points: [point] }) => {
    if (!chart.data.clickable) return;
    const { x, y, customdata, curveNumber: curve, pointNumber } = point;
    chart.trigger("click", { x, y, customdata, curve, point: pointNumber, tree: chart.data.tree });
  });
  const cursor = (shape) => () => {
    if (chart.data.clickable) plot.querySelector(".nsewdrag").style.cursor = shape;
  };
  plot.on("plotly_hover", cursor("pointer"));
  plot.on("plotly_unhover", cursor(""));
  plot.addEventListener("pointerdown", ({ x, y, timeStamp }) => {
    const last = chart.press;
    chart.press = { x, y, timeStamp };
    const twice = last && timeStamp - last.timeStamp < 350 && Math.hypot(x - last.x, y - last.y) < 4;
    if (twice && !chart.reset.hidden) resetZoom(chart);
  });
  plot.on("plotly_relayout", (change) => {
    for (const key of Object.keys(change)) {
      const axis = key.match(/^([xy]axis\d*)\.range/)?.[1];
      if (axis) chart.zoom[axis] = [...plot._fullLayout[axis].range];
    }
    chart.reset.hidden = !Object.keys(chart.zoom).length;
  });
}

// A figure may bring changes to its layout for a phone, as `layout.meta.narrow`.
function narrowed(layout) {
  for (const [name, value] of Object.entries(layout.meta?.narrow ?? {})) {
    layout[name] = value.constructor === Object ? { ...layout[name], ...value } : value;
  }
}

// Multiplies the sizes of all text, and of the room that a figure leaves for it.
function enlarge(part, scale, name = "") {
  const lengths = name === "margin" ? [..."lrtb"] : name.endsWith("font") ? ["size"]
    : name === "layout" ? ["height"] : ["xshift", "yshift"];
  for (const [key, value] of Object.entries(part)) {
    if (typeof value === "number" && lengths.includes(key)) part[key] *= scale;
    else if (value?.constructor === Object || value?.[0]?.constructor === Object) enlarge(value, scale, key);
  }
}

function textScale() {
  return parseFloat(getComputedStyle(document.documentElement).fontSize) / USUAL_REM;
}

async function draw(chart) {
  const figure = JSON.parse(chart.data.figure);
  const { layout } = figure;
  const theme = themeOf(chart);
  if (chart.plot.clientWidth < NARROW_PIXELS) narrowed(layout);
  if (textScale() > 1) enlarge(figure, textScale());
  layout.font = { color: theme.text, ...layout.font };
  for (const [axis, range] of Object.entries(chart.zoom)) {
    layout[axis] = { ...layout[axis], range: [...range], autorange: false };
  }
  chart.reset.hidden = !Object.keys(chart.zoom).length;
  chart.plot.style.height = `${layout.height ?? 400}px`;
  layout.width = chart.plot.clientWidth;
  const first = !chart.plot.on;
  await Plotly.react(chart.plot, figure.data, layout, CONFIG);
  if (first) listen(chart);
}

// Draws again if the figure, the width or the theme is not what was last drawn.
async function update(chart) {
  await loadPlotly(chart.data.script);
  if (!chart.plot.clientWidth) return;
  const { figure, revision } = chart.data;
  const state = () => [figure, revision, chart.plot.clientWidth, themeOf(chart).text, textScale()];
  if (chart.drawn && state().every((part, index) => part === chart.drawn[index])) return;
  if (chart.drawn?.[1] !== revision) chart.zoom = {};
  await draw(chart);
  chart.drawn = state();
}

function schedule(chart) {
  chart.waiting += 1;
  chart.root.ariaBusy = "true";
  chart.queue = chart.queue
    .then(() => update(chart))
    .catch((problem) => chart.problem.replaceChildren(element("pd-error", problem.message)))
    .then(() => { chart.root.ariaBusy = String(--chart.waiting > 0); });
}

// Streamlit does not call a component when the theme changes, but it does restyle the app.
shared.themeWatcher ??= new MutationObserver(() => shared.charts.forEach(schedule));
shared.themeWatcher.observe(document.querySelector(".stApp"), { attributeFilter: ["class"] });

export default function ({ parentElement, data, setTriggerValue }) {
  const id = `${location.pathname} ${data.name}`;
  if (!shared.charts.has(id)) shared.charts.set(id, create(data.name));
  const chart = Object.assign(shared.charts.get(id), { data, trigger: setTriggerValue });
  if (chart.root.parentNode !== parentElement) {
    parentElement.querySelector(".pd-mount")?.remove();
    parentElement.append(chart.root);
  }
  chart.root.classList.toggle("pd-main", data.main);
  schedule(chart);
}
