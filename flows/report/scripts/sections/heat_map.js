// Banks by period. Darker is always riskier.

import { choose, openBank } from "#data/choices.js";
import { detailedIds, isAbridged } from "#data/coverage.js";
import { bankName, bankPeriods, banks, calendar, closedBy, facts, failedBy, periods, rowsByBank, rowsIn, shiftYears } from "#data/figures.js";
import { sortedBy } from "#data/lists.js";
import { chart, hoverText, INK, onScale, periodMarks, plain, shortName } from "#widgets/charts.js";
import { button, chooser, empty, fill, heading, hint, leftOut, quiet } from "#widgets/elements.js";
import { flagsInWords } from "#words/flags.js";
import { whole } from "#words/formats.js";
import { chosenMeasure, measureOptions, MEASURES, measuresIn, riskOrder } from "#words/measures.js";
import { counted, periodName } from "#words/phrases.js";

const [HEAT_MAP_BANKS, HEAT_MAP_FAILURES, MOST_HEAT_MAP_BANKS] = [25, 8, 200];
const HEAT_MAP_YEARS = { month: 2, quarter: 5, year: 10 }[facts.frequency];
// Lightness falls steadily along it, so it reads in grey and with any colour blindness.
const RISK_RAMP = ["#fffbe0", "#fde9a0", "#f59a4a", "#c7454b", "#781c4d", "#240b36"];
// Flags that say the inputs may be wrong, so that a dark cell may be a fault of the data and not of the bank.
const DOUBTS = /probable_split|split_not_in_prices|adjustment_break|bad_tick|unit_mismatch|statement_jump|value_jump|item_out_of_scale/;
const heatMapMeasures = measuresIn(bankPeriods);

export function showHeatMap(choices) {
  if (!heatMapMeasures.length) {
    fill("#heat-map", heading("Heat map"), empty("No bank has a figure to map. The watchlist says why."));
    return;
  }
  const key = chosenMeasure(choices.heatMeasure, heatMapMeasures, rowsIn(choices.period));
  const measure = MEASURES[key];
  const span = choices.heatSpan ?? "recent";
  const firstDay = shiftYears(choices.period.period_end, -HEAT_MAP_YEARS);
  const isWithin = (day) => span === "all" || (day > firstDay && day <= choices.period.period_end);
  const [open, failed] = heatMapOrder(key, choices.period, isWithin);
  const ranked = [...open, ...failed];
  const nFailedShown = Math.min(failed.length, choices.mapsAllBanks ? Math.max(MOST_HEAT_MAP_BANKS - open.length, MOST_HEAT_MAP_BANKS / 4) : HEAT_MAP_FAILURES);
  const ids = [...open.slice(0, choices.mapsAllBanks ? MOST_HEAT_MAP_BANKS - nFailedShown : HEAT_MAP_BANKS), ...failed.slice(0, nFailedShown)];
  const spans = [["recent", `${HEAT_MAP_YEARS} years to ${periodName(choices.period.period_end)}`], ["all", "All periods"]];
  const more = ranked.length > MOST_HEAT_MAP_BANKS ? `Show ${MOST_HEAT_MAP_BANKS} banks` : `Show all ${ranked.length} banks`;
  const toggle = () => choose({ mapsAllBanks: !choices.mapsAllBanks });
  fill(
    "#heat-map",
    heading(
      "Heat map",
      (choices.mapsAllBanks || ids.length < ranked.length) && button("button", choices.mapsAllBanks ? "Show fewer banks" : more, toggle),
      chooser("heat-span", "Periods shown", spans, span, (heatSpan) => choose({ heatSpan })),
      chooser("heat-measure", "Measure", measureOptions(heatMapMeasures), key, (heatMeasure) => choose({ heatMeasure })),
    ),
    quiet(
      "Darker is riskier, and grey has no figure. ",
      `The riskiest in ${periodName(choices.period.period_end)} come first. `,
      failed.length > 0 && "Banks that had failed by then come last, the latest first. ",
      ids.some((id) => failedBy(id) && isWithin(failedBy(id))) && "A cross marks the day of a failure. ",
      ids.some((id) => closedBy(id) && isWithin(closedBy(id))) && "A square marks the day on which a bank closed. ",
      ids.some((id) => rowsByBank.get(id).some((row) => isWithin(row.period_end) && isDoubtful(measure, row))) && "Dots mark figures that rest on suspect data, such as an unrecorded split. ",
      ids.length < ranked.length && `${ids.length} of ${whole(ranked.length)} banks are shown. `,
      ranked.length < detailedIds.length && `These periods have no such figure for ${counted(detailedIds.length - ranked.length, "bank")}.`,
      hint("Click a cell to open that bank and period."),
    ),
    isAbridged &&
      leftOut(
        `The map draws only on the ${whole(detailedIds.length)} of ${counted(banks.size, "bank")} whose history the report holds. They were chosen `,
        `as of ${periodName(facts.opening_period)}, so another period's riskiest may be missing: see its watchlist, or mart.bank_period.`,
      ),
    ids.length ? heatMap(measure, ids, choices.period, isWithin) : empty("No bank has this measure in these periods."),
  );
}

const FLAG_COLUMNS = new Map([[MEASURES.failure_probability, "failure_flags"], [MEASURES.dd, "flags"], [MEASURES.var_99, "var_flags"]]);
const flagsOn = (measure, row) => (row && FLAG_COLUMNS.has(measure) && measure.of(row) !== null ? row[FLAG_COLUMNS.get(measure)] : null);
const isDoubtful = (measure, row) => DOUBTS.test(flagsOn(measure, row) ?? "");

