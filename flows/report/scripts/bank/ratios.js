// A bank's accounting ratios, statement by statement.

import { tables } from "#data/unpack.js";
import { BLUE, chart, figure, hoverText, line, nthStyle, periodMarks, valueAxis } from "#widgets/charts.js";
import { el, empty, quiet, small } from "#widgets/elements.js";
import { flagInWords, flagsInWords } from "#words/flags.js";
import { compact, finePercent, inCurrency } from "#words/formats.js";
import { MEASURES } from "#words/measures.js";

const share = (name, unit) => ({ name, unit, format: finePercent, isFraction: true });
export const RATIOS = {
  equity_to_assets: share("Equity", "share of assets"),
  roa: share("Return on assets", "last 12 months"),
  npl_ratio: MEASURES.npl_ratio,
  z_score: MEASURES.z_score,
  tier1_ratio: share("Tier 1 ratio", "share of RWA"),
  capital_adequacy_ratio: share("Capital adequacy", "share of RWA"),
  net_interest_margin: share("Net interest margin", "share of assets"),
  loans_to_deposits: share("Loans to deposits", "share of deposits"),
};

export function bankRatios(bank, period) {
  const rows = tables.ratios.rows("bank_id", bank.bank_id);
  if (!rows.length) return figure("Ratios", empty("No statement is published for this bank."));
  const present = Object.keys(RATIOS).filter((key) => rows.some((row) => row[key] !== null));
  const absent = Object.keys(RATIOS).filter((key) => !present.includes(key) && key !== "z_score");
  // With the year alone, a statement of 31 December would seem to be the next year's.
  const xaxis = { tickformat: "%b<br>%Y", tickangle: 0, nticks: 5 };
  const figures = present.map((key) => {
    const ratio = RATIOS[key];
    const hover = (row) => hoverText(`${row.statement_date}: ${ratio.format(row[key])}`, flagsInWords(row.flags));
    const trace = line(null, rows, (row) => row.statement_date, (row) => row[key], { color: BLUE, width: 1.8 }, hover);
    const last = rows.findLast((row) => row[key] !== null);
    return figure(
      [ratio.name, small(`Latest ${ratio.format(last[key])}, at ${last.statement_date}`)],
      chart(ratio.name, 175, [trace], { xaxis, yaxis: valueAxis(ratio), shapes: periodMarks(period, [trace]) }),
    );
  });
  const flags = flagsInWords(...rows.map((row) => row.flags));
  return [
    el("div.multiples", balanceSheet(bank, rows, period, xaxis), figures),
    quiet(
      "Ratios are by statement date, as last restated. ",
      present.some((key) => RATIOS[key].unit.endsWith("RWA")) && "RWA are risk-weighted assets. ",
      absent.length > 0 && `The statements lack what these need: ${absent.map((key) => RATIOS[key].name).join(", ")}. `,
      !present.includes("z_score") && `No Z-score: ${flagInWords(rows.at(-1).z_score_status)}. `,
      flags && `Caveats on some statements: ${flags}.`,
    ),
  ];
}

function balanceSheet(bank, rows, period, xaxis) {
  const liabilities = (row) => row.total_assets * (1 - row.equity_to_assets);
  const hover = (row) => hoverText(row.statement_date, `Assets ${compact(row.total_assets)}`, `Liabilities ${compact(liabilities(row))}`);
  const trace = (name, of, style) => line(name, rows, (row) => row.statement_date, of, style, hover);
  const traces = [trace("Assets", (row) => row.total_assets, nthStyle(0)), trace("Liabilities", liabilities, nthStyle(1))];
  return figure(
    ["Assets against liabilities", small(`Latest assets ${inCurrency(rows.at(-1).total_assets, bank.currency)}`)],
    chart("Assets against liabilities", 175, traces, { xaxis, shapes: periodMarks(period, traces) }),
  );
}
