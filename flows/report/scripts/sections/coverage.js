// The note that says which banks a large system's report holds in full.

import { detailedIds, hasDetail, isAbridged } from "#data/coverage.js";
import { banks, facts, failedBy, isAlerted, periodByEnd, rowsIn } from "#data/figures.js";
import { explainCommand, fill, leftOut } from "#widgets/elements.js";
import { whole } from "#words/formats.js";
import { counted, periodName, someOf } from "#words/phrases.js";

export function showCoverage() {
  if (!isAbridged) return;
  const share = (ids, kind) => ids.length > 0 && `${someOf(ids.filter(hasDetail).length, ids.length)} ${kind}, `;
  const alerted = rowsIn(periodByEnd.get(facts.opening_period)).filter(isAlerted).map((row) => row.bank_id);
  fill(
    "#coverage",
    leftOut(
      `To stay small, this report holds the full history of ${whole(detailedIds.length)} of ${counted(banks.size, "bank")}: `,
      alerted.length > 0 && share(alerted, `with an alert in ${periodName(facts.opening_period)}`),
      share([...banks.keys()].filter((id) => failedBy(id)), "that failed"),
      "and as many of the riskiest and largest as fit. Find any other by name or id for its latest figures; ",
      explainCommand("BANK", "DATE"),
      " and the marts have the rest. Counts, sector figures and studies cover all banks.",
    ),
  );
}
