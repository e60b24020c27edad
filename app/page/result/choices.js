// Plans to choose from, as a plot and as a list: by their aversion to risk, or by their length.

import { button, element, row, scroller, table } from "./dom.js";
import { bps, capitalised, count, decimals, gapText } from "./format.js";
import { colour, draw, keepDrawn, plain, valueAxis } from "./plotting.js";

// These are often neighbours, so their names go to different sides.
const NAME_SIDES = { plan: "bottom left", twap: "top right", vwap: "bottom right" };
const BY_LENGTH = [
  { name: "Cost at risk", field: "cost_at_risk_bps", look: "other1" },
  { name: "Risk", field: "risk_bps", look: "other0" },
  { name: "Shortfall", field: "shortfall_bps", look: "plan" },
];

const curve = (name, look, x, y, hover) => ({
  name,
  x,
  y,
  mode: "lines+markers",
  line: { color: colour(look), width: 1.5 },
  marker: { size: 9, color: colour("card"), line: { color: colour(look), width: 1.5 } },
  hovertemplate: `${hover}<extra></extra>`,
});

/** A click on a curve, or a button in the list, gives its one of `choices` to `onPick`. */
function choicePlot({ name, title, legend, choices, traces, axes, headings, cells }, onPick) {
  const plot = element(`div.plot.${name}`, { role: "img", ariaLabel: title });

  function redraw() {
    const isNew = !plot.on;
    const margin = { l: 58, r: 34, t: 12, b: 42 };
    draw(plot, traces(), { margin, hovermode: "closest", dragmode: false, ...axes() });
    if (isNew && onPick)
      plot.on("plotly_click", ({ points }) => onPick(choices[points[0].pointIndex]));
  }

  queueMicrotask(() => keepDrawn(plot, redraw));
  const rows = choices.map((choice, index) => {
    const [label, ...figures] = cells(choice, index);
    const pick = onPick && button(label, () => onPick(choice), { ariaLabel: `Pick ${label}` });
    return row([pick || label, ...figures]);
  });
  const list = scroller(`${title}, as a list`, table(headings, rows));
  return element(
    `section.${name}`,
    element(
      "div.bar",
      element("h3", title),
      onPick && element("p.hint", "Click a point to pick its plan."),
    ),
    legend,
    plot,
    element("details", element("summary", "As a list"), list),
  );
}

export function frontierPlot(frontier, schedules, onPick) {
  const column = (field) => frontier.map((point) => point[field]);
  const hover = "Shortfall %{y:.1f} bps, risk %{x:.1f} bps";
  const mark = (each) => ({
    name: plain(each.name),
    x: [each.riskBps],
    y: [each.costBps],
    mode: NAME_SIDES[each.colour] ? "markers+text" : "markers",
    text: plain(each.name),
    textposition: NAME_SIDES[each.colour],
    textfont: { color: colour(each.colour) },
    marker: { size: 11, color: colour(each.colour), symbol: each.dash ? "diamond" : "circle" },
    cliponaxis: false,
    hoverinfo: "skip",
  });
  const plot = {
    name: "frontier",
    title: "Cost against risk",
    choices: frontier,
    traces: () => [
      curve("Frontier", "plan", column("risk_bps"), column("shortfall_bps"), hover),
      ...schedules.filter((each) => each.riskBps !== null).map(mark),
    ],
    axes: () => ({
      xaxis: valueAxis("Risk (bps)", { zeroline: false }),
      yaxis: valueAxis("Shortfall (bps)", { zeroline: false }),
    }),
    headings: ["Patient to urgent", "Shortfall", "Risk", "Gap"],
    cells: (point, index) => [
      `Plan ${index + 1}`,
      bps(point.shortfall_bps),
      bps(point.risk_bps),
      gapText(point.gap),
    ],
  };
  return choicePlot(plot, onPick);
}

/** Each horizon also has its `length`, in the `unit` of a day or a step. */
export function horizonsPlot(horizons, onPick) {
  const choices = horizons.filter((each) => each.possible);
  const lengths = choices.map((each) => each.length);
  const shown = BY_LENGTH.filter(({ field }) => choices.some((each) => each[field] !== null));
  const paces = choices.flatMap(({ max_participation: pace }) =>
    pace ? `${decimals(100 * pace)}%` : [],
  );
  const nameOf = ({ length, unit }) => count(length, unit);
  const tooShort = horizons.filter((each) => !each.possible).map(nameOf);
  const key = ({ name, look }) => element("li", element(`span.key.${look}`), name);
  const refused = tooShort.length > 0 && `The limits allow no plan in ${tooShort.join(" or ")}.`;
  const plot = {
    name: "horizons",
    title: "How long to take",
    legend: element("ul.legend", shown.map(key), refused && element("li", refused)),
    choices,
    traces: () =>
      shown.map(({ name, field, look }) => {
        const figures = choices.map((each) => each[field]);
        return curve(name, look, lengths, figures, `${name} %{y:.1f} bps`);
      }),
    axes: () => ({
      xaxis: valueAxis(
        `${capitalised(horizons[0].unit)}s${paces.length ? ", and the highest participation" : ""}`,
        {
          type: "log",
          tickvals: lengths,
          ticktext: lengths.map((length, index) => `${length}<br>${paces[index] ?? ""}`),
          tickangle: 0,
          automargin: true,
        },
      ),
      yaxis: valueAxis("Basis points", { rangemode: "tozero" }),
    }),
    headings: [
      "Length",
      ...shown.map(({ name }) => name).reverse(),
      paces[0] && "Highest participation",
      "Gap",
    ],
    cells: (each, index) => [
      nameOf(each),
      ...shown.map(({ field }) => bps(each[field])).reverse(),
      paces[index],
      gapText(each.gap),
    ],
  };
  return choicePlot(plot, onPick);
}
