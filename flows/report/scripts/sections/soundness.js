// A sector's soundness indicators in the chosen period, beside those of a year before.

import { choose } from "#data/choices.js";
import { calendar, sectorMembers, sectorOf, shiftYears } from "#data/figures.js";
import { groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { chooser, el, empty, fill, heading, numberColumn, quiet, table, textColumn } from "#widgets/elements.js";
import { flagsInWords } from "#words/flags.js";
import { finePercent, percent } from "#words/formats.js";
import { counted } from "#words/phrases.js";

const INDICATORS = {
  capital_adequacy_ratio: "Capital to risk-weighted assets",
  tier1_ratio: "Tier 1 to risk-weighted assets",
  cet1_ratio: "CET1 to risk-weighted assets",
  tier1_to_assets: "Tier 1 to assets",
  net_npl_to_capital: "NPLs less provisions to capital",
  equity_to_assets: "Equity to assets",
  npl_ratio: "NPLs to gross loans",
  net_npl_to_equity: "NPLs less provisions to equity",
  provisions_to_npl: "Provisions to NPLs",
  roa: "Return on assets",
  roe: "Return on equity",
  pre_tax_return_on_average_assets: "Return before tax on average assets",
  return_on_average_equity: "Return on average equity",
  interest_margin_to_gross_income: "Net interest income to gross income",
  net_interest_margin: "Net interest income to assets",
  cost_to_income: "Costs to income",
  cash_to_assets: "Cash to assets",
  liquid_assets_to_assets: "Cash and investments to assets",
  loans_to_deposits: "Loans to deposits",
  uninsured_to_deposits: "Uninsured to all deposits",
};

export function showSoundness({ period, soundnessSector }) {
  const bySector = groupBy(tables.soundness.rows("period_end", period.period_end), sectorOf);
  if (!bySector.size) {
    fill("#soundness", heading("Soundness indicators"), empty("No bank has a current statement in this period."));
    return;
  }
  const sectors = sortedBy([...bySector.keys()], (each) => [-sectorMembers.get(each)?.length, each]);
  const sector = bySector.has(soundnessSector) ? soundnessSector : sectors[0];
  const order = Object.keys(INDICATORS);
  const rows = sortedBy(bySector.get(sector), (row) => [order.indexOf(row.indicator)]);
  const yearBefore = calendar.find((each) => each.period_start === shiftYears(period.period_start, -1));
  const earlier = yearBefore ? tables.soundness.rows("period_end", yearBefore.period_end).filter((row) => sectorOf(row) === sector) : [];
  const isPartial = rows.some((row) => row.assets_share < 0.9995);
  const columns = [
    textColumn(sector, (row) => INDICATORS[row.indicator]),
    numberColumn(`Statements of ${rows[0].statement_date}`, (row) => el("b", finePercent(row.value))),
    earlier.length > 0 && numberColumn(`Of ${earlier[0].statement_date}`, (row) => finePercent(earlier.find((each) => each.indicator === row.indicator)?.value)),
    isPartial && numberColumn("Assets covered", (row) => percent(row.assets_share)),
  ];
  const absent = order.filter((indicator) => !rows.some((row) => row.indicator === indicator));
  const caveats = flagsInWords(...rows.map((row) => row.flags));
  const onChoice = (choice) => choose({ soundnessSector: choice });
  fill(
    "#soundness",
    heading("Soundness indicators", sectors.length > 1 && chooser("soundness-sector", "Sector", sectors.map((each) => [each, each]), sector, onChoice)),
    table(columns, rows),
    quiet(
      `Each is a ratio of two sums over those of the ${counted(Math.max(...rows.map((row) => row.n_banks)), "bank")}, listed or not, that report both. `,
      absent.length > 0 && `The statements lack the items for ${counted(absent.length, "more indicator")}. `,
      caveats && `Caveats: ${caveats}.`,
    ),
  );
}
