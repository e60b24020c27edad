// The result's two plots.

const BLUE = "#1f5fbf";
const GREY = "#586474";
const MOST_BARS = 150; // beyond this, one filled outline reads better and is far quicker
const CONFIG = {
  responsive: true,
  displaylogo: false,
  modeBarButtons: [["zoom2d", "pan2d", "resetScale2d", "toImage"]],
};

// The library is large, so the form does not wait for it.
const library = new Promise((onload, onerror) => {
  const script = document.createElement("script");
  document.head.append(Object.assign(script, { src: "/page/plotly.min.js", onload, onerror }));
});

const at = (limit, step) => (Array.isArray(limit) ? limit[step] : limit);
const largest = (values) => values.reduce((a, b) => Math.max(a, b));

/** Null where a step has no cap. */
function caps({ prices, quantity, volumes, max_participation: share, max_per_step: most }) {
  return prices.map((_, step) => {
    const ofVolume = share ? Math.floor(volumes[step] * share + 1e-6) : Infinity;
    const cap = Math.min(ofVolume, at(most, step) ?? Infinity);
    return cap <= quantity || share ? cap : null;
  });
}

function sharesLeft(schedule, quantity) {
  return [quantity, ...schedule.map((shares) => (quantity -= shares))];
}

/** The time of day, with the date under it where that is new. */
function tickText(timestamp, index, all) {
  const [date, time] = timestamp.slice(0, 19).replace(/(\d\d:\d\d):00$/, "$1").split("T");
  if (!time || all.every((each) => each.includes("T00:00:00"))) return date;
  return all[index - 1]?.startsWith(date) ? time : `${time}<br>${date}`;
}

/** Steps are spaced evenly and labelled with their times, so that nights leave no holes. */
function stepAxis({ prices, timestamps }) {
  const even = { showgrid: false, zeroline: false, range: [-0.5, prices.length - 0.5] };
  const stride = Math.ceil(prices.length / (innerWidth < 700 ? 3 : 7));
  if (!timestamps) {
    const title = { text: "Step", standoff: 4 };
    return { ...even, title, tickformat: ",d", dtick: stride < 2 ? 1 : null };
  }
  const tickvals = [...prices.keys()].filter((step) => step % stride === 0);
  const ticktext = tickvals.map((step) => timestamps[step]).map(tickText);
  return { ...even, tickvals, ticktext, tickangle: 0, unifiedhovertitle: { text: "Step %{x:d}" } };
}

function draw(id, request, traces, axes) {
  const layout = {
    font: { family: "system-ui, sans-serif", size: 12, color: GREY },
    margin: { l: 72, r: 16, t: 30, b: 48 },
    legend: { orientation: "h", x: 0, y: 1, yanchor: "bottom" },
    hovermode: "x unified",
    hoversubplots: "axis",
    xaxis: stepAxis(request),
    ...axes,
  };
  return Plotly.newPlot(id, traces.filter(Boolean), layout, CONFIG);
}

const axis = (text, more) => ({ title: { text }, ticklabelstandoff: 5, ...more });

function line(name, y, color, style = {}) {
  return { name, y, mode: "lines", line: { color, width: 1.5, ...style }, hovertemplate: "%{y:,}" };
}

function plotTrades(request, { schedule }) {
  const limits = caps(request);
  const outline = line("Trade", schedule, BLUE, { shape: "hvh", width: 1 });
  const filled = { fill: "tozeroy", fillcolor: `${BLUE}b0` };
  const bars = { type: "bar", marker: { color: BLUE } };
  const times = request.timestamps && { text: request.timestamps, hovertemplate: "%{y:,} at %{text}" };
  const traces = [
    limits.some((cap) => cap !== null) && line("Cap", limits, "#e08a1e", { shape: "hvh", width: 1 }),
    { ...outline, ...(schedule.length > MOST_BARS ? filled : bars) },
    { ...line("Price", request.prices, "#1c2430"), yaxis: "y2", ...times },
  ];
  return draw("trades", request, traces, {
    yaxis: axis("Shares", { domain: [0, 0.56], range: [0, 1.15 * largest(schedule)] }),
    yaxis2: axis("Price", { domain: [0.62, 1] }),
  });
}

function plotSharesLeft(request, { schedule, benchmarks }) {
  const left = (name, trades, ...look) =>
    trades && { ...line(name, sharesLeft(trades, request.quantity), ...look), x0: -0.5 };
  const traces = [
    left("This schedule", schedule, BLUE, { width: 2.5 }),
    left("TWAP", benchmarks.uniform.schedule, GREY, { dash: "dash" }),
    left("VWAP", benchmarks.vwap?.schedule, "#1b8a6b", { dash: "dashdot" }),
    left("Fire sale", benchmarks.fire_sale.schedule, "#b3261e", { dash: "dot" }),
  ];
  return draw("left", request, traces, { yaxis: axis("Shares left", { rangemode: "tozero" }) });
}

export async function plot(request, result) {
  await library;
  await Promise.all([plotTrades(request, result), plotSharesLeft(request, result)]);
}