// The banks that have the measure within the span: those that had not failed by the period, and those that had.
function heatMapOrder(key, period, isWithin) {
  const now = new Map(rowsIn(period).map((row) => [row.bank_id, MEASURES[key].of(row)]));
  const ids = detailedIds.filter((id) => rowsByBank.get(id)?.some((row) => isWithin(row.period_end) && MEASURES[key].of(row) !== null));
  const failedOn = (id) => failedBy(id, period.period_end);
  return [
    sortedBy(ids.filter((id) => !failedOn(id)), (id) => [riskOrder(MEASURES[key], now.get(id) ?? null), bankName(id)]),
    sortedBy(ids.filter(failedOn), (id) => [failedOn(id)]).reverse(),
  ];
}

function heatMap(measure, ids, period, isWithin) {
  const ends = periods.filter((each) => isWithin(each.period_end) && rowsIn(each).some((row) => measure.of(row) !== null)).map((each) => each.period_end);
  const columns = calendar.filter(({ period_end }) => period_end >= ends[0] && period_end <= ends.at(-1));
  const cells = ids.map((id) => {
    const byEnd = new Map(rowsByBank.get(id).map((row) => [row.period_end, row]));
    return columns.map(({ period_end }) => byEnd.get(period_end));
  });
  const describe = (row, i, j) => {
    const value = row ? measure.of(row) : null;
    const missing = () => (row ? measure.whyNot(row) : columns[j].is_published ? "not followed" : "not published");
    return hoverText(bankName(ids[i]), `${periodName(columns[j].period_end)}: ${value === null ? missing() : measure.format(value)}`, flagsInWords(flagsOn(measure, row)));
  };
  const height = 96 + ids.length * (ids.length > 60 ? 13 : ids.length > 8 ? 18 : 30);
  const edges = [...columns.map((column) => column.period_start), `${columns.at(-1).period_end} 23:59`];
  const map = {
    type: "heatmap",
    x: edges,
    y: ids.map((_, i) => i),
    z: cells.map((rows) => rows.map((row) => (row ? onScale(measure, measure.of(row)) : null))),
    hovertext: cells.map((rows, i) => rows.map((row, j) => describe(row, i, j))),
    hoverinfo: "text",
    ygap: 1,
    ...heatColours(measure),
  };
  const isMarked = (day) => day && isWithin(day);
  const exits = (dayOfExit, symbol, size) => ({
    x: ids.map((id) => dayOfExit(id)).filter(isMarked),
    y: map.y.filter((i) => isMarked(dayOfExit(ids[i]))),
    mode: "markers",
    marker: { symbol, size, color: "white", line: { color: INK, width: 1 } },
    hoverinfo: "skip",
    cliponaxis: false,
  });
  const [crosses, squares] = [exits(failedBy, "x", 11), exits(closedBy, "square", 8)];
  const doubtful = cells.flatMap((rows, i) => rows.flatMap((row, j) => (isDoubtful(measure, row) ? [{ i, column: columns[j] }] : [])));
  const dots = {
    x: doubtful.map(({ column }) => new Date((Date.parse(column.period_start) + Date.parse(column.period_end)) / 2).toISOString()),
    y: doubtful.map(({ i }) => i),
    mode: "markers",
    marker: { size: 4, color: "white", line: { color: INK, width: 0.5 } },
    hoverinfo: "skip",
  };
  const lastDay = [edges.at(-1), ...crosses.x, ...squares.x].sort().at(-1);
  const layout = {
    plot_bgcolor: "#dfe3e8",
    margin: { l: 48, r: 12, t: 68, b: 26 },
    xaxis: { showgrid: false, ticks: "outside", range: [edges[0], lastDay] },
    yaxis: {
      tickvals: map.y,
      ticktext: ids.map((id) => plain(shortName(id, 32))),
      tickfont: { size: ids.length > 60 ? 10 : 11.5 },
      ticklabelstandoff: 6,
      range: [ids.length - 0.5, -0.5],
      showgrid: false,
      zeroline: false,
      fixedrange: true,
    },
    shapes: period.period_end < ends.at(-1) ? periodMarks(period, [map]) : [],
  };
  const open = ({ pointNumber: [i, j] }) => openBank(ids[i], columns[j].is_published ? columns[j] : period);
  return chart(`${measure.name} by bank and period`, height, [map, dots, crosses, squares], layout, open);
}

function heatColours(measure) {
  const [zmin, zmax] = measure.colourRange.map((value) => onScale(measure, value));
  const ramp = measure.lowerIsRiskier ? [...RISK_RAMP].reverse() : RISK_RAMP;
  const tickvals = [zmin, (zmin + zmax) / 2, zmax];
  return {
    zmin,
    zmax,
    colorscale: ramp.map((colour, i) => [i / (ramp.length - 1), colour]),
    colorbar: {
      title: { text: `${measure.name} (${measure.unit})`, side: "top", font: { size: 11.5 } },
      tickvals,
      ticktext: tickvals.map((value, i) => [measure.lowerIsRiskier ? "≤ " : "", "", "≥ "][i] + measure.format(measure.isLogarithmic ? 10 ** value : value)),
      orientation: "h",
      thickness: 9,
      lenmode: "pixels",
      len: 360,
      x: 1,
      xanchor: "right",
      y: 1,
      yanchor: "bottom",
      ypad: 6,
      xpad: 20,
      outlinewidth: 0,
    },
  };
}
