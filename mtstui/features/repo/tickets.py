"""Repo forms: a request, a registration, an order, and a quote (firm on a book, otherwise indicative)."""

from collections.abc import Sequence
from decimal import Decimal

from engine.model.contract import Contract
from engine.model.negotiation import RateSide, Register, ShowIndicative
from engine.model.refusal import InputError
from engine.model.repo import CalculateRepo, RepoDepth, RepoOrder, RepoQuote, RepoSide
from engine.model.rfq import AskedLeg, RequestQuotes
from engine.model.values import MILLION, Side
from mtstui.desk.desk import Desk
from mtstui.desk.fields import cycled, warning, yes_or_no
from mtstui.desk.slips import far_from_mid, mid_rate
from mtstui.desk.ticket import SizeField, Ticket, size_field, step_number, step_size
from mtstui.features.common.pricing import touch_line
from mtstui.features.common.repo_wording import in_plain_words
from mtstui.features.repo.fields import ContractFields, side_field
from mtstui.features.rfq.asking import DEALERS_LEGEND, cleared_field, send_request
from mtstui.typed.moments import parse_time
from mtstui.typed.numbers import both_rates, parse_rate, parse_size
from mtstui.widgets.fields import Choice, Field, TextField, Ticks
from mtstui.widgets.spans import Line, Span

USUAL_SIZE = 25 * MILLION
_SIZE_STEP = 5 * MILLION


class RepoTicket(Ticket):
    preview_lines = 4

    def __init__(
        self,
        desk: Desk,
        title: str,
        contract: Contract,
        first: Sequence[Sequence[Field]],
        last: Sequence[Sequence[Field]],
    ) -> None:
        self._contract = ContractFields(desk, contract)
        super().__init__(desk, title, [*first, self._contract.row, *last])

    async def explained(self, side: Side, size: int, rate: Decimal) -> tuple[str, str]:
        figures = await self.desk.ask(CalculateRepo(self.desk.market, self._contract.read(), size, rate))
        return in_plain_words(self.desk, side, size, rate, figures)

    async def doubt(self, *rates: Decimal | None) -> str:
        mid = await mid_rate(self.desk, self._contract.read())
        return next(filter(None, (far_from_mid(self.desk, rate, mid) for rate in rates)), "")

    def step(self, field: Field, direction: int) -> bool:
        assert self.desk.repo
        if cycled(field, direction) or not isinstance(field, TextField):
            return isinstance(field, TextField)
        if field.label == "Rate":
            return step_number(field, parse_rate(field.text), direction * self.desk.repo.tick)
        return isinstance(field, SizeField) and step_size(
            field, direction, self.desk.repo.min_size, _SIZE_STEP
        )


class RepoRequestTicket(RepoTicket):
    def __init__(self, desk: Desk, contract: Contract, side: Side, dealers: Ticks, may_clear: bool) -> None:
        self._nominal = size_field("Size", 2 * USUAL_SIZE)
        self._side = side_field(side)
        self._dealers = dealers
        self._cleared = cleared_field()
        last: list[list[Field]] = [[dealers], [self._cleared]] if may_clear else [[dealers]]
        super().__init__(desk, "RFQ · repo", contract, [[self._nominal, self._side]], last)

    async def preview(self) -> Sequence[Line | str]:
        mid = await mid_rate(self.desk, self._contract.read())
        note = (
            "No rate is shown for this, so 0% stands in."
            if mid is None
            else "That is at the mid; the quotes will set the rate."
        )
        return [
            *await self.explained(self._side.value, parse_size(self._nominal.text), mid or Decimal(0)),
            [Span(note, "dim")],
            DEALERS_LEGEND,
        ]

    async def submit(self) -> None:
        desk, leg = (
            self.desk,
            AskedLeg(self._side.value, parse_size(self._nominal.text), None, self._contract.read()),
        )
        request = RequestQuotes(
            desk.firm, desk.market, "outright", self._dealers.values, (leg,), self._cleared.value
        )
        await self.confirm(request)
        await send_request(desk, request)


class RepoRegisterTicket(RepoTicket):
    def __init__(
        self, desk: Desk, contract: Contract, rate: Decimal | None, other: TextField, may_clear: bool
    ) -> None:
        self._nominal = size_field("Size", USUAL_SIZE)
        self._side = side_field("sell")
        self._rate = TextField("Rate", "" if rate is None else str(rate), 7)
        self._other = other
        self._agreed = TextField("Agreed at", "", 9, "now")
        self._cleared = cleared_field()
        last: list[list[Field]] = [[self._rate, other, self._agreed]]
        if may_clear:
            last.append([self._cleared])
        super().__init__(
            desk, "Register a repo agreed elsewhere", contract, [[self._nominal, self._side]], last
        )

    async def preview(self) -> Sequence[Line | str]:
        terms = await self.explained(
            self._side.value, parse_size(self._nominal.text), parse_rate(self._rate.text)
        )
        return [
            *terms,
            [Span("It becomes a trade when the other firm confirms it.", "dim")],
            *warning(await self.doubt(parse_rate(self._rate.text))),
        ]

    async def submit(self) -> None:
        desk, agreed = self.desk, self._agreed.text.strip()
        terms = self._side.value, parse_size(self._nominal.text), self._other.text.strip().upper()
        await self.send(
            Register(
                desk.firm,
                desk.market,
                *terms,
                contract=self._contract.read(),
                rate=parse_rate(self._rate.text),
                agreed_at=parse_time(agreed) if agreed else None,
                cleared=self._cleared.value,
            )
        )


