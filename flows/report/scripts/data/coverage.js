// What the report holds of a system too large to hold whole.

import { banks, rowsIn } from "#data/figures.js";
import { groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";

const talliesByPeriod = groupBy(tables.tallies.rows(), (row) => row.period_end);
export const hasDetail = (bankId) => banks.get(bankId).has_detail;
export const detailedIds = [...banks.keys()].filter(hasDetail);
export const isAbridged = detailedIds.length < banks.size;

// Tallies count all of a period's banks, whether or not the report holds their rows.
export const talliesIn = (period) => talliesByPeriod.get(period?.period_end) ?? [];
export const countIn = (period, test = () => true) => talliesIn(period).reduce((sum, each) => sum + (test(each) ? each.n_banks : 0), 0);
export const isWhole = (period) => rowsIn(period).length === countIn(period);

// For a bank with no row in the page: whether the marts may have one.
export function mayBeLeftOut(bankId, period) {
  const { has_detail, first_period, last_period } = banks.get(bankId);
  return !has_detail && first_period <= period.period_end && period.period_end <= last_period && !isWhole(period);
}
