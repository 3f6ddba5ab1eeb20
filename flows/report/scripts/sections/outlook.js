// Scenarios for the economy, runs on funding and contagion. They start from the as-of date, whichever period is chosen.

import { bankName, banks, sectorOf } from "#data/figures.js";
import { groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { axisTitle, chart, figure, GREY, hoverText, INK, line, nthStyle } from "#widgets/charts.js";
import { bankLink, el, fill, folded, heading, numberColumn, quiet, table, textColumn, withProperties } from "#widgets/elements.js";
import { flagsInWords } from "#words/flags.js";
import { DASH, inCurrency, percent, twoDecimals, whole } from "#words/formats.js";
import { titled } from "#words/names.js";
import { counted } from "#words/phrases.js";

const ROWS = 8;
const LINKS = { fitted: "was fitted to this country's past", default: "is that of large US banks", settings: "is the one in the settings" };

const bank = (title = "Bank") => textColumn(title, (row) => bankLink(row.bank_id));
const money = (row, amount) => inCurrency(amount, banks.get(row.bank_id).currency);
const multiple = (row) => (row.breaking_multiple === null ? "over 5" : twoDecimals(row.breaking_multiple));
const caveats = (rows) => rows.some((row) => row.flags) && quiet(`Caveats on some banks: ${flagsInWords(...rows.map((row) => row.flags))}.`);
const named = (id, element) => withProperties(element, { id });

export function showOutlook() {
  const parts = [...projections(), breaches(), runs(), contagion()].filter(Boolean);
  if (!parts.length) {
    document.querySelectorAll("#outlook, [href='#outlook']").forEach((element) => element.remove());
    return;
  }
  fill("#outlook", heading("Scenarios"), quiet("Each starts from the banks' latest statements. A scenario is no forecast: it shows what would follow if it happened."), parts);
}

function projections() {
  return [...groupBy(tables.sector_paths.rows(), sectorOf)].map(([sector, rows]) => {
    const paths = [...groupBy(rows, (row) => row.scenario).values()];
    const basis = rows[0].capital_basis === "leverage" ? "equity over assets" : "capital over risk-weighted assets";
    return el(
      "div",
      el("div.pair", pathFigure(`${sector}: ${basis}`, paths, "capital_ratio"), pathFigure(`${sector}: non-performing loans`, paths, "npl_ratio")),
      pathsTable(paths),
      quiet(`The link from the economy to bad loans ${LINKS[rows[0].link_source]}. The breaking multiple is how many times its shocks take a tenth of the assets below a minimum.`),
      caveats(rows),
      replayFigure(rows[0]),
    );
  });
}

function pathFigure(title, paths, column) {
  const traces = paths.map((path, i) => {
    const rows = [{ ...path[0], quarter: 0, [column]: path[0][`starting_${column}`] }, ...path];
    return line(titled(path[0].scenario), rows, (row) => row.quarter, (row) => row[column], nthStyle(i), (row) => hoverText(titled(row.scenario), `Quarter ${row.quarter}: ${percent(row[column])}`));
  });
  const layout = { xaxis: { type: "linear", dtick: 1, title: axisTitle("Quarters ahead") }, yaxis: { tickformat: "~%", rangemode: "tozero" } };
  return figure(title, chart(title, 220, traces, layout));
}

function pathsTable(paths) {
  const extreme = (choose, column) => (path) => choose(...path.map((row) => row[column]));
  const columns = [
    textColumn("Scenario", ([first]) => titled(first.scenario)),
    numberColumn("Lowest capital", (path) => percent(extreme(Math.min, "capital_ratio")(path))),
    numberColumn("Peak NPLs", (path) => percent(extreme(Math.max, "npl_ratio")(path))),
    numberColumn("Losses on loans", (path) => percent(path.at(-1).loss_rate)),
    numberColumn("Most banks below a minimum", (path) => `${whole(extreme(Math.max, "n_breaching")(path))} of ${whole(path[0].n_banks)}`),
    numberColumn("Largest shortfall", (path) => inCurrency(extreme(Math.max, "shortfall")(path), path[0].currency)),
    numberColumn("Breaking multiple", ([first]) => multiple(first)),
  ];
  return table(columns, paths);
}

function replayFigure({ country, scenario, link_source }) {
  const rows = tables.npl_replays.rows("country", country).filter((row) => row.scenario === scenario);
  if (rows.length < 2) return null;
  const trace = (name, column, style) => line(name, rows, (row) => row.statement_date, (row) => row[column], style, (row) => hoverText(`${name}: ${percent(row[column])}`));
  const traces = [trace("Reported", "actual_npl_ratio", { color: INK }), trace("By the link", "replayed_npl_ratio", { color: GREY, dash: "dash" })];
  const title = "How that link would have done in the worst downturn on record";
  return figure(title, chart(title, 180, traces, { yaxis: { tickformat: "~%", rangemode: "tozero" } }), link_source === "fitted" && quiet("This is in sample: the link was fitted to these years too."));
}

function breaches() {
  const rows = tables.scenario_breaches.rows();
  const columns = [
    bank(),
    textColumn("Scenario", (row) => titled(row.scenario)),
    numberColumn("First in quarter", (row) => whole(row.first_breach_quarter)),
    numberColumn("Capital today", (row) => percent(row.starting_capital_ratio)),
    numberColumn("At its lowest", (row) => percent(row.lowest_ratio)),
    numberColumn("Losses on loans", (row) => percent(row.loss_rate)),
    numberColumn("Largest shortfall", (row) => money(row, row.shortfall)),
    numberColumn("Breaking multiple", multiple),
  ];
  return rows.length > 0 && named("scenario-breaches", figure("Banks that fall below a capital minimum", table(columns, rows, ROWS)));
}

function runs() {
  const columns = () => [bank(), numberColumn("Days survived", (row) => whole(row.days_survived)), numberColumn("Needed to last 30 days", (row) => money(row, row.shortfall))];
  const parts = [...groupBy(tables.runs_on_funding.rows(), (row) => row.scenario)].map(([scenario, rows]) => {
    const [{ n_banks, n_failing }] = rows;
    const summary = `${titled(scenario)}: ${whole(n_failing)} of ${counted(n_banks, "bank")} run out of liquid assets within 30 days`;
    const failing = rows.filter((row) => row.days_survived < 30);
    return n_failing ? folded(summary, table(columns(), failing, ROWS), failing.length < n_failing && quiet("mart.fact_liquidity_stress has them all."), caveats(failing)) : el("p", `${summary}.`);
  });
  return parts.length > 0 && named("runs-on-funding", figure("Runs on funding", parts));
}

function contagion() {
  const rows = tables.cascades.rows();
  const fallen = (row) => JSON.parse(row.failed_banks).slice(0, 5).map(bankName).join(", ") + (row.n_failed > 5 ? ` and ${whole(row.n_failed - 5)} more` : "");
  const columns = [
    bank("If this bank fails"),
    textColumn("These fall with it", (row) => fallen(row) || "None"),
    numberColumn("Their assets", (row) => (row.n_failed ? money(row, row.assets_failed) : DASH)),
    numberColumn("Rounds", (row) => whole(row.rounds)),
    numberColumn("Others' capital lost", (row) => percent(row.capital_lost_share)),
  ];
  return rows.length > 0 && named("cascades", figure("The largest cascades", table(columns, rows, ROWS), caveats(rows)));
}
