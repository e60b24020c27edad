// What both plots share: the library, the theme, and drawing again when the room or the theme changes.

const darkness = matchMedia("(prefers-color-scheme: dark)");
const redraws = new WeakMap();
const resizes = new ResizeObserver((entries) => {
  for (const { target } of entries) if (target.clientWidth) redraws.get(target)?.();
});

darkness.addEventListener("change", () => {
  for (const plot of document.querySelectorAll(".plot")) redraws.get(plot)?.();
});

let library = globalThis.Plotly; // a report brings it along

/** The library is large, so only the first plot waits for it. */
export function loadLibrary() {
  library ??= new Promise((onload, fail) => {
    const onerror = () => {
      library = undefined; // so that the next plot tries again
      fail(new Error("The plotting library did not load."));
    };
    const script = document.createElement("script");
    document.head.append(Object.assign(script, { src: "page/plotly.min.js", onload, onerror }));
  });
  return library;
}

export const colour = (name) =>
  getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();

/** Plotly reads some markup in its texts. */
export const plain = (text) =>
  text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

export const valueAxis = (title, more) => ({
  title: { text: title, standoff: 8 },
  gridcolor: colour("grid"),
  zerolinecolor: colour("line"),
  ticklabelstandoff: 4,
  fixedrange: true,
  ...more,
});

export function draw(plot, traces, layout) {
  const theme = {
    width: plot.clientWidth,
    height: plot.clientHeight,
    font: { family: getComputedStyle(plot).fontFamily, size: 12, color: colour("muted") },
    paper_bgcolor: colour("card"),
    plot_bgcolor: colour("card"),
    showlegend: false,
  };
  const config = { displayModeBar: false, showTips: false, doubleClick: false };
  return Plotly.react(plot, traces, { ...theme, ...layout }, config);
}

/** Call `redraw` once the plot has room on the page, and whenever its looks must change. */
export async function keepDrawn(plot, redraw) {
  redraws.set(plot, redraw);
  await loadLibrary();
  if (plot.isConnected) resizes.observe(plot);
}

export function releasePlots(parent) {
  for (const plot of parent.querySelectorAll(".plot")) {
    resizes.unobserve(plot);
    globalThis.Plotly?.purge(plot);
  }
}
