// A bank's distances to default by method, and its spread curve.

import { choose } from "#data/choices.js";
import { isAbridged } from "#data/coverage.js";
import { bankPeriods, banks, facts, rowsByBank } from "#data/figures.js";
import { distinct, groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { alertZones, alertZonesNote, axisTitle, chart, exitMarks, figure, fittedAxis, hoverText, INK, line, nthStyle, periodLine, periodMarks } from "#widgets/charts.js";
import { chooser, el, empty, hint, notice, numberColumn, quiet, small, table, textColumn, withProperties } from "#widgets/elements.js";
import { flagInWords, flagsInWords } from "#words/flags.js";
import { basisPoints, numberFormat, probability, twoDecimals } from "#words/formats.js";
import { MEASURES, whyNoDistance } from "#words/measures.js";
import { inWords, titled } from "#words/names.js";
import { counted, periodName } from "#words/phrases.js";

const CURVE_MARKERS = ["square-open", "diamond", "triangle-up-open", "circle", "square", "x-thin-open"];
const CURVES = {
  spread: { name: "Spread", of: (row) => row.spread_bp, text: (bp) => `${basisPoints(bp)} bp`, axis: { title: axisTitle("Basis points a year"), rangemode: "tozero", tickformat: ",~f" } },
  pd: { name: "Default probability", of: (row) => row.pd, text: probability, axis: { title: axisTitle("By that maturity"), rangemode: "tozero", tickformat: "~%" } },
  survival: { name: "Survival", of: (row) => (row.pd === null ? null : 1 - row.pd), text: probability, axis: { title: axisTitle("Chance of no default"), tickformat: "~%" } },
};
const areCurvesThinned = isAbridged || bankPeriods.length > Math.min(facts.most_curves, facts.most_curves_read);
const distancesOf = (table, bankId) =>
  table.rows("bank_id", bankId).map((row) => ({ ...row, dd: row.dd_hundredths === null ? null : row.dd_hundredths / 100 }));

export function bankCredit(row, period, choices) {
  const byMethod = groupBy(distancesOf(tables.distances, row.bank_id), (each) => each.method);
  // A bank whose prices have ended has no headline method in this period, but had one.
  const headline = row.dd_method ?? rowsByBank.get(row.bank_id).findLast((each) => each.dd !== null)?.dd_method;
  const methods = sortedBy([...byMethod.keys()], (method) => [method === "book", method !== headline, method]);
  const charted = methods.filter((method) => byMethod.get(method).some((each) => each.dd !== null));
  const market = charted.filter((method) => method !== "book");
  const history = (key, among, ...rest) => distanceHistory(key, among.map((method) => byMethod.get(method)), row, period, ...rest);
  const views = [["headline", `${titled(market[0] ?? "")} alone`], ["all", "All methods"]];
  const view = choices.distanceView ?? "headline";
  const viewChoice = market.length > 1 && chooser("distance-view", "Methods drawn", views, view, (distanceView) => choose({ distanceView }));
  const now = methods.flatMap((method) => byMethod.get(method).filter((each) => each.period_end === row.period_end));
  const book = charted.includes("book") && history("book_dd", ["book"]);
  return [
    market.length ? history("dd", view === "all" ? market : market.slice(0, 1), viewChoice) : book || figure("Distance to default", empty("No method gave a distance in any period.")),
    el("div.pair", distanceTable(now, row), el("div", spreadCurve(row, choices.curve ?? "spread"), market.length > 0 && book)),
  ];
}

function distanceHistory(key, histories, row, period, viewChoice) {
  // The methods are on different scales, and the alerts' thresholds are for the headline one.
  const hasZones = key === "dd" && histories.length === 1;
  const allMethods = facts.settings.default_risk.methods;
  const traces = histories.map((rows) => {
    const { method } = rows[0];
    const style = nthStyle(Math.max(allMethods.indexOf(method), 0));
    const isHeadline = method === row.dd_method || histories.length === 1;
    const hover = (each) => hoverText(`${titled(method)}, ${periodName(each.period_end)}: ${twoDecimals(each.dd)}`, flagsInWords(each.flags));
    const measured = rows.filter((each) => each.dd !== null);
    return periodLine(key === "dd" ? titled(method) : null, measured, (each) => each.dd, isHeadline ? { color: INK, width: 2.6 } : { ...style, width: 1.3 }, hover);
  });
  const layout = {
    yaxis: fittedAxis(MEASURES[key], traces),
    shapes: [...(hasZones ? alertZones(key) : []), ...periodMarks(period, traces), ...exitMarks(row.bank_id)],
  };
  const marketNote = hasZones ? alertZonesNote(key) : " Each method has its own scale, so compare their moves and not their levels.";
  return el(
    "figure",
    el("div.heading", el("h3", MEASURES[key].name), viewChoice),
    chart(MEASURES[key].name, key === "dd" ? 260 : 200, traces, layout),
    quiet(key === "dd" ? `Lower is riskier.${marketNote}` : "From statements alone, and not on the scale of market distances."),
  );
}

function distanceTable(distances, row) {
  const columns = [
    textColumn("Method", (each) => [titled(each.method), each.method === row.dd_method && " (headline)", each.method === "book" && small("on its own scale")]),
    numberColumn("DD, sd", (each) => twoDecimals(each.dd)),
    textColumn("Caveats, or why there is none", (each) => (each.status === "ok" ? flagsInWords(each.flags) : flagInWords(each.status))),
  ];
  const stressed = distancesOf(tables.stress, row.bank_id).filter((each) => each.period_end === row.period_end);
  const stressColumns = [
    textColumn("Stress scenario", (each) => each.scenario),
    numberColumn("Headline DD, sd", (each) => twoDecimals(each.dd)),
    textColumn("Shock", (each) => shockInWords(facts.settings.stress.scenarios[each.scenario], row.dd_method)),
  ];
  const tabled = figure(
    `Distances in ${periodName(row.period_end)}`,
    distances.length ? table(columns, distances) : empty(`None: ${whyNoDistance(row)}.`),
    !banks.get(row.bank_id).last_price_date && quiet("The other methods need share prices, and this bank has none."),
    stressed.length > 0 && table(stressColumns, stressed),
  );
  return withProperties(tabled, { id: "distances" });
}

function shockInWords(shock, method) {
  if (!shock) return "no longer in the settings";
  const move = numberFormat({ style: "percent", maximumFractionDigits: 2, signDisplay: "exceptZero" });
  const rate = method === "merton_zero_rate" ? "rate not used" : `rate ${move(shock.rate_shift).replace("%", " pp")}`;
  return `equity ${move(-shock.equity_fall)}, volatility ${move(shock.vol_rise)}, ${rate}`;
}

function spreadCurve(row, key) {
  const { name, of, text, axis } = CURVES[key];
  const earlier = tables.curves.rows("bank_id", row.bank_id).filter((each) => each.period_end <= row.period_end);
  const periodEnd = earlier.at(-1)?.period_end;
  const whyAbsent = "For this many banks the report holds only some curves, the recent and year-end ones first; mart.fact_credit_spread has all.";
  if (!periodEnd) return figure("Spread curve", empty(`The report holds no curve up to ${periodName(row.period_end)}. `, areCurvesThinned && whyAbsent));

  const curves = [...groupBy(earlier.filter((each) => each.period_end === periodEnd), (each) => each.method)];
  const hasFigures = ([, points]) => points.some((each) => of(each) !== null);
  const hover = (each) => hoverText(`${titled(each.method)}, ${counted(each.maturity_years, "year")}: ${text(of(each))}`, flagsInWords(each.flags));
  const isShown = ([method]) => method !== "book" || !curves.some((curve) => curve[0] === "merton" && hasFigures(curve));
  const traces = curves.flatMap((curve, i) => {
    const trace = line(titled(curve[0]), curve[1], (each) => each.maturity_years, of, nthStyle(i), hover);
    // A book spread is on its own scale, and would flatten the market ones.
    const marker = { color: trace.line.color, size: 7, symbol: CURVE_MARKERS[i % CURVE_MARKERS.length] };
    return hasFigures(curve) ? [{ ...trace, marker, mode: "lines+markers", visible: isShown(curve) || "legendonly" }] : [];
  });
  const missing = curves.filter((curve) => !hasFigures(curve)).map(([method, points]) => `${inWords(method)} (${flagInWords(points[0].status)})`);
  const layout = {
    xaxis: { type: "linear", title: axisTitle("Maturity, years"), tickvals: distinct(traces.flatMap((trace) => trace.x)), zeroline: false },
    yaxis: axis,
  };
  const options = Object.entries(CURVES).map(([each, curve]) => [each, curve.name]);
  return el(
    "figure",
    el("div.heading", el("h3", `${name} curve, ${periodName(periodEnd)}`), chooser("curve-choice", "Curve", options, key, (curve) => choose({ curve }))),
    periodEnd !== row.period_end && notice(`This is the last curve before ${periodName(row.period_end)}. `, areCurvesThinned && whyAbsent),
    traces.length > 0 && chart(`${name} by maturity`, 270, traces, layout),
    traces.some((trace) => trace.visible !== true) && quiet("The book curve is on its own scale.", hint("Click its name to draw it.")),
    missing.length > 0 && (traces.length ? quiet : empty)(`No ${name.toLowerCase()} by ${missing.join(", ")}.`),
    key !== "spread" && quiet("These are the probabilities behind each method's spread, and no forecast of how often banks fail."),
  );
}
