"""Making a statement's items from a return's lines, as a mapping says."""

from collections import defaultdict
from dataclasses import dataclass, field
from datetime import date

import numpy as np

from flows.ingest.reading.grid import Mask
from flows.ingest.reading.refusal import Refusal, listed, quoted
from flows.ingest.reading.returns.amounts import Amounts, amounts_of, stated_power
from flows.ingest.reading.returns.columns import title_of
from flows.ingest.reading.returns.line_names import line_key
from flows.ingest.reading.returns.lines import Line
from flows.ingest.reading.returns.mapping import LineIndex, Mapping, Term
from flows.ingest.reading.returns.records import SHEET_NAME, Records
from flows.ingest.reading.rows.combining import MOST_DISAGREEING
from flows.ingest.reading.shapes.table import Task
from flows.ingest.reading.subtotals import are_subtotals
from flows.ingest.reading.values.numbers import Floats, scaled


@dataclass
class Item:
    """By record."""

    values: Floats
    terms: list[tuple[Term, Floats]] = field(default_factory=list)
    """What each line gave, where its choice counted."""
    unreadable: dict[int, str] = field(default_factory=dict)


class Items:
    def __init__(self, lines: list[Line], mapping: Mapping, task: Task) -> None:
        self._task, self._index = task, LineIndex(lines)
        tables = {line.table: None for line in lines}
        self._left_blank = {
            line_key(cell) for table in tables for row in table.headings.values() for cell in row
        }
        self._lines = {term: self._index.named(term.line) for term in mapping.terms}
        self.read_lines = list({line: None for found in self._lines.values() for line in found})
        self.records = Records(task)
        self._amounts = amounts_of(self.read_lines, self.records, task.source)
        found = self.records.found
        self._days = np.array(
            [each.key.period if isinstance(each.key.period, date) else None for each in found],
            "datetime64[D]",
        )
        # Three rows that are all called Total would otherwise seem to disagree.
        self._is_named_a_sum = are_subtotals([each.name or each.key.bank for each in found], np.empty((0, 0)))
        self.faults: dict[int, str] = {}
        self.absences: dict[str, None] = {}
        self._income = task.feed.items("income")
        self.months = self._longest_spans()
        choices: dict[str, dict[int, list[Term]]] = defaultdict(lambda: defaultdict(list))
        for term in sorted(mapping.terms, key=lambda term: term.choice):
            choices[term.item][term.choice].append(term)
        self.by_name = {
            name: self._item(list(choices[name].values()))
            for name in task.feed.items()
            if any(self._lines[term] for terms in choices[name].values() for term in terms)
        }

    def _longest_spans(self) -> Floats:
        """Where a return has a quarter beside the year to date, the year to date is read."""
        months = np.full(len(self._days), np.nan)
        for term, lines in self._lines.items():
            for amounts in (self._amounts[line] for line in lines if term.item in self._income):
                np.fmax.at(months, amounts.records, amounts.months)
        return months

    def _item(self, choices: list[list[Term]]) -> Item:
        item = Item(np.full(len(self._days), np.nan))
        is_open = np.ones(len(self._days), dtype=bool)
        for terms in choices:
            applies = np.array([self._applies(term) & is_open for term in terms])
            unreadable: dict[int, str] = {}
            read = [self._term(term, at, unreadable) for term, at in zip(terms, applies, strict=True)]
            values, is_given = np.array([each[0] for each in read]), np.array([each[1] for each in read])
            # An allowance by itself says nothing of the loans from which it is taken.
            is_added = np.array([term.sign > 0 for term in terms])
            has_value = np.asarray(is_given[is_added if is_added.any() else slice(None)].any(axis=0))
            has_value &= ~self._lacks_a_line(terms, applies, has_value)
            item.unreadable |= unreadable
            total = values.sum(axis=0)
            counts = has_value & ~np.isnan(total)
            item.values[counts] = scaled(total[counts], 1)
            item.terms += [
                (term, np.where(counts & given, each, np.nan))
                for term, each, given in zip(terms, values, is_given, strict=True)
            ]
            is_open &= ~counts
        return item

    def _applies(self, term: Term) -> Mask:
        is_early = self._days < np.datetime64(term.start or date.min)
        return np.asarray(~is_early & ~(self._days > np.datetime64(term.end or date.max)))

    def _lacks_a_line(self, terms: list[Term], applies: Mask, has_value: Mask) -> Mask:
        """A list of balances leaves out those that are nil. A form with a column for each line does not."""
        is_withheld = np.zeros(len(has_value), dtype=bool)
        is_across = any(line.table.columns.across for term in terms for line in self._lines[term])
        for term, at in zip(terms, applies, strict=True):
            is_absent = not self._lines[term] and line_key(term.line) not in self._left_blank
            if is_absent and (at & has_value).any():
                is_withheld |= at & is_across
                outcome = "that sum is not used" if is_across else "it counts as nil"
                self.absences[f"it has no line {term.line!r}, a part of {term.item}, so {outcome}"] = None
        return is_withheld

    def _term(self, term: Term, applies: Mask, unreadable: dict[int, str]) -> tuple[Floats, Mask]:
        """What a line adds to each record's item, and whether it has a figure there."""
        values, is_given = np.zeros(len(applies)), np.zeros(len(applies), dtype=bool)
        clashes: dict[int, tuple[Line, int, float]] = {}
        for line in self._lines[term]:
            amounts = self._amounts[line]
            keep = applies[amounts.records]
            if term.item in self._income:
                keep &= ~(amounts.months < self.months[amounts.records])
            own = term.sign * self._in_whole_units(term.item, line, amounts)
            unreadable |= {
                int(amounts.records[at]): text for at, text in amounts.unreadable.items() if keep[at]
            }
            at = np.flatnonzero(keep)
            numbers, own = amounts.records[at], own[at]
            is_new = ~is_given[numbers] | np.isnan(values[numbers])
            values[numbers[is_new][::-1]], is_given[numbers] = own[is_new][::-1], True
            differs = (np.abs(values[numbers] - own) > 1e-9 * np.abs(own)) & ~self._is_named_a_sum[numbers]
            for place in np.flatnonzero(differs).tolist():
                clashes[int(numbers[place])] = line, int(amounts.rows[at[place]]), own[place]
        # A few rows that come twice are slips. Two lines of one name in one table are two things.
        is_two_lines = len({line.table for line in self._lines[term]}) < len(self._lines[term])
        if len(clashes) > (0 if is_two_lines else MOST_DISAGREEING * is_given.sum()):
            number, (line, row, value) = next(iter(clashes.items()))
            raise self._ambiguity(term, number, line, row, (values[number], value))
        for number, (_, _, value) in clashes.items():
            self.faults[number] = f"{term.line[:60]!r} is both {values[number]:,.15g} and {value:,.15g}"
        return values, is_given

    def _in_whole_units(self, item: str, line: Line, amounts: Amounts) -> Floats:
        scale = self._task.source.scale
        if isinstance(scale, dict) and item in scale:
            factor = scale[item]
        elif item in self._task.feed.items("count"):
            factor = 1.0
        elif isinstance(scale, float):
            factor = scale
            if factor != 1:
                self.records.note("money", f"{factor:,.15g}, as set")
        elif stated := stated_power(line):
            factor = 10.0 ** stated[0]
            self.records.note("money", f"{factor:,.15g}, as {stated[1]} says")
        else:
            factor = 1.0
            self.records.assumptions[
                "nothing gives its unit, so whole units of money are assumed. Set scale"
            ] = None
        return np.where(amounts.has_own_unit, amounts.values, scaled(amounts.values, factor))

    def _ambiguity(
        self, term: Term, number: int, line: Line, row: int, values: tuple[float, float]
    ) -> Refusal:
        key, block = self.records.found[number].key, line.table.block
        amounts = self._amounts[line]
        first = int(amounts.rows[(amounts.records == number).argmax()])
        one, other = block.cells.row(first), block.cells.row(row)
        apart = [
            at
            for at in line.table.columns.unread
            if one[at] != other[at] and at < line.figures[0].positions[0]
        ]
        setting = None
        if apart:
            # Of a row's number and its scenario, the scenario has fewer values.
            at = min(apart, key=lambda at: len(block.column(at).unique()))
            header, values_of = title_of(block, at), block.column(at).unique().to_pylist()
            remedy = f"The rows differ in {header!r}, which has {listed(values_of)}. Name those to read."
            setting = f"where = {{ {quoted(header)} = {quoted(values_of[0])} }}"
        elif len(self._lines[term]) > 1:
            names = dict.fromkeys(repr(self._index.shortest_name(each)) for each in self._lines[term])
            remedy = f"In the mapping, say which is meant: {listed(list(names), 4)}."
            if len({each.context[0] for each in self._lines[term]}) > 1:
                remedy += (
                    f" If each sheet is a bank, set columns = {{ bank_id = {quoted(SHEET_NAME)} }} instead."
                )
        else:
            remedy = (
                "Name the rows to read with `where`, or the bank's and the date's columns under `columns`."
            )
        one_value, other_value = (f"{term.sign * value:,.15g}" for value in values)
        refusal = Refusal(
            f"the line {term.line[:60]!r} is both {one_value} and {other_value} "
            f"for {key.bank or key.name} on {key.period}",
            remedy,
            line=int(block.cells.grid.lines[row]),
            setting=setting,
        )
        refusal.sheet = block.sheet
        return refusal