class RepoOrderTicket(RepoTicket):
    def __init__(self, desk: Desk, contract: Contract, side: Side, rate: Decimal | None, size: int) -> None:
        self._side = side
        self._nominal = size_field("Size", size)
        self._rate = TextField("Rate", "" if rate is None else str(rate), 7)
        self._reach = Choice("", {"sweep": "Sweep", "one": "One quote", "all": "All or none"}, "sweep")
        title = "Sell: borrow cash" if side == "sell" else "Buy: lend cash"
        super().__init__(desk, title, contract, [[self._nominal, self._rate, self._reach]], [])
        self.add_class(side)

    async def preview(self) -> Sequence[Line | str]:
        terms = await self.explained(self._side, parse_size(self._nominal.text), parse_rate(self._rate.text))
        return [
            *terms,
            await _market(self.desk, self._contract.read()),
            *warning(await self.doubt(parse_rate(self._rate.text))),
        ]

    async def submit(self) -> None:
        desk, reach = self.desk, self._reach.value
        terms = self._contract.read(), self._side, parse_size(self._nominal.text)
        await self.send(
            RepoOrder(
                desk.firm,
                desk.market,
                *terms,
                "fok" if reach == "all" else "fak",
                parse_rate(self._rate.text),
                reach != "one",
            )
        )


class RepoQuoteTicket(RepoTicket):
    preview_lines = 3

    def __init__(
        self, desk: Desk, contract: Contract, bid: RateSide | None, ask: RateSide | None, firm: bool
    ) -> None:
        self._firm = firm
        self._sides = [
            (
                size_field(f"{label} size", (side.size if side else None) or USUAL_SIZE),
                TextField("Rate", str(side.rate) if side else "", 12, "none"),
            )
            for label, side in (("Bid", bid), ("Ask", ask))
        ]
        self._bilateral = yes_or_no("Open to", True, "CCP members only", "All firms")
        title = "Quote a repo" if firm else "Indicative Quote"
        super().__init__(desk, title, contract, self._sides, [[self._bilateral]] if firm else [])

    async def preview(self) -> Sequence[Line | str]:
        bid, ask = self._read()
        words = [
            f"{'You lend' if lends else 'You borrow'} cash at {side.rate}%"
            if side
            else f"No {'bid' if lends else 'ask'}"
            for lends, side in ((True, bid), (False, ask))
        ]
        contract = self._contract.read()
        doubt = await self.doubt(*(side.rate for side in (bid, ask) if side))
        last = (
            await _market(self.desk, contract)
            if self._firm
            else [Span("It cannot be hit; it can only draw an RFQ.", "dim")]
        )
        return [
            f"{'. '.join(words)}.",
            [Span("The bid is the higher rate, and the lowest bid is the best.", "dim")],
            last,
            *warning(doubt),
        ]

    async def submit(self) -> None:
        desk, contract, (bid, ask) = self.desk, self._contract.read(), self._read()
        if self._firm:
            await self.send(
                RepoQuote(desk.firm, desk.market, contract, bid, ask, bilateral=self._bilateral.value)
            )
            return
        await self.send(
            ShowIndicative(
                desk.firm,
                desk.market,
                contract,
                *(RateSide(s.rate, s.size) if s else None for s in (bid, ask)),
            )
        )
        desk.say("Your Indicative Quote is showing. Press x on it to delete it.", "done")

    def _read(self) -> tuple[RepoSide | None, RepoSide | None]:
        rates = [rate.text for _, rate in self._sides]
        if "/" in rates[0]:
            rates = list(both_rates(rates[0]))
            self._sides[1][1].set(rates[1])
        bid, ask = (
            RepoSide(parse_rate(rate), parse_size(size.text)) if rate.strip() else None
            for (size, _), rate in zip(self._sides, rates, strict=True)
        )
        if bid is None and ask is None:
            raise InputError("Type a bid, an ask or both. To take a quote out, close this and press x.")
        return bid, ask


async def _market(desk: Desk, contract: Contract) -> Line:
    depth = await desk.ask(RepoDepth(desk.firm, desk.market, contract))
    return touch_line(next(iter(depth.bids), None), next(iter(depth.asks), None))
