// What the charts share.

import { bankName, banks, closedBy, facts, failedBy, periodByEnd, runUp, severity, withGaps } from "#data/figures.js";
import { quantile } from "#data/lists.js";
import { el } from "#widgets/elements.js";
import { confidenceLevel } from "#words/formats.js";
import { MEASURES } from "#words/measures.js";
import { capitalised } from "#words/names.js";
import { periodName } from "#words/phrases.js";

// Okabe and Ito's colours, with brown for the yellow and black. Neighbours also differ in dash or marker.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#7a5230"];
export const [BLUE, VERMILION] = COLOURS;
export const [INK, GREY] = ["#1c2430", "#7b8694"];
const GRID = "#e8ebef";
const DASHES = ["solid", "dash", "dot", "dashdot"];

// Plotly reads some HTML in labels and hover text, so anything from a feed goes through this.
export const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
export const hoverText = (...lines) => lines.filter(Boolean).map(plain).join("<br>");
export const shortened = (text, most) => ([...text].length > most ? `${[...text].slice(0, most - 1).join("")}…` : text);
// The id that tells namesakes apart must survive the cut.
export const shortName = (id, most) => (bankName(id) === banks.get(id).name ? shortened(bankName(id), most) : `${shortened(banks.get(id).name, most - 8)} (${id})`);
export const nthStyle = (i) => ({ color: COLOURS[i % COLOURS.length], dash: DASHES[i % DASHES.length], width: 1.6 });

export function chart(description, height, traces, { xaxis, yaxis, ...layout } = {}, onClick = null) {
  const element = el("div.chart");
  element.style.height = `${height}px`;
  element.setAttribute("role", "img");
  element.setAttribute("aria-label", description);
  const axis = { gridcolor: GRID, zerolinecolor: GREY, automargin: true };
  const full = {
    height,
    font: { family: getComputedStyle(document.body).fontFamily, size: 12, color: INK },
    margin: { l: 48, r: 12, t: 14, b: 26 },
    showlegend: traces.some((trace) => trace.name),
    legend: { orientation: "h", x: 0, y: 1.02, yanchor: "bottom" },
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", font: { color: INK }, align: "left" },
    xaxis: { type: "date", ...axis, ...xaxis },
    yaxis: { ...axis, ...yaxis },
    ...layout,
  };
  element.draw = () => {
    const named = traces.map((trace) => ({ showlegend: Boolean(trace.name), ...trace }));
    Plotly.newPlot(element, named, { ...full, width: element.clientWidth }, { displayModeBar: false, showTips: false });
    if (onClick) element.on("plotly_click", ({ points }) => onClick(points[0]));
  };
  return element;
}

export function fitCharts() {
  for (const element of document.querySelectorAll(".chart")) {
    const width = element.clientWidth;
    if (width && width !== element.layout.width) Plotly.relayout(element, { width });
  }
}

export const figure = (title, ...children) => el("figure", el("h3", title), children);
export const axisTitle = (text) => ({ text, standoff: 6, font: { size: 11.5 } });
export const valueAxis = ({ unit, isFraction }) => ({ title: axisTitle(capitalised(unit)), tickformat: isFraction ? "~%" : "" });

// A point with no neighbour would be invisible in a line, so it gets a marker.
export function line(name, rows, xOf, yOf, style, hoverOf) {
  const y = rows.map((row) => (row.isGap ? null : yOf(row)));
  const isAlone = (i) => (y[i - 1] ?? null) === null && (y[i + 1] ?? null) === null;
  const sizes = y.map((value, i) => (value === null ? 0 : isAlone(i) ? 8 : y.length <= 12 ? 5 : 0));
  return {
    name: name && plain(name),
    x: rows.map(xOf),
    y,
    mode: sizes.some(Boolean) ? "lines+markers" : "lines",
    line: style,
    marker: { size: sizes, color: style.color, opacity: 1, line: { width: 0 } },
    hoverinfo: hoverOf ? "text" : "skip",
    hovertext: hoverOf && rows.map((row, i) => (y[i] === null ? "" : hoverOf(row))),
  };
}

