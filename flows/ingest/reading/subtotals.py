"""Telling the rows that add up other banks from the banks themselves."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from flows.ingest.reading.grid import Mask
from flows.ingest.reading.known.vocabulary import plain

_SAYS_TOTAL = re.compile(
    r"(grand |sub-? ?)?totals?\b(?! bank\b|.* (ltd|limited|plc|inc|jsc)$)|.*\b(sub-?)?total$"
    r"|(jumlah|итого|всего|усього|tong cong)\b"
    r"|(average|median|sum|weighting)$|(memo(randum)?|of which)\b|(all|top \d+)\b.* banks$"
    r"|(the )?(banking )?(system|sector|industry)$|sistema (bancario|financiero)"
)
_NAMES_A_GROUP = re.compile(r"\b(banks|sector|system|industry|groups?|associates|institutions)\b")
_KINDS_OF_BANK = re.compile(
    r"((public|private|privately|state|foreign|domestic|local|nationali[sz]ed|scheduled|commercial|islamic"
    r"|conventional|speciali[sz]ed|development|co-?operative|regional|rural|small|finance|payments|sector"
    r"|owned|other|old|new|large|medium)[ -]+)+banks"
)


def are_subtotals(names: Sequence[str], figures: NDArray[np.float64]) -> Mask:
    """For the rows of one date, in the file's order. `figures` is by row and line, with NaN for a blank.

    A row is a subtotal if its name can only be that of one, or if it is the sum of the banks just above or
    just below it. Round figures can add up by chance, so those also need a name that suggests a group.
    """
    words = [" ".join(plain(name).split()).strip(" *:.") for name in names]
    is_subtotal = np.array([bool(_SAYS_TOTAL.match(w) or _KINDS_OF_BANK.fullmatch(w)) for w in words], bool)
    if len(names) < 3 or not figures.size:
        return is_subtotal
    amounts = np.nan_to_num(figures)
    for order in (range(len(names)), range(len(names) - 1, -1, -1)):
        running, n_banks = np.zeros((len(names) + 1, amounts.shape[1])), 0
        for row in (row for row in order if not is_subtotal[row]):
            is_named = bool(_NAMES_A_GROUP.search(words[row]))
            if _is_a_sum(amounts[row], running[: n_banks + 1], is_named):
                is_subtotal[row] = True
            else:
                running[n_banks + 1] = running[n_banks] + amounts[row]
                n_banks += 1
    return is_subtotal


def _is_a_sum(row: NDArray[np.float64], running: NDArray[np.float64], is_named: bool) -> bool:
    """Whether the row is the sum of the last two or more of those whose running totals are given."""
    largest, given = int(np.abs(row).argmax()), row != 0
    if len(running) < 3 or not given.any():
        return False
    sums = running[-1, largest] - running[:-2, largest]
    for start in np.flatnonzero(np.abs(sums - row[largest]) <= 1e-5 * abs(row[largest])):
        agrees = np.abs(running[-1] - running[start] - row)[given] <= 1e-4 * np.abs(row[given])
        is_exact = [value != float(f"{value:.3g}") for value in row[given][agrees]]
        # Ratios and averages beside the amounts do not add up.
        if agrees.mean() > 0.6 and (is_named or sum(is_exact) >= 2):
            return True
    return False
