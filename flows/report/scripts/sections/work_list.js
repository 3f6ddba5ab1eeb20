// Who is late, and what to ask whom. It is of the as-of date, whichever period is chosen.

import { tables } from "#data/unpack.js";
import { bankLink, dateColumn, el, empty, numberColumn, quiet, table, textColumn, withProperties } from "#widgets/elements.js";
import { percent, whole } from "#words/formats.js";
import { counted } from "#words/phrases.js";

const bank = () => textColumn("Bank", (row) => bankLink(row.bank_id));

export function workList() {
  const late = [
    bank(),
    textColumn("What", (row) => (row.status === "missing" ? `${counted(row.n_returns, "return")} missing` : "Its latest came late")),
    dateColumn("Return of", (row) => row.statement_date),
    dateColumn("Due on", (row) => row.due_on),
    numberColumn("Days late", (row) => whole(row.days_late)),
    numberColumn("Share of assets", (row) => percent(row.assets_share)),
  ];
  const questions = [bank(), dateColumn("Return of", (row) => row.statement_date), textColumn("Question", (row) => row.message)];
  return [
    list("late", "Who is late", late, tables.late_banks.rows(), "mart.fact_filings", "No return is missing, and each bank's latest came in time."),
    list("questions", "What to ask", questions, tables.questions.rows(), "mart.fact_return_checks", "No bank's last year of returns has failed a check."),
  ];
}

function list(id, title, columns, rows, mart, whenEmpty) {
  const isCut = rows.length > 0 && rows.length < rows[0].n_in_all;
  const parts = [
    el("h3", title),
    rows.length ? table(columns, rows, 10) : empty(whenEmpty),
    isCut && quiet(`These are ${rows.length} of ${whole(rows[0].n_in_all)}; ${mart} has all.`),
  ];
  return withProperties(el("div", parts), { id });
}
