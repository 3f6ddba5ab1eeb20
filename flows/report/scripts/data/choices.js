// The reader's choices. A control changes them here, and need not know which sections they redraw.

import { facts, periodByEnd } from "#data/figures.js";

const choices = { period: periodByEnd.get(facts.opening_period) };
const followers = [];

// Calls `show` with the choices, now and whenever one of those named is made.
export function draw(show, ...names) {
  followers.push({ show, names });
  show(choices);
}

export function choose(made) {
  Object.assign(choices, made);
  for (const { show, names } of followers) {
    if (names.some((name) => name in made)) show(choices);
  }
}

export function openBank(bankId, period = choices.period) {
  choose(period === choices.period ? { bankId } : { bankId, period });
  document.getElementById("bank").scrollIntoView();
}
