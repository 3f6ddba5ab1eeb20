// What the supervisor made of a bank. It stands beside the model's level, and never in its place.

import { facts, isAlerted } from "#data/figures.js";
import { groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { dateColumn, el, levelBadge, quiet, small, table, textColumn, withProperties } from "#widgets/elements.js";
import { chance, whole } from "#words/formats.js";
import { counted } from "#words/phrases.js";

// Each bank's latest comes first.
const reviewsByBank = groupBy(tables.reviews.rows(), (review) => review.bank_id);

// The state of a review is that of today, which would mislead beside an earlier period's figures.
const isCurrent = (row) => reviewsByBank.size > 0 && row.period_end >= facts.opening_period;

function stateOf(review) {
  if (!review) return "Not reviewed";
  if (!review.is_in_force) return "Review expired";
  return review.has_worsened ? "Worse since its review" : "Reviewed";
}

const latestOf = (row) => reviewsByBank.get(row.bank_id)?.[0];

export const overrideOf = (row) => row.reviewed_alert_level !== row.alert_level && el("div", small("by review: "), levelBadge(row.reviewed_alert_level));

export function reviewLine(row) {
  const review = latestOf(row);
  if (!isCurrent(row) || (!review && !isAlerted(row))) return null;
  const state = stateOf(review);
  return el("div.review", el(state === "Reviewed" ? "span" : "b", state), review ? ` (${review.author}, ${review.date}): ${review.note}` : ".");
}

export function reviewCounts(rows) {
  const alerted = rows.filter((row) => isAlerted(row) && row.is_open && isCurrent(row));
  if (!alerted.length) return null;
  const count = (...states) => whole(alerted.filter((row) => states.includes(stateOf(latestOf(row)))).length);
  const text = [
    `Of the ${counted(alerted.length, "open bank")} listed with an alert: ${count("Reviewed")} reviewed, `,
    `${count("Worse since its review")} worse since the review, ${count("Not reviewed", "Review expired")} with no review in force.`,
  ];
  return withProperties(el("p", text), { id: "review-counts" });
}

export function bankReviews(bank) {
  const reviews = reviewsByBank.get(bank.bank_id);
  if (!reviews) return reviewsByBank.size > 0 && quiet("This bank has not been reviewed.");
  const columns = [
    dateColumn("Date", (review) => review.date),
    textColumn("By", (review) => [review.author, review.approver && el("div", small(`approved by ${review.approver}`))]),
    textColumn("Model then", (review) => [levelBadge(review.alert_level_then), review.failure_probability !== null && ` ${chance(review.failure_probability)}`]),
    textColumn("Override", (review) => review.alert_level && levelBadge(review.alert_level)),
    textColumn("Now", (review) => (review.date < reviews[0].date ? "Replaced" : stateOf(review))),
    dateColumn("Expires", (review) => review.expires_on),
    textColumn("Note", (review) => review.note),
  ];
  return withProperties(el("div", el("h3", "Latest reviews"), table(columns, reviews)), { id: "reviews" });
}
