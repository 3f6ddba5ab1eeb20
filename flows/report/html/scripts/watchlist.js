// Which banks need attention in the chosen period, and why.

const WATCHLIST_ROWS = 10;

// A bank that failed in an earlier period but trades on would otherwise head the list for years.
function byConcern(period) {
  const failedEarlier = (row) => (failedBy(row.bank_id) ?? period.period_end) < period.period_start;
  return sortedBy(rowsIn(period), (row) => [
    !isAlerted(row),
    failedEarlier(row),
    severity(row.alert_level),
    row.dd === null,
    isBook(row),
    row.dd,
    row.z_score,
    bankName(row.bank_id),
  ]);
}

function showWatchlist({ period }) {
  const rows = byConcern(period);
  const [alerted, others] = [rows.filter(isAlerted), rows.filter((row) => !isAlerted(row))];
  const columns = watchlistColumns(period, rows);
  const nTested = rows.filter((row) => row.alert_level !== null).length;
  const othersList = folded(
    `${counted(others.length, "bank")} with no alert`,
    table(columns.slice(0, -1), others, WATCHLIST_ROWS),
  );
  fill(
    "#watchlist",
    heading(`Watchlist, ${periodName(period.period_end)}`),
    periodNotices(period),
    levelTiles(period),
    alerted.length
      ? table(columns, alerted, WATCHLIST_ROWS)
      : empty(nTested ? "No bank has an alert in this period." : "No alert rule could be tested in this period."),
    others.length > 0 && withProperties(othersList, { open: alerted.length < 4 }),
    watchlistNote(rows),
  );
}

function periodNotices(period) {
  const withFigures = (each) => rowsIn(each).filter((row) => (row.dd ?? row.var_99) !== null).length;
  const coverage = (each) => `${withFigures(each)} of ${counted(rowsIn(each).length, "bank")}`;
  const [opening, last] = [periodByEnd.get(facts.opening_period), periods.at(-1)];
  const isThin = period.period_end > opening.period_end;
  return [
    !period.is_complete && notice(`This ${facts.frequency} is incomplete: the data run to ${facts.as_of}.`),
    isThin && notice(`Few figures yet: ${coverage(period)} have a distance or a VaR. ${periodName(opening.period_end)} is the latest with most.`),
    period === opening && period !== last &&
      quiet(`This is the latest ${facts.frequency} with figures for most banks. In ${periodName(last.period_end)}, ${coverage(last)} have a distance or a VaR.`),
  ];
}

function levelTiles(period) {
  const [rows, before] = [rowsIn(period), rowsIn(periodBefore(period))];
  const count = (among, level) => among.filter((row) => row.alert_level === level).length;
  const levels = count(rows, null) ? [...LEVELS, null] : LEVELS;
  const tiles = levels.map((level) =>
    tile(levelBadge(level), whole(count(rows, level)), before.length > 0 && `${count(before, level)} a ${facts.frequency} before`),
  );
  return el("div.tiles", tiles);
}

function watchlistColumns(period, rows) {
  const alerts = alertsIn(period);
  const has = (name) => rows.some((row) => row[name] !== null);
  const hasDistances = has("dd");
  const orWhyNot = (measure) => (row) =>
    measure.of(row) === null ? small(measure.whyNot(row)) : measure.format(measure.of(row));
  return [
    textColumn("Bank", (row) => {
      const failedOn = failedBy(row.bank_id, period.period_end);
      return [bankLink(row.bank_id), small(failedOn && `failed ${failedOn}`)];
    }),
    textColumn("Alert", (row) => levelBadge(row.alert_level)),
    hasDistances && numberColumn(["DD", small("sd")], distanceCell),
    hasDistances && numberColumn(["Change", small("sd")], (row) => signed(row.change)),
    hasDistances && numberColumn(["PD", el("small.unbroken", PD_BASIS)], (row) => [probability(row.pd), row.pd !== null && isBook(row) && small("book")]),
    has("var_99") && numberColumn(["VaR", el("small.unbroken", "99%, 1 day")], orWhyNot(MEASURES.var_99)),
    !has("var_99") && has("npl_ratio") && numberColumn("NPL ratio", orWhyNot(MEASURES.npl_ratio)),
    !has("var_99") && has("z_score") && numberColumn("Z-score", orWhyNot(MEASURES.z_score)),
    textColumn("Reasons", (row) => [
      reasonsList(alerts.get(row.bank_id) ?? []),
      small(row.flags && `Caveats on DD: ${flagsInWords(row.flags)}`),
    ]),
  ];
}

function distanceCell(row) {
  if (row.dd === null) return small(whyNoDistance(row));
  const kind = isBook(row) ? "book" : row.dd_method === "merton_zero_rate" && "zero rate";
  return [el("b", twoDecimals(row.dd)), kind && el("small", el("span.unbroken", kind))];
}

const reasonsList = (alerts) => el("ul", alerts.map((alert) => el("li", alert.message)));

function watchlistNote(rows) {
  const withDistance = rows.filter((row) => row.dd !== null);
  const missing = rows.filter((row) => row.dd === null).map((row) => row.status);
  const hasBook = withDistance.some(isBook);
  const noBookRule = !Object.keys(facts.settings.alerts.low_book_dd).length;
  return quiet(
    withDistance.length > 0 &&
      `DD is the distance to default in standard deviations (sd): lower is riskier. PD is the model's default probability (${PD_BASIS}), not a forecast of failures. `,
    hasBook && "Book distances come from statements alone and cannot be compared with market ones. ",
    hasBook && noBookRule && "No alert threshold is set for them, however low they are. ",
    missing.length > 0 && `No distance to default for ${counted(missing.length, "bank")}: ${tally(missing)}.`,
  );
}
