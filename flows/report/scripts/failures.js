// Each failed bank's last years, against the other banks of its country.

const RUN_UP_YEARS = facts.run_up_years;

// The bank's rows with the measure, up to the period in which it failed.
function runUp(bank, measure) {
  const from = shiftYears(bank.failed_on, -RUN_UP_YEARS);
  const isWithin = (row) => row.period_end >= from && periodByEnd.get(row.period_end).period_start <= bank.failed_on;
  return (rowsByBank.get(bank.bank_id) ?? []).filter((row) => isWithin(row) && measure.of(row) !== null);
}

const failedBanks = sortedBy([...banks.values()].filter((bank) => failedBy(bank.bank_id)), (bank) => [bank.failed_on]).reverse();
const recentFailures = (key) => failedBanks.filter((bank) => bank.has_detail && runUp(bank, MEASURES[key]).length);

function failureTraces(bank, measure, name, width = 1.3) {
  const rows = runUp(bank, measure);
  const hover = (row) => hoverText(bankName(bank.bank_id), `${periodName(row.period_end)}: ${measure.format(measure.of(row))}`);
  const end = periodLine(null, rows.slice(-1), measure.of, { color: VERMILION }, hover);
  return [
    periodLine(name || null, rows, measure.of, { color: VERMILION, width }, hover),
    { ...end, marker: { symbol: "x", size: 9, color: VERMILION } },
  ];
}

function showFailures() {
  const charted = [...groupBy(tables.peer_medians.rows(), (row) => row.bank_id).values()];
  if (!failedBanks.length) return;
  fill(
    "#failures",
    heading("Before each failure"),
    quiet(
      `Up to ${RUN_UP_YEARS} years of the failed bank (solid), against the median of its country's other banks (dashed). `,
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
    xaxis: { dtick: "M12", tickformat: "%Y", range: [shiftYears(bank.failed_on, -RUN_UP_YEARS), Date.parse(dayOf(rows.at(-1))) + 60 * 864e5] },
    yaxis: fittedAxis(measure, traces),
    shapes: alertZones(key),
  };
  const [first, last] = [rows[0], rows.at(-1)].map((row) => measure.format(measure.of(row)));
  return figure(
    [bankLink(bank.bank_id), small(`Failed ${bank.failed_on}`), small(`${measure.name}: ${first} → ${last}`)],
    chart(`${measure.name} of ${bankName(bank.bank_id)} before it failed`, 190, traces, layout),
  );
}
