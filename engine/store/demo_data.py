"""Reads the folder of bonds, firms and economic settings that a new session starts from."""

import csv
from collections.abc import Iterable
from decimal import Decimal
from pathlib import Path
from typing import Literal

import msgspec

from engine.model.base import Value
from engine.model.economy import (
    BlockRates,
    Bot,
    ClientHabits,
    CurveSettings,
    DealerHabits,
    DisputeHabits,
    FlowSettings,
    MakerHabits,
    MistakeRates,
    OperatorHabits,
    RepoSettings,
    TakerHabits,
)
from engine.model.reference import Basket, Indices, Instrument, Participant
from engine.store.text import load_toml

_UNPRICED = Decimal(100)


class _Firm(Participant, frozen=True, kw_only=True):
    maker: MakerHabits | None = None
    taker: TakerHabits | None = None
    dealer: DealerHabits | None = None
    client: ClientHabits | None = None


class _Firms(Value, frozen=True):
    firms: tuple[_Firm, ...]


class BasketRule(Value, frozen=True):
    """A basket of the countries' bonds, leaving out floaters and linkers."""

    code: str
    name: str
    kind: Literal["gc", "triparty"]
    countries: tuple[str, ...]

    def filled(self, bonds: Iterable[Instrument]) -> Basket:
        isins = (b.isin for b in bonds if b.country in self.countries and b.kind not in ("cct", "btpei"))
        return Basket(code=self.code, name=self.name, kind=self.kind, isins=tuple(isins))


class Settings(Value, frozen=True):
    indices: Indices
    curve: CurveSettings
    flow: FlowSettings
    repo: RepoSettings
    mistakes: MistakeRates
    disputes: DisputeHabits
    operator: OperatorHabits
    blocks: BlockRates
    baskets: tuple[BasketRule, ...]


def load_settings(folder: Path) -> Settings:
    return load_toml(folder / "economy.toml", Settings)


def load_firms(folder: Path) -> tuple[list[Participant], dict[str, Bot]]:
    firms = load_toml(folder / "firms.toml", _Firms).firms
    participants = [msgspec.convert(firm, Participant, from_attributes=True) for firm in firms]
    bots = {firm.code: msgspec.convert(firm, Bot, from_attributes=True) for firm in firms}
    return participants, {code: bot for code, bot in bots.items() if bot != Bot()}


def load_bonds(folder: Path) -> list[Instrument]:
    """Their reference prices are placeholders until the curve prices them."""
    with (folder / "bonds.csv").open(encoding="utf-8", newline="") as file:
        return [_instrument(row) for row in csv.DictReader(file)]


def _instrument(row: dict[str, str]) -> Instrument:
    fields: dict[str, object] = {name: text for name, text in row.items() if text}
    fields |= {
        "liquid": row["liquid"] == "yes",
        "markets": row["markets"].split(),
        "simulated": [*row["simulated"].split(), "liquid", "reference_price"],
        "reference_price": _UNPRICED,
    }
    return msgspec.convert(fields, Instrument)
