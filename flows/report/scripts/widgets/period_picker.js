// The menu of periods, and the buttons that step through it.

import { choose, draw } from "#data/choices.js";
import { periodByEnd, periods } from "#data/figures.js";
import { withProperties } from "#widgets/elements.js";
import { periodName } from "#words/phrases.js";

const [menu, earlier, later] = ["period", "earlier", "later"].map((id) => document.getElementById(id));

export function offerPeriods() {
  for (const { period_end, is_complete } of [...periods].reverse()) {
    menu.add(new Option(periodName(period_end) + (is_complete ? "" : " (incomplete)"), period_end));
  }
  menu.onchange = () => choose({ period: periodByEnd.get(menu.value) });
  draw(showPeriod, "period");
}

function showPeriod({ period }) {
  const place = periods.indexOf(period);
  menu.value = period.period_end;
  withProperties(earlier, { disabled: place === 0, onclick: () => choose({ period: periods[place - 1] }) });
  withProperties(later, { disabled: place === periods.length - 1, onclick: () => choose({ period: periods[place + 1] }) });
}
