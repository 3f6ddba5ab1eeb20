// The work list, and what was loaded, set aside, flagged and revised.

import { groupBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { workList } from "#sections/work_list.js";
import { figure } from "#widgets/charts.js";
import { dateColumn, el, fill, folded, numberColumn, quiet, small, table, textColumn, tile } from "#widgets/elements.js";
import { DASH, whole } from "#words/formats.js";
import { capitalised } from "#words/names.js";

export function showQuality() {
  const checks = new Map(tables.checks.rows().map((row) => [row.kind, `${whole(row.n_passed)} of ${whole(row.n_checks)}`]));
  const byCheck = (name) => [...groupBy(tables[name].rows(), (row) => row.check_name).values()];
  const [findings, quarantine, revisions] = [byCheck("findings"), byCheck("quarantine"), tables.revisions.rows()];
  const total = (kinds) => whole(kinds.reduce((sum, [first]) => sum + first.n_of_kind, 0));
  const place = textColumn("File and line", (row) => [row.file, row.line !== null && `, line ${row.line}`]);
  const bank = textColumn("Bank", (row) => row.bank_id);
  fill(
    "#quality .body",
    workList(),
    el("h3", "The files"),
    el(
      "div.tiles",
      tile("Rows in quarantine", total(quarantine), "set aside, and in no figure"),
      tile("Findings", total(findings), "other doubts about the data, to look into"),
      tile("Checks of files passed", checks.get("expectation") ?? DASH),
      tile("Audits of the marts passed", checks.get("audit") ?? DASH),
      tile("Figures revised by this run", whole(revisions[0]?.n_in_all ?? 0)),
    ),
    feedsTable(),
    examples("Findings", "mart.data_quality", findings, [bank, dateColumn("Date", (row) => row.date), textColumn("Detail", (row) => row.detail), place]),
    examples("Rows in quarantine", "mart.quarantine", quarantine, [
      place,
      bank,
      textColumn("Value", (row) => [row.value, small(row.column_name)]),
      textColumn("Reason", (row) => [row.reason, small(row.remedy)]),
    ]),
    revisions.length > 0 && figure("Figures revised by this run", revisionsTable(revisions), quiet("mart.revisions has each old and new value.")),
  );
}

const dateSpan = (row) => (row.first_date ? `${row.first_date} to ${row.last_date}` : DASH);

function feedsTable() {
  const counts = ["files", "read", "accepted", "superseded", "duplicate", "quarantined", "withdrawn"];
  const columns = [
    textColumn("Feed", (row) => row.feed),
    dateColumn("Dates", dateSpan),
    ...counts.map((name) => numberColumn(name === "read" ? "Rows read" : capitalised(name), (row) => whole(row[`n_${name}`]))),
  ];
  return table(columns, tables.feeds.rows());
}

function examples(title, mart, kinds, columns) {
  const lists = kinds.map((rows) => {
    const [{ check_name, n_of_kind }] = rows;
    return folded(
      `${capitalised(check_name.replaceAll("_", " "))}: ${whole(n_of_kind)}`,
      table(columns, rows),
      rows.length < n_of_kind && quiet(`These are ${rows.length} of them; ${mart} has all.`),
    );
  });
  return lists.length > 0 && [el("h3", title), lists];
}

function revisionsTable(rows) {
  const columns = [
    textColumn("Table", (row) => row.table_name),
    numberColumn("Figures", (row) => whole(row.n_figures)),
    numberColumn("Banks", (row) => whole(row.n_banks)),
    dateColumn("Dates", dateSpan),
    textColumn("Cause", (row) => row.cause),
  ];
  return table(columns, rows, 10);
}
