// Each failed bank's last years, against the other banks of its country.

import { bankName, banks, facts, failedBanks, runUp, shiftYears } from "#data/figures.js";
import { groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { alertZones, chart, dayOf, failureTraces, figure, fittedAxis, GREY, hoverText, periodLine } from "#widgets/charts.js";
import { bankLink, el, fill, heading, quiet, small } from "#widgets/elements.js";
import { MEASURES } from "#words/measures.js";
import { counted, periodName } from "#words/phrases.js";

export function showFailures() {
  const charted = [...groupBy(tables.peer_medians.rows(), (row) => row.bank_id).values()];
  if (!failedBanks.length) return;
  fill(
    "#failures",
    heading("Before each failure"),
    quiet(
      `Up to ${facts.run_up_years} years of the failed bank (solid), against the median of its country's other banks (dashed). `,
      charted.length < failedBanks.length && `Of ${counted(failedBanks.length, "failure")}, the latest ${charted.length} with figures are shown. mart.dim_bank has every date, and mart.bank_period the figures.`,
    ),
    el("div.multiples", charted.map(failureFigure)),
  );
}

function failureFigure(peerRows) {
  const [bank, key] = [banks.get(peerRows[0].bank_id), peerRows[0].measure];
  // With its id, a median would be drawn on the failed bank's last trading day.
  const medians = peerRows.map(({ period_end, median }) => ({ period_end, median }));
  const measure = MEASURES[key];
  const rows = runUp(bank, measure);
  const hover = (row) => hoverText(`Median of the others, ${periodName(row.period_end)}: ${measure.format(row.median)}`);
  const traces = [
    periodLine(null, medians, (row) => row.median, { color: GREY, width: 1.5, dash: "dash" }, hover),
    ...failureTraces(bank, measure, null, 2.5),
  ];
  const layout = {
    xaxis: { dtick: "M12", tickformat: "%Y", range: [shiftYears(bank.failed_on, -facts.run_up_years), Date.parse(dayOf(rows.at(-1))) + 60 * 864e5] },
    yaxis: fittedAxis(measure, traces),
    shapes: alertZones(key),
  };
  const [first, last] = [rows[0], rows.at(-1)].map((row) => measure.format(measure.of(row)));
  return figure(
    [bankLink(bank.bank_id), small(`Failed ${bank.failed_on}`), small(`${measure.name}: ${first} → ${last}`)],
    chart(`${measure.name} of ${bankName(bank.bank_id)} before it failed`, 190, traces, layout),
  );
}
