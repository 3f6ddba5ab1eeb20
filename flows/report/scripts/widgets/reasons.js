// Why a bank has an alert, with each thing said once.

import { isWhole } from "#data/coverage.js";
import { bankName, facts, severity } from "#data/figures.js";
import { sortedBy } from "#data/lists.js";
import { bankLink, el, folded, levelBadge, quiet, table, textColumn, withProperties } from "#widgets/elements.js";
import { isLeverageBasis } from "#words/measures.js";
import { capitalised, inWords, titled } from "#words/names.js";
import { counted } from "#words/phrases.js";

// These are told in full wherever they fire: they are what a supervisor can act on.
const CAPITAL_RULES = ["capital_ratio", "hidden_losses"];

// By default a late file or a failed backtest is not counted as a weakness of the bank.
export const setsLevel = (alert) => facts.settings.alerts.level_kinds.includes(alert.kind);

// The drivers of the failure probability, the alert that sets the bank's level, and the other alerts by name:
// most of those restate one fall in its share price or its capital. `alerts` come most severe first.
export function reasonsList(row, alerts) {
  const counting = alerts.filter(setsLevel);
  const isFailure = (alert) => alert.rule === "failure_probability";
  const leading = sortedBy(counting, (alert) => [severity(alert.level), !isFailure(alert), !CAPITAL_RULES.includes(alert.rule)])[0];
  const told = counting.filter((alert) => alert === leading || CAPITAL_RULES.includes(alert.rule));
  const others = counting.filter((alert) => !told.includes(alert) && !isFailure(alert));
  const tellsEquity = isLeverageBasis(row) && told.some((alert) => alert.rule === "capital_ratio");
  const drivers = (row.failure_reasons?.split("; ") ?? []).filter((reason) => !(tellsEquity && reason.startsWith("capital is ")));
  const lines = [
    drivers.length > 0 && `${capitalised(drivers.join("; "))}.`,
    ...told.filter((alert) => !(isFailure(alert) && row.failure_reasons)).map((alert) => alert.message),
  ].filter(Boolean);
  const also = others.length > 0 && el("span.quiet", ` Other alerts: ${others.map((alert) => inWords(alert.rule)).join(", ")}.`);
  return el("ul", lines.map((text, i) => el("li", text, i === lines.length - 1 && also)));
}

const otherAlertText = (alert) => [el("span.tag", alert.kind), ` ${alert.message}`];

export function everyAlert(alerts) {
  const columns = [
    textColumn("Level", (alert) => levelBadge(alert.level)),
    textColumn("Rule", (alert) => titled(alert.rule)),
    textColumn("Kind", (alert) => alert.kind),
    textColumn("Message", (alert) => alert.message),
  ];
  return [
    alerts.filter((alert) => !setsLevel(alert)).map((alert) => quiet(otherAlertText(alert))),
    alerts.length > 1 && withProperties(folded(alerts.length === 2 ? "Both alerts" : `All ${alerts.length} alerts`, table(columns, alerts)), { id: "all-alerts" }),
  ];
}

export function otherAlertsList(period, alerts) {
  const byBank = [...alerts].map(([bankId, own]) => [bankId, own.filter((alert) => !setsLevel(alert))]).filter(([, own]) => own.length);
  if (!byBank.length) return null;
  const columns = [
    textColumn("Bank", ([bankId]) => bankLink(bankId)),
    textColumn("Alert", ([, own]) => own.map((alert) => el("div", otherAlertText(alert)))),
  ];
  const rows = sortedBy(byBank, ([bankId, own]) => [severity(own[0].level), bankName(bankId)]);
  const summary = `${isWhole(period) ? "" : "At least "}${counted(rows.length, "bank")} with late data or a VaR that fails its backtest`;
  return withProperties(folded(summary, quiet("These alerts do not say that a bank is weak."), table(columns, rows, 10)), { id: "other-alerts" });
}
