// The trend of one country's banks, with the path of those that failed.

import { choose } from "#data/choices.js";
import { banks, facts, failedBanks, rowsIn, runUp, sectorMembers, sectorOf } from "#data/figures.js";
import { groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { alertZones, alertZonesNote, BLUE, chart, dayOf, failureTraces, fittedAxis, GREY, hoverText, INK, onScale, periodLine, periodMarks, plain, shortName } from "#widgets/charts.js";
import { chooser, empty, fill, heading, quiet } from "#widgets/elements.js";
import { flagsInWords } from "#words/flags.js";
import { twoDecimals, whole } from "#words/formats.js";
import { chosenMeasure, directionOf, measureOptions, MEASURES } from "#words/measures.js";
import { counted, periodName } from "#words/phrases.js";

const MOST_FAILURES_ON_TREND = 4;
const sectorDistances = groupBy(tables.sectors.rows(), sectorOf);
const sectorQuartiles = groupBy(tables.sector_quartiles.rows(), sectorOf);
const recentFailures = (key) => failedBanks.filter((bank) => bank.has_detail && runUp(bank, MEASURES[key]).length);

function sectorRows(sector, key) {
  const rows = key.endsWith("dd")
    ? (sectorDistances.get(sector) ?? []).filter((row) => (row.basis === "book") === (key === "book_dd"))
    : (sectorQuartiles.get(sector) ?? []).filter((row) => row.measure === key);
  // The first few banks to report would make a jump that is not the sector's.
  const usual = rows.findLast((row) => row.period_end <= facts.opening_period)?.n_banks ?? 0;
  return rows.filter((row) => row.period_end <= facts.opening_period || row.n_banks >= usual / 2);
}

export function showSector(choices) {
  const measuresOf = (sector) => Object.keys(MEASURES).filter((key) => sectorRows(sector, key).length);
  const sectors = sortedBy([...sectorMembers.keys()], (sector) => [-sectorMembers.get(sector).length, sector])
    .filter((sector) => measuresOf(sector).length);
  if (!sectors.length) {
    fill("#sector", heading("Sector trend"), empty("No bank has a failure probability, a distance, a VaR, an NPL ratio or a Z-score yet."));
    return;
  }
  const sector = choices.sector ?? sectors[0];
  const keys = measuresOf(sector);
  const isMember = (row) => sectorOf(banks.get(row.bank_id)) === sector;
  const key = chosenMeasure(choices.sectorMeasure, keys, rowsIn(choices.period).filter(isMember));
  const [measure, rows] = [MEASURES[key], sectorRows(sector, key)];
  const failed = recentFailures(key).filter(isMember).slice(0, MOST_FAILURES_ON_TREND);
  const nFailed = failedBanks.filter(isMember).length;
  const traces = key.endsWith("dd") ? distanceTraces(rows) : quartileTraces(rows, measure);
  traces.push(...failed.flatMap((bank, i) => failureTraces(bank, measure, i === 0 && "Failed banks")));
  const layout = {
    yaxis: fittedAxis(measure, traces),
    shapes: [...alertZones(key), ...periodMarks(choices.period, traces)],
  };
  layout.annotations = failureLabels(failed, measure, rows, layout.yaxis.range);
  fill(
    "#sector",
    heading(
      "Sector trend",
      sectors.length > 1 &&
        chooser("sector-choice", "Sector", sectors.map((each) => [each, each]), sector, (sector) => choose({ sector })),
      chooser("sector-measure", "Measure", measureOptions(keys), key, (sectorMeasure) => choose({ sectorMeasure })),
    ),
    chart(`${measure.name} of the sector`, 320, traces, layout),
    sectorNote(key, rows, choices.period),
    failed.length > 0 && failed.length < nFailed && quiet(`Of the sector's ${counted(nFailed, "failure")}, ${failed.length} are drawn. mart.dim_bank has every date.`),
  );
}

function distanceTraces(rows) {
  const trace = (name, column, style) =>
    periodLine(name, rows, (row) => row[column], style, (row) =>
      hoverText(periodName(row.period_end), `${name}: ${twoDecimals(row[column])}`, counted(row.n_banks, "bank")),
    );
  return [
    trace("Asset-weighted", "asset_weighted_dd", { color: BLUE, width: 2.5 }),
    trace("Mean", "mean_dd", { color: GREY, width: 1.3, dash: "dot" }),
  ];
}

function quartileTraces(rows, { format, isLogarithmic }) {
  const hover = (row) =>
    hoverText(periodName(row.period_end), `Median ${format(row.median)}`, `Quartiles ${format(row.lower)} to ${format(row.upper)}`, counted(row.n_banks, "bank"));
  const quartile = { color: GREY, width: 1, dash: "dot" };
  return [
    periodLine("Median", rows, (row) => row.median, { color: BLUE, width: 2.5 }, hover),
    // A crisis lifts the probabilities of a few banks a hundredfold, and hardly moves the median.
    ...(isLogarithmic ? [periodLine("Mean", rows, (row) => row.mean, { color: INK, width: 1.3 }, (row) => hoverText(periodName(row.period_end), `Mean ${format(row.mean)}`))] : []),
    periodLine("Quartiles", rows, (row) => row.lower, quartile),
    periodLine(null, rows, (row) => row.upper, quartile),
  ];
}

// The names are stacked beside the failures, which often come together, on the side that has more room.
function failureLabels(failed, measure, rows, [low, high]) {
  const late = 0.4 * Date.parse(rows[0].period_end) + 0.6 * Date.parse(rows.at(-1).period_end);
  const ends = failed.map((bank) => runUp(bank, measure).at(-1));
  const lineHeight = (high - low) / 14;
  const lowest = Math.min(...ends.map((row) => onScale(measure, measure.of(row))), high - ends.length * lineHeight);
  return sortedBy(ends, (row) => [measure.of(row)]).map((row, i) => {
    const isEarly = Date.parse(row.period_end) < late;
    return {
      text: plain(shortName(row.bank_id, 28)),
      x: dayOf(row),
      y: onScale(measure, measure.of(row)),
      ax: isEarly ? 45 : -45,
      ay: lowest + i * lineHeight,
      ayref: "y",
      xanchor: isEarly ? "left" : "right",
      arrowhead: 0,
      arrowwidth: 0.6,
      arrowcolor: GREY,
      borderpad: 0,
      bgcolor: "rgba(255, 255, 255, 0.85)",
      font: { size: 11, color: "#8a3c00" },
    };
  });
}

function sectorNote(key, rows, period) {
  const row = rows.find((each) => each.period_end === period.period_end);
  const name = periodName(period.period_end);
  const value = row && MEASURES[key].format(row.asset_weighted_dd ?? row.median);
  return quiet(
    row ? `${name} (vertical line): ${key.endsWith("dd") ? "asset-weighted" : "median"} ${value} for ${counted(row.n_banks, "bank")}` : `No figure for ${name}`,
    row?.n_left_out ? `, with ${whole(row.n_left_out)} left out. ` : ". ",
    `${directionOf(MEASURES[key])} The banks counted can change over time.`,
    alertZonesNote(key),
    rows.some((each) => each.basis === "mixed") && " The settings mix book with market distances, which are on different scales.",
    row?.flags && ` Caveats on some banks: ${flagsInWords(row.flags)}.`,
  );
}
