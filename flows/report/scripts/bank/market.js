// A bank's daily returns against its VaR, and its backtests.

import { choose } from "#data/choices.js";
import { facts, shiftYears } from "#data/figures.js";
import { quantile } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { BLUE, chart, figure, hoverText, line, valueAxis, VERMILION } from "#widgets/charts.js";
import { chooser, el, empty, folded, numberColumn, quiet, table, textColumn, withProperties } from "#widgets/elements.js";
import { flagInWords } from "#words/flags.js";
import { confidenceLevel, DASH, finePercent, oneDecimal, percent, pValue, twoDecimals, whole } from "#words/formats.js";
import { MEASURES } from "#words/measures.js";
import { inWords, titled } from "#words/names.js";
import { counted, periodName, tally } from "#words/phrases.js";

const RECENT_YEARS = 2;

export function bankMarket(bank, period, choices) {
  const days = tables.daily_var.rows("bank_id", bank.bank_id);
  if (!days.length) {
    const why = bank.last_price_date ? `No day has been forecast: each takes ${facts.settings.market_risk.window} earlier returns.` : "This bank has no share prices.";
    return figure("Daily returns against VaR", empty(why));
  }
  const lastDay = days.findLast((day) => day.date <= period.period_end)?.date;
  const isRecent = (day) => day.date <= lastDay && day.date > firstDay;
  const firstDay = lastDay && shiftYears(lastDay, -RECENT_YEARS);
  const span = lastDay ? (choices.returnsSpan ?? "recent") : "all";
  const shown = span === "all" ? days : days.filter(isRecent);
  const spans = [["recent", `${RECENT_YEARS} years to ${lastDay}`], ["all", "All days"]];
  const title = `Daily returns against the ${confidenceLevel(facts.var_confidence)} VaR (${inWords(facts.var_method)})`;
  return [
    el(
      "figure",
      el("div.heading", el("h3", title), lastDay && chooser("returns-span", "Days shown", spans, span, (returnsSpan) => choose({ returnsSpan }))),
      returnsChart(title, shown),
      violationsNote(shown),
    ),
    bankBacktests(bank),
  ];
}

function returnsChart(title, days) {
  // One collapse would flatten every other day, so a move far beyond any VaR is drawn at the edge, with its size.
  const edge = 2.5 * quantile(days.map((day) => day.var_bp ?? 0), 1) || Infinity;
  const drawnReturn = (day) => Math.max(-edge, Math.min(edge, day.return_bp)) / 1e4;
  const hover = (day) =>
    hoverText(day.date, `Return ${finePercent(day.return_bp / 1e4)}`, day.var_bp === null ? `No VaR: ${flagInWords(day.status)}` : `VaR ${finePercent(day.var_bp / 1e4)}`);
  const points = (name, among, marker = {}) => ({
    name,
    x: among.map((day) => day.date),
    y: among.map(drawnReturn),
    mode: "markers",
    marker,
    hoverinfo: "text",
    hovertext: among.map(hover),
  });
  const traces = [
    { ...points("Return", days), mode: "lines", line: { color: "#9aa5b3", width: 0.8 } },
    line("VaR, as a loss", days, (day) => day.date, (day) => (day.var_bp === null ? null : -day.var_bp / 1e4), { color: BLUE, width: 1.6 }),
    points("Violation", days.filter((day) => day.is_violation), { symbol: "triangle-down", size: 9, color: VERMILION }),
  ];
  const annotations = days
    .filter((day) => Math.abs(day.return_bp) > edge)
    .map((day) => ({ x: day.date, y: drawnReturn(day), text: `${percent(day.return_bp / 1e4)}, off the scale`, showarrow: false, xanchor: "right", xshift: -6 }));
  return chart(title, 280, traces, { yaxis: valueAxis(MEASURES.var_99), annotations });
}

function violationsNote(days) {
  const missing = days.filter((day) => day.var_bp === null);
  const nTested = days.length - missing.length;
  const nViolations = days.filter((day) => day.is_violation).length;
  const note = quiet(
    `${counted(nViolations, "violation")} in ${counted(nTested, "day")}, where ${oneDecimal(nTested * (1 - facts.var_confidence))} would be expected.`,
    missing.length > 0 && ` Days with no VaR: ${tally(missing, (day) => day.status)}.`,
  );
  return withProperties(note, { id: "violations" });
}

function bankBacktests(bank) {
  const isAtLevel = (row) => row.confidence === Math.fround(facts.var_confidence);
  const rows = tables.backtests.rows("bank_id", bank.bank_id).filter(isAtLevel);
  if (!rows.length) return null;
  const verdict = (p, passes) => (p === null ? DASH : `${pValue(p)} ${passes ? "pass" : "fail"}`);
  const columns = [
    textColumn("Method", (row) => titled(row.method)),
    numberColumn("Days", (row) => whole(row.n_days)),
    numberColumn("Violations", (row) => whole(row.n_violations)),
    numberColumn("Ratio to expected", (row) => twoDecimals(row.violation_ratio)),
    numberColumn("Kupiec p", (row) => verdict(row.kupiec_p, row.passes_kupiec)),
    numberColumn("Independence p", (row) => verdict(row.independence_p, row.passes_independence)),
    numberColumn("Conditional coverage p", (row) => verdict(row.cc_p, row.passes_cc)),
    numberColumn("Latest capital charge", (row) => percent(row.charge)),
    textColumn("", (row) => (row.status === "ok" ? row.why_recommended && `Recommended: ${row.why_recommended}` : flagInWords(row.status))),
  ];
  return folded(`This bank's backtests, over all days to ${periodName(rows[0].period_end)}`, table(columns, rows));
}
