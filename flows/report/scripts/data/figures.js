// The figures, and the lookups that the sections share. Dates are ISO text, which sorts.

import { groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";

export const facts = JSON.parse(document.getElementById("facts").textContent);

export const banks = new Map(tables.banks.rows().map((bank) => [bank.bank_id, bank]));
export const calendar = tables.periods.rows();
export const periods = calendar.filter((period) => period.is_published);
export const periodByEnd = new Map(calendar.map((period) => [period.period_end, period]));
export const bankPeriods = tables.bank_periods.views();
const rowsByPeriod = groupBy(bankPeriods, (row) => row.period_end);
export const rowsByBank = groupBy(bankPeriods, (row) => row.bank_id);

export const LEVELS = ["critical", "warning", "watch", "none"];

const banksByName = groupBy(banks.values(), (bank) => bank.name);
export const rowsIn = (period) => rowsByPeriod.get(period?.period_end) ?? [];
export const periodBefore = (period) => calendar[calendar.indexOf(period) - 1];
export const severity = (level) => (level === null ? LEVELS.length : LEVELS.indexOf(level));
export const isAlerted = (row) => severity(row.alert_level) < severity("none");
export const alertsIn = (period) => groupBy(tables.alerts.rows("period_end", period.period_end), (row) => row.bank_id);

// A name that several banks share comes with the id.
export function bankName(id) {
  const name = banks.get(id)?.name ?? id;
  return banksByName.get(name)?.length > 1 ? `${name} (${id})` : name;
}

// The date of the bank's failure, or of its closure, if it is no later than a day and than the report's own date.
const dateBy = (column) => (bankId, day = facts.as_of) => {
  const date = banks.get(bankId)?.[column];
  return date && date <= day && date <= facts.as_of ? date : null;
};
export const [failedBy, closedBy] = [dateBy("failed_on"), dateBy("closed_on")];

// "failed 2008-09-15", "closed 2009-01-01", both, or nothing.
export function exitInWords(bankId, day) {
  const [failedOn, closedOn] = [failedBy(bankId, day), closedBy(bankId, day)];
  return [failedOn && `failed ${failedOn}`, closedOn && `closed ${closedOn}`].filter(Boolean).join(", ");
}

// One row for each period from the first row's to the last's, so that a line breaks where a period is missing.
export function withGaps(rows) {
  if (!rows.length) return [];
  const byEnd = new Map(rows.map((row) => [row.period_end, row]));
  return calendar
    .filter(({ period_end }) => period_end >= rows[0].period_end && period_end <= rows.at(-1).period_end)
    .map(({ period_end }) => byEnd.get(period_end) ?? { period_end, isGap: true });
}

export function shiftYears(day, years) {
  const date = new Date(day);
  date.setUTCFullYear(date.getUTCFullYear() + years);
  return date.toISOString().slice(0, 10);
}

// The bank's rows with the measure, up to the period in which it failed.
export function runUp(bank, measure) {
  const from = shiftYears(bank.failed_on, -facts.run_up_years);
  const isWithin = (row) => row.period_end >= from && periodByEnd.get(row.period_end).period_start <= bank.failed_on;
  return (rowsByBank.get(bank.bank_id) ?? []).filter((row) => isWithin(row) && measure.of(row) !== null);
}

export const failedBanks = sortedBy([...banks.values()].filter((bank) => failedBy(bank.bank_id)), (bank) => [bank.failed_on]).reverse();

export const sectorOf = (row) => `${row.country ?? "unknown"}, ${row.currency}`;
export const sectorMembers = groupBy([...banks.values()], sectorOf);
