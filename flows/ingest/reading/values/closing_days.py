"""The day whose close a statement shows."""

import numpy as np
from numpy.typing import NDArray

Days = NDArray[np.datetime64]


def closing_days(days: Days) -> Days:
    """A statement as at the first of a month is the close of the day before. Other days, and NaT, stay.

    Several firsts that are all of March, June, September or December stay too: that is how a spreadsheet
    keeps `Mar-24`, and the month before would be no quarter's end.
    """
    days = days.astype("datetime64[D]")
    months = days.astype("datetime64[M]")
    is_first = days == months
    firsts = np.unique(months[is_first]).astype(np.int64)
    if len(firsts) > 1 and (firsts % 3 == 2).all():
        return days
    return np.where(is_first, days - 1, days)