// A running period is drawn at the report's date, and a bank's last market figure on the day of its last price:
// at the period's end, a collapse would seem to follow the failure.
export function dayOf(row) {
  const isMarket = (row.method ?? row.dd_method) !== "book";
  const lastPrice = isMarket && banks.get(row.bank_id)?.last_price_date;
  const endsWithin = lastPrice && lastPrice >= periodByEnd.get(row.period_end).period_start;
  return [row.period_end, facts.as_of, ...(endsWithin ? [lastPrice] : [])].sort()[0];
}

export const periodLine = (name, rows, ...rest) => line(name, withGaps(rows), dayOf, ...rest);

function dayMark(day, text, colour) {
  const shape = { type: "line", x0: day, x1: day, yref: "paper", y0: 0, y1: 1, line: { color: colour, width: 1, dash: "dot" } };
  return text ? { ...shape, label: { text, textposition: "end", font: { size: 11, color: colour } } } : shape;
}

// A period before the first figure is not marked: it would squeeze the figures into a corner.
export function periodMarks(period, traces) {
  return traces.some(({ x }) => x[0] <= period.period_end) ? [dayMark(dayOf(period), null, INK)] : [];
}

export const exitMarks = (bankId) =>
  [failedBy(bankId) && dayMark(failedBy(bankId), "failed", VERMILION), closedBy(bankId) && dayMark(closedBy(bankId), "closed", GREY)].filter(Boolean);

const ZONE_RULES = { dd: "low_dd", failure_probability: "failure_probability" };
const zoneThresholds = (key) => Object.entries(facts.settings.alerts[ZONE_RULES[key]] ?? {}).sort(([a], [b]) => severity(b) - severity(a));

// The zones in which a measure gives an alert, in the badges' colours.
export function alertZones(key) {
  const tints = { watch: "#fef6d8", warning: "#fde3cb", critical: "#ead3de" };
  const across = { type: "rect", layer: "below", xref: "paper", x0: 0, x1: 1, line: { width: 0 } };
  const worst = MEASURES[key].lowerIsRiskier ? -1e3 : 10;
  return zoneThresholds(key).map(([level, threshold]) => ({ ...across, y0: worst, y1: threshold, fillcolor: tints[level], opacity: 0.7 }));
}

export function alertZonesNote(key) {
  const { isFraction, lowerIsRiskier } = MEASURES[key];
  const zones = zoneThresholds(key).map(([level, threshold]) => `${level} at ${isFraction ? confidenceLevel(threshold) : threshold}`);
  return zones.length ? ` Shading: ${zones.join(", ")} or ${lowerIsRiskier ? "less" : "more"}.` : "";
}

// Where a value lies on its measure's axis or colour scale.
export const onScale = (measure, value) => (measure.isLogarithmic && value !== null ? Math.log10(Math.max(value, 1e-9)) : value);

// An axis that spans the figures and zero, or 0.1% to 1% if it is logarithmic: the zones must not stretch it.
export function fittedAxis(measure, traces) {
  const values = traces.flatMap((trace) => trace.y).filter((value) => value !== null).map((value) => onScale(measure, value));
  const [atMost, atLeast] = measure.isLogarithmic ? [-3, -2] : [0, 0];
  const [low, high] = [Math.min(atMost, quantile(values, 0) ?? atMost), Math.max(atLeast, quantile(values, 1) ?? atLeast)];
  const pad = 0.06 * (high - low || 1);
  return { ...valueAxis(measure), ...(measure.isLogarithmic && { type: "log", dtick: 1 }), range: [low - pad, high + pad] };
}

export function failureTraces(bank, measure, name, width = 1.3) {
  const rows = runUp(bank, measure);
  const hover = (row) => hoverText(bankName(bank.bank_id), `${periodName(row.period_end)}: ${measure.format(measure.of(row))}`);
  const end = periodLine(null, rows.slice(-1), measure.of, { color: VERMILION }, hover);
  return [
    periodLine(name || null, rows, measure.of, { color: VERMILION, width }, hover),
    { ...end, marker: { symbol: "x", size: 9, color: VERMILION } },
  ];
}
