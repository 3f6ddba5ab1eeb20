// The failure probability, the alerts and each method against failures and CDS quotes.

import { severity } from "#data/figures.js";
import { distinct, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { axisTitle, chart, figure, hoverText, line, nthStyle } from "#widgets/charts.js";
import { el, empty, fill, levelBadge, numberColumn, quiet, small, table, textColumn, withProperties } from "#widgets/elements.js";
import { flagInWords, flagsInWords } from "#words/flags.js";
import { compact, confidenceLevel, DASH, oneDecimal, percent, twoDecimals } from "#words/formats.js";
import { capitalised, titled } from "#words/names.js";
import { counted } from "#words/phrases.js";

const FAILURE_METRICS = {
  failure_auc_in_period: ["Ranks coming failures first", "AUC in each period: 0.5 is chance, 1 is perfect"],
  failure_auc: ["Over all periods", "AUC"],
  failure_auc_3y: ["Three years ahead", "AUC"],
  failure_share_caught: ["Caught by the riskiest 2%", "of the periods before a failure", percent],
};
const DISTANCE_METRICS = {
  cds_rank_correlation: ["Ranks like CDS", "rank correlation, all periods"],
  cds_rank_correlation_in_period: ["Ranks like CDS", "rank correlation within a period"],
};
const SPREAD_METRICS = {
  spread_rank_correlation: ["Ranks like CDS", "rank correlation"],
  spread_miss_factor: ["Misses CDS by a factor of", "1 is best", (factor) => (factor < 100 ? twoDecimals(factor) : compact(factor))],
};
const GRADES = ["minimal", "low", "moderate", "elevated", "high", "severe"];
const BASELINES = ["equity_to_assets", "capital_ratio", "market_capital_ratio", "equity_return"];

export function showValidation() {
  const rows = tables.validation.rows();
  const [failures, distances, spreads] = [
    validationTable("Measure", FAILURE_METRICS, rows),
    validationTable("Distance to default", DISTANCE_METRICS, rows),
    validationTable("Spread", SPREAD_METRICS, rows),
  ];
  if (!failures && !distances && !spreads) {
    fill("#validation .body", empty("The models are unchecked on this data. A check takes failure dates or CDS quotes, and a full run."));
    return;
  }
  const nFailures = Math.max(...rows.filter((row) => row.metric === "failure_auc").map((row) => row.n_failures ?? 0));
  fill(
    "#validation .body",
    quiet(`In brackets are ${confidenceLevel(rows[0].confidence)} intervals. Methods can cover different banks and periods.`),
    failures
      ? [
        figure(`Against ${counted(nFailures, "failure")}`, failures, quiet("If these banks helped to fit the failure model, its scores are in sample, and flatter it.")),
        el("div.pair", failuresByGrade(rows), failuresByYear(rows)),
        alertRates(rows),
      ]
      : empty("No failure on record can test the failure probability here. It takes failed_on in the banks feed."),
    (distances || spreads) && figure("Against CDS quotes", distances, spreads),
  );
}

function estimateText(row, format = twoDecimals) {
  if (!row || row.value === null) return small(row ? flagInWords(row.status) : DASH);
  const bounds = row.lower === null ? "" : ` (${format(row.lower)} to ${format(row.upper)})`;
  const caveats = flagsInWords(...(row.flags?.split(",") ?? []).filter((flag) => flag !== "no_interval"));
  return [format(row.value), el("span.quiet", bounds, caveats && `, ${caveats}`)];
}

function validationTable(title, metrics, rows) {
  const measured = rows.filter((row) => row.metric in metrics && row.value !== null);
  const columns = Object.entries(metrics).map(([metric, [name, note, format]]) =>
    textColumn([name, small(note)], (method) => estimateText(rows.find((row) => row.metric === metric && row.method === method), format)),
  );
  const methods = sortedBy(distinct(measured.map((row) => row.method)), (method) => [method !== "failure_probability", !BASELINES.includes(method), method]);
  const kindOf = (method) => (BASELINES.includes(method) ? " alone" : metrics === FAILURE_METRICS && " distance");
  const name = (method) => (method === "failure_probability" ? el("b", titled(method)) : [titled(method), kindOf(method)]);
  return measured.length > 0 && table([textColumn(title, name), ...columns], methods);
}

const partOf = (rows, metric, part) => rows.find((row) => row.metric === metric && row.compared_with === part);

function failuresByGrade(rows) {
  const parts = [...GRADES.map((grade) => `grade ${grade}`), "all"].filter((part) => partOf(rows, "expected_failures", part));
  const columns = [
    textColumn("Grade", (part) => capitalised(part.replace("grade ", ""))),
    numberColumn("Expected", (part) => oneDecimal(partOf(rows, "expected_failures", part).value)),
    numberColumn("Observed", (part) => oneDecimal(partOf(rows, "observed_failures", part).value)),
    textColumn("Expected over observed", (part) => estimateText(partOf(rows, "expected_over_observed", part))),
  ];
  const note = quiet("A failure is shared among the periods of the year before it, so the counts need not be whole.");
  return parts.length > 0 && withProperties(figure("Failures within a year, by grade", table(columns, parts), note), { id: "by-grade" });
}

function failuresByYear(rows) {
  const trace = (name, metric, style) => {
    const years = sortedBy(rows.filter((row) => row.metric === metric && row.compared_with.startsWith("year ")), (row) => [row.compared_with]);
    const yearOf = (row) => row.compared_with.slice("year ".length);
    return line(name, years, yearOf, (row) => row.value, style, (row) => hoverText(`${name}, ${yearOf(row)}: ${oneDecimal(row.value)}`));
  };
  const traces = [trace("Expected", "expected_failures", nthStyle(0)), trace("Observed", "observed_failures", nthStyle(1))];
  const layout = { xaxis: { type: "category", nticks: 10, tickangle: 0 }, yaxis: { title: axisTitle("Failures"), rangemode: "tozero" } };
  return traces[0].x.length > 0 && figure("By the year of the forecast", chart("Expected and observed failures by year", 250, traces, layout));
}

function alertRates(rows) {
  const hits = rows.filter((row) => row.metric === "alert_hit_rate" && row.value !== null);
  const falseAlarms = (hit) => rows.find((row) => row.metric === "alert_false_alarm_rate" && row.method === hit.method && row.compared_with === hit.compared_with);
  const columns = [
    textColumn("Rule", (row) => (row.method === "alert_level" ? el("b", "The watchlist's level") : titled(row.method))),
    textColumn("At or above", (row) => levelBadge(row.compared_with)),
    numberColumn("Of the periods before a failure", (row) => percent(row.value)),
    numberColumn("Of the other periods", (row) => percent(falseAlarms(row)?.value)),
  ];
  const ordered = sortedBy(hits, (row) => [row.method !== "alert_level", row.method, -severity(row.compared_with)]);
  return hits.length > 0 && figure("How often the alerts fired", table(columns, ordered, 3));
}
