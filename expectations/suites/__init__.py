"""One suite a feed: the rules that it adds to `shared_rules`."""

from collections.abc import Callable

from expectations.context import FeedContext
from expectations.rules import Rule, shared_rules
from expectations.suites import actions, banks, cds, macro, prices, rates, statements

_OWN_RULES: dict[str, Callable[[FeedContext], list[Rule]]] = {
    "banks": banks.rules,
    "prices": prices.rules,
    "statements": statements.rules,
    "rates": rates.rules,
    "actions": actions.rules,
    "macro": macro.rules,
    "cds": cds.rules,
}


def suite_rules(feed: str, context: FeedContext) -> list[Rule]:
    return shared_rules(context) + _OWN_RULES[feed](context)
