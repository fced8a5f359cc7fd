"""A repo contract: what is delivered, from when to when, and in which legal form."""

from datetime import date
from typing import Literal

from engine.model.base import Value

Form = Literal["classic", "buy_sell_back"]
CollateralKind = Literal["specific", "gc", "triparty"]


class Contract(Value, frozen=True):
    """As asked for: `collateral` is an ISIN or a basket code, with either a `term` or both dates."""

    collateral: str
    term: str | None = None
    start: date | None = None
    end: date | None = None
    form: Form = "classic"


class DatedContract(Value, frozen=True, omit_defaults=False):
    """As the venue resolved it. `term` is None for broken dates."""

    collateral: str
    kind: CollateralKind
    term: str | None
    start: date
    end: date
    form: Form

    @property
    def key(self) -> str:
        return f"{self.collateral} {self.start} {self.end} {self.form}"

    @property
    def days(self) -> int:
        return (self.end - self.start).days

    @property
    def period(self) -> str:
        dates = self.term or f"{self.start:%d%b}–{self.end:%d%b}"
        return dates + (" BSB" if self.form == "buy_sell_back" else "")

    def asked(self) -> Contract:
        if self.term:
            return Contract(self.collateral, self.term, form=self.form)
        return Contract(self.collateral, None, self.start, self.end, self.form)
