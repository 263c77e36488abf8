// Draws each chart at the width of a column, which is the same on screen and on paper.

const WIDTH = 476;
const MOST_HEIGHT = 1120;

async function draw(holder) {
  const { data, layout } = JSON.parse(holder.firstChild.textContent);
  const plot = holder.appendChild(document.createElement("div"));
  layout.font = { color: getComputedStyle(holder).color, ...layout.font };
  // Long labels or many rows get a larger drawing, which is then scaled down to fit.
  layout.width = Math.max(WIDTH, (layout.margin?.r ?? 0) + 260);
  const scale = Math.min(WIDTH / layout.width, MOST_HEIGHT / layout.height, 1);
  await Plotly.newPlot(plot, data, layout, { displayModeBar: false, showSendToCloud: false, showTips: false });
  holder.style.height = `${Math.ceil(layout.height * scale)}px`;
  if (scale < 1) Object.assign(plot.style, { position: "absolute", transform: `scale(${scale})` });
}

Promise.all([...document.querySelectorAll(".chart")].map(draw))
  .then(() => { document.body.dataset.drawn = "true"; });
