// A bank's ratios against those of its peers.

import { RATIOS } from "#bank/ratios.js";
import { facts, rowsByBank } from "#data/figures.js";
import { tables } from "#data/unpack.js";
import { figure } from "#widgets/charts.js";
import { el, empty, numberColumn, quiet, table, textColumn, withProperties } from "#widgets/elements.js";
import { whole } from "#words/formats.js";
import { periodName } from "#words/phrases.js";

const HIGHER_IS_WORSE = ["npl_ratio", "loans_to_deposits"];

export function bankPeers(bank, row) {
  const statements = tables.ratios.rows("bank_id", bank.bank_id);
  const statementOf = (each) => statements.find((statement) => statement.statement_date === each.ratios_statement_date);
  // Of a bank without detail the report holds only the latest statement, which may belong to another period.
  const shown = statementOf(row) || bank.has_detail ? row : rowsByBank.get(bank.bank_id).find(statementOf);
  const statement = shown && statementOf(shown);
  if (!statement) return null;

  const all = tables.peer_ratios.rows("period_end", shown.period_end);
  const inGroup = all.filter((each) => bank.peer_group !== null && each.peer_group === bank.peer_group);
  const peers = inGroup.length ? inGroup : all.filter((each) => each.country === (bank.country ?? "unknown"));
  const rows = Object.keys(RATIOS).flatMap((key) => peers.filter((each) => each.ratio === key && statement[key] !== null));
  const title = `Against its peers, ${periodName(shown.period_end)}`;
  if (!rows.length) return figure(title, empty(`A comparison needs ${facts.fewest_peers} banks of its peer group or country with a current statement.`));

  const text = (each, value) => RATIOS[each.ratio].format(value);
  const columns = [
    textColumn("Ratio", (each) => RATIOS[each.ratio].name),
    numberColumn("This bank", (each) => text(each, statement[each.ratio])),
    numberColumn("Median", (each) => text(each, each.median)),
    numberColumn("Middle half", (each) => `${text(each, each.lower)} to ${text(each, each.upper)}`),
    numberColumn("Banks", (each) => whole(each.n_banks)),
    textColumn("Position", (each) => positionAmong(each, statement[each.ratio])),
  ];
  const who = inGroup.length ? `the peer group ${bank.peer_group}` : (bank.country ?? "no stated country");
  const note = quiet(`The peers are the open banks of ${who}. This bank's statement is that of ${statement.statement_date}, and all are as last restated.`);
  return withProperties(figure(title, table(columns, rows), note), { id: "peers" });
}

function positionAmong({ ratio, lower, upper }, value) {
  if (value >= lower && value <= upper) return "middle half";
  const isHigh = value > upper;
  const position = isHigh ? "highest quarter" : "lowest quarter";
  return isHigh === HIGHER_IS_WORSE.includes(ratio) ? el("span.level.watch", position) : position;
}
