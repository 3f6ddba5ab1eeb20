// The VaR methods, ranked by their backtests.

import { choose } from "#data/choices.js";
import { facts } from "#data/figures.js";
import { distinct, groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { chooser, el, empty, fill, numberColumn, table, textColumn } from "#widgets/elements.js";
import { confidenceLevel, DASH, percent, twoDecimals, whole } from "#words/formats.js";
import { groupingInWords, titled } from "#words/names.js";

export function showLeague(choices) {
  const levels = groupBy(tables.league.rows(), (row) => confidenceLevel(row.confidence));
  if (!levels.size) {
    fill("#league .body", empty(`Nothing to rank. It takes a bank with more than ${facts.settings.market_risk.window} daily returns, and a full run.`));
    return;
  }
  const level = [choices.leagueLevel, confidenceLevel(facts.var_confidence), ...levels.keys()].find((each) => levels.has(each));
  // A grouping that puts every bank in one group splits nothing.
  const isSplit = ([grouping, rows]) => grouping === "all" || distinct(rows.map((row) => row.group_name)).length > 1;
  const bySplit = new Map([...groupBy(levels.get(level), (row) => row.grouping)].filter(isSplit));
  const split = bySplit.has(choices.leagueSplit) ? choices.leagueSplit : "all";
  const options = [...levels.keys()].map((each) => [each, `${each} VaR`]);
  const splits = sortedBy([...bySplit.keys()], (each) => [each !== "all", each]).map((each) => [each, each === "all" ? "All banks together" : `By ${groupingInWords(each)}`]);
  fill(
    "#league .body",
    el(
      "div.controls",
      chooser("league-level", "Confidence", options, level, (leagueLevel) => choose({ leagueLevel })),
      splits.length > 1 && chooser("league-split", "Groups", splits, split, (leagueSplit) => choose({ leagueSplit })),
    ),
    [...groupBy(bySplit.get(split), (row) => row.group_name)].map(([name, rows]) => [split !== "all" && el("h3", name), leagueTable(rows)]),
  );
}

function leagueTable(rows) {
  const ofBanks = (column) => (row) => `${row[column]} of ${row.n_banks}`;
  const columns = [
    textColumn("Method, best first", (row) => el("span.unbroken", `${row.rank}. ${titled(row.method)}`, row.method === facts.var_method && " (headline)")),
    numberColumn("Banks passing both tests", ofBanks("n_pass_both")),
    numberColumn("Banks passing Kupiec", ofBanks("n_pass_kupiec")),
    numberColumn("Bank-days", (row) => whole(row.n_days)),
    numberColumn("Violations", (row) => whole(row.n_violations)),
    numberColumn("Ratio to expected", (row) => twoDecimals(row.violation_ratio)),
    numberColumn("Banks it is recommended for", (row) => whole(row.n_recommended)),
    numberColumn("Banks passing independence", ofBanks("n_pass_independence")),
    numberColumn("Banks passing dynamic quantile", ofBanks("n_pass_dq")),
    numberColumn("Median capital charge", (row) => percent(row.median_charge)),
    numberColumn(`Charges above ${confidenceLevel(facts.settings.backtests.capital_minimum)}`, (row) => (row.n_charged ? `${row.n_above_minimum} of ${row.n_charged}` : DASH)),
  ];
  return table(columns, rows);
}
