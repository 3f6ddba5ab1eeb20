// The scenarios in which a bank falls below a capital minimum.

import { facts } from "#data/figures.js";
import { groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { el } from "#widgets/elements.js";

const breachesByBank = groupBy(tables.scenario_breaches.rows(), (row) => row.bank_id);

// A projection starts from today, and would mislead beside an earlier period's figures.
const breachesOf = (row) => row.period_end >= facts.opening_period && breachesByBank.get(row.bank_id);

export const breachCell = (row) => breachesOf(row) && breachesOf(row).map((each) => el("div.unbroken", `${each.scenario}, Q${each.first_breach_quarter}`));

export function breachLine(row) {
  const breaches = breachesOf(row);
  return breaches && el("div", `Fails the scenario ${breaches.map((each) => `${each.scenario} in quarter ${each.first_breach_quarter}`).join(", and ")}.`);
}
