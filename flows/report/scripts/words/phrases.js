// Counts and periods in words.

import { facts, periodByEnd } from "#data/figures.js";
import { groupBy, sortedBy } from "#data/lists.js";
import { flagInWords } from "#words/flags.js";
import { whole } from "#words/formats.js";

export const counted = (n, noun) => `${whole(n)} ${noun}${n === 1 ? "" : "s"}`;

const { drift, own_drift } = facts.settings.default_risk;
export const PD_BASIS = own_drift ? "at its own drift" : drift === null ? "risk-neutral" : "at the set drift";
const MONTHS = "January February March April May June July August September October November December".split(" ");

export function periodName(periodEnd) {
  if (facts.frequency !== "month") return periodByEnd.get(periodEnd)?.label ?? periodEnd;
  return `${MONTHS[periodEnd.slice(5, 7) - 1]} ${periodEnd.slice(0, 4)}`;
}

const MOST_TALLIED = 12;

// "too little history (12); no prices (3)"
export function tally(rows, statusOf, countOf = () => 1) {
  const sum = (among) => among.reduce((total, row) => total + countOf(row), 0);
  const groups = sortedBy([...groupBy(rows, statusOf)], ([code, each]) => [-sum(each), code]);
  const rest = groups.splice(MOST_TALLIED).flatMap(([, each]) => each);
  if (rest.length) groups.push(["other reasons", rest]);
  return groups.map(([code, each]) => `${flagInWords(code)} (${whole(sum(each))})`).join("; ");
}

export const someOf = (n, total) => (n === total && n > 1 ? `all ${whole(total)}` : `${whole(n)} of the ${whole(total)}`);
