// Groups of banks, and eras, compared.

import { choose } from "#data/choices.js";
import { distinct, groupBy, sortedBy } from "#data/lists.js";
import { tables } from "#data/unpack.js";
import { chart, figure, hoverText, line, nthStyle, shortened, valueAxis } from "#widgets/charts.js";
import { chooser, el, empty, fill, numberColumn, quiet, small, table, textColumn } from "#widgets/elements.js";
import { pValue, whole } from "#words/formats.js";
import { directionOf, measureOptions, STUDY_MEASURES, studyMeasure } from "#words/measures.js";
import { groupingInWords } from "#words/names.js";
import { counted } from "#words/phrases.js";

const MOST_GROUP_LINES = 7;
const groupStats = tables.group_stats.rows();
const groupTests = tables.group_tests.rows();

export function showGroups(choices) {
  const pairs = groupTests.filter((row) => row.is_pair);
  if (!pairs.length) {
    fill("#groups .body", empty("No groups could be compared. It takes two groups of banks (by type, ownership, size or country) with figures in a complete period, and a full run."));
    return;
  }
  // What could be tested comes first.
  const testedFirst = sortedBy(pairs, (row) => [row.p_value === null]);
  const groupings = distinct(testedFirst.map((row) => row.grouping));
  const grouping = choices.grouping ?? groupings[0];
  const keys = studied(pairs.filter((row) => row.grouping === grouping));
  const key = keys.includes(choices.groupMeasure) ? choices.groupMeasure : keys[0];
  const measure = studyMeasure(key);
  // Eras are spans of time, so their statistics stand under the grouping of all banks.
  const stats = groupStats.filter((row) => row.measure === key && row.grouping === (grouping === "era" ? "all" : grouping));
  const tests = pairs.filter((row) => row.grouping === grouping && row.measure === key);
  const untested = distinct(groupTests.map((row) => row.grouping)).filter((each) => !groupings.includes(each));
  fill(
    "#groups .body",
    el(
      "p.controls",
      chooser("grouping", "Grouping", groupings.map((each) => [each, `By ${groupingInWords(each)}`]), grouping, (grouping) => choose({ grouping })),
      chooser("group-measure", "Measure", measureOptions(keys), key, (groupMeasure) => choose({ groupMeasure })),
    ),
    el("div.pair", groupChart(stats, measure), groupSummary(stats, measure, grouping)),
    groupTestsTable(tests),
    untested.length > 0 && quiet(`There are not two groups to compare by ${untested.map(groupingInWords).join(" or ")}.`),
  );
}

// The headline measures come first.
function studied(rows) {
  const keys = distinct(rows.map((row) => row.measure));
  return distinct([...Object.keys(STUDY_MEASURES).filter((key) => keys.includes(key)), ...keys]);
}

function groupChart(stats, measure) {
  const groups = [...groupBy(stats.filter((row) => row.span === "period"), (row) => row.group_name)];
  const largest = sortedBy(groups, ([name, rows]) => [-rows.at(-1).n_banks, name]).slice(0, MOST_GROUP_LINES);
  const hover = (row) => hoverText(`${row.group_name}, ${row.label}: ${measure.format(row.mean)}`, counted(row.n_banks, "bank"));
  const traces = largest.map(([name, rows], i) => line(shortened(name, 28), rows, (row) => row.label, (row) => row.mean, { ...nthStyle(i), width: 2 }, hover));
  const xaxis = { type: "category", categoryorder: "category ascending", nticks: 9, tickangle: 0 };
  return figure(
    `Mean at the end of each ${stats[0].frequency}`,
    chart(`${measure.name} by group`, 250, traces, { xaxis, yaxis: valueAxis(measure) }),
    quiet(directionOf(measure), largest.length < groups.length && ` The largest ${largest.length} of ${groups.length} groups are drawn.`),
  );
}

function groupSummary(stats, measure, grouping) {
  const rows = stats.filter((row) => row.span === "era" || (row.span === "all" && grouping !== "era"));
  const columns = [
    grouping !== "era" && textColumn("Group", (row) => row.group_name),
    rows.some((row) => row.span === "era") && textColumn("Era", (row) => row.label),
    numberColumn("Banks", (row) => whole(row.n_banks)),
    numberColumn(`Bank-${stats[0].frequency}s`, (row) => whole(row.n_obs)),
    numberColumn("Mean", (row) => measure.format(row.mean)),
    numberColumn("Mean of banks' means", (row) => measure.format(row.mean_of_banks)),
    numberColumn("Median", (row) => measure.format(row.median)),
  ];
  return figure(`${measure.name} (${measure.unit})`, table(columns, rows, 12));
}

function groupTestsTable(rows) {
  const finding = (row) => {
    if (row.p_value === null) return `Not tested: ${row.reason}`;
    return row.p_value < 0.05 ? el("b", `Riskier: ${row.riskier_group}`) : "No clear difference";
  };
  const columns = [
    textColumn("Pair", (row) => `${row.first_group} and ${row.second_group}`),
    rows.some((row) => row.sample !== "all") && textColumn("Sample", (row) => row.sample),
    textColumn("Finding at 5%", (row) => [finding(row), small(row.caveat)]),
    numberColumn("p, by bank", (row) => pValue(row.p_value)),
    numberColumn("p, Welch", (row) => pValue(row.welch_p)),
    numberColumn("p, Mann–Whitney", (row) => pValue(row.mann_whitney_p)),
  ];
  return [
    table(columns, rows, 12),
    quiet("The finding rests on the test by bank. The other two take a bank's periods as independent, and so overstate the evidence. None allows for the number of tests."),
  ];
}
