"""The banks and dates that a backfill may change."""

from dataclasses import dataclass
from datetime import date

from flows.errors import InputError


@dataclass(frozen=True)
class Scope:
    start: date
    end: date
    banks: tuple[str, ...] = ()
    """Empty for every bank."""
    force: bool = False
    """Recompute even what is up to date."""

    def __post_init__(self) -> None:
        if self.start > self.end:
            raise InputError(f"--from {self.start} is after --to {self.end}. Swap them.")

    @property
    def command(self) -> str:
        banks = "".join(f" --bank {bank}" for bank in sorted(set(self.banks)))
        return f"backfill --from {self.start} --to {self.end}{banks}{' --force' * self.force}"


def scope_parameters(scope: Scope | None) -> dict[str, object]:
    """The scope as SQL knows it. That of an ordinary run has no bounds."""
    return {
        "scope_start": scope.start if scope else None,
        "scope_end": scope.end if scope else None,
        "scope_banks": list(scope.banks) if scope and scope.banks else None,
        "scope_force": bool(scope and scope.force),
    }
