"""A dealer's forms: the reply to a request, the answer to a proposal, and the auto-responder."""

from collections.abc import Sequence
from decimal import Decimal

from engine.model.desk import AutoRespond, AutoRespondSet, LegValue, LegValues
from engine.model.negotiation import Proposal, Reply
from engine.model.refusal import InputError
from engine.model.repo import CalculateRepo
from engine.model.rfq import Leg, Levels, QuoteRfq, Rfqs, RfqView
from engine.model.values import MILLION, opposite
from engine.model.wording import size_text
from mtstui import formats
from mtstui.desk.desk import Desk
from mtstui.desk.fields import warning, yes_or_no
from mtstui.desk.slips import Terms, doubt_of
from mtstui.desk.ticket import Ticket, size_field, step_number, step_size
from mtstui.features.common.pricing import position_change
from mtstui.features.common.repo_wording import in_plain_words
from mtstui.features.rfq.sentences import PROPOSAL_NAMES
from mtstui.features.rfq.state import Habits
from mtstui.typed.numbers import parse_margin, parse_number, parse_size
from mtstui.widgets.fields import Field, TextField
from mtstui.widgets.spans import Line, Span

_MARGIN_STEP = Decimal("0.1")


def tick_of(desk: Desk, leg: Leg) -> Decimal:
    return desk.repo.tick if desk.repo else desk.bonds[leg.isin or ""].tick


async def at_margin(desk: Desk, rfq: RfqView, margin_bp: Decimal) -> Levels:
    if rfq.agreed:
        return (rfq.agreed.level,)
    values = await desk.ask(LegValues(desk.firm, rfq.market, rfq.legs))
    return tuple(
        value.quoted(leg, margin_bp, tick_of(desk, leg)) for leg, value in zip(rfq.legs, values, strict=True)
    )


def reply_with(desk: Desk, rfq: RfqView, levels: Levels, valid_for: int | None = None) -> QuoteRfq:
    return QuoteRfq(
        desk.firm, rfq.id, None if desk.repo else levels, levels if desk.repo else None, valid_for
    )


async def consequences(desk: Desk, legs: Sequence[Leg], levels: Levels) -> list[Line | str]:
    """What trading would do to the dealer, who takes the other side of each leg."""
    quoted = [(leg, level) for leg, level in zip(legs, levels, strict=True) if level is not None]
    values: list[LegValue] = await desk.ask(
        LegValues(desk.firm, desk.market, tuple(leg for leg, _ in quoted))
    )
    if not quoted:
        return ["With every leg blank, this is a pass."]
    (leg, level), mid = quoted[0], values[0].mid
    if leg.contract:
        figures = await desk.ask(CalculateRepo(desk.market, leg.contract.asked(), leg.size, level))
        lead = "First leg: " if len(quoted) > 1 else ""
        first, second = in_plain_words(desk, opposite(leg.side), leg.size, level, figures)
        return [
            lead + first,
            second,
            [
                Span(
                    f"The mid is {formats.number(mid, 3)}%." if mid is not None else "No mid is known.", "dim"
                )
            ],
        ]
    own = [Leg(opposite(leg.side), leg.size, leg.isin) for leg, _ in quoted]
    edge = sum(
        (
            leg.worth * ((value.mid or level) - level) / 100
            for (leg, level), value in zip(quoted, values, strict=True)
        ),
        Decimal(0),
    )
    return [
        [
            Span(f"{formats.money(edge)} against the mid", formats.sign_tone(edge)),
            Span(f" of {formats.number(mid, 3)}" if len(quoted) == 1 else ""),
        ],
        await position_change(desk, own),
    ]


class ReplyTicket(Ticket):
    """A level follows the mid and the margin until the user types over it."""

    preview_lines = 3

    def __init__(self, desk: Desk, rfq: RfqView) -> None:
        self._rfq = rfq
        self._margin = TextField("Margin (bp)", str(desk.state(Habits).margin_bp), 6)
        self._life = TextField("Lasts (s)", "", 6, "usual")
        self._levels = [
            TextField("Y" + desk.names.leg(leg, mine=False)[1:], "", 10, "pass") for leg in rfq.legs
        ]
        self._filled = [""] * len(rfq.legs)
        rows = [[self._margin, self._life], *([field] for field in self._levels)]
        rivals = "" if rfq.competitors is None else f" · {rfq.competitors} more asked"
        title = f"{'Registration' if rfq.agreed else rfq.kind.title() + ' RFQ'} {rfq.id} from {rfq.requester}{rivals}"
        super().__init__(desk, title, rows)

    def form(self, width: int, height: int) -> list[Line]:
        if len(self.rows) <= height:
            return super().form(width, height)
        note = f"{len(self._levels)} legs, and not all in view. Tab goes through them."
        return [*super().form(width, height - 1), [Span(note, "warn")]]

    async def preview(self) -> Sequence[Line | str]:
        desk = self.desk
        rfq = next(
            (live for live in await desk.ask(Rfqs(desk.firm, live=True)) if live.id == self._rfq.id), None
        )
        if rfq is None:
            raise InputError("This RFQ has ended. Press Esc.")
        levels = await self._read()
        self._life_s()
        firm = (
            "Indicative until the client executes"
            if rfq.state == "collecting"
            else "Executable: the client can deal on it"
        )
        usual = desk.bonds[rfq.legs[0].isin].settlement if rfq.legs[0].isin in desk.bonds else None
        value = f"; value date {rfq.legs[0].settlement:%a %d %b}" if rfq.legs[0].settlement != usual else ""
        state = Span(
            f"{firm}; {formats.countdown(rfq.deadline - desk.now)} left{value}{'; cleared' if rfq.cleared else ''}.",
            "warn",
        )
        return [*await consequences(desk, rfq.legs, levels), [state], *warning(await self._doubt(levels))]

    async def submit(self) -> None:
        # Everything is read before anything is sent.
        margin, life, levels = parse_margin(self._margin.text), self._life_s(), await self._read(refill=False)
        typed = [
            field.text
            for field, filled in zip(self._levels, self._filled, strict=True)
            if field.text != filled
        ]
        self._second_look.check((margin, typed), await self._doubt(levels))
        await self.desk.send(reply_with(self.desk, self._rfq, levels, life))
        if margin >= 0:
            self.desk.state(Habits).margin_bp = margin

    def step(self, field: Field, direction: int) -> bool:
        if field is self._margin:
            return step_number(self._margin, parse_margin(self._margin.text), direction * _MARGIN_STEP)
        if isinstance(field, TextField) and field in self._levels:
            return step_number(
                field, _level(field) or Decimal(0), direction * tick_of(self.desk, self._rfq.legs[0])
            )
        return False

    def _life_s(self) -> int | None:
        if not self._life.text.strip():
            return None
        seconds = parse_number(self._life.text, "number of seconds", "30")
        if seconds % 1:
            raise InputError("A quote lasts a whole number of seconds. Type it like 30.")
        return int(seconds)

    async def _doubt(self, levels: Levels) -> str:
        desk = self.desk
        if parse_margin(self._margin.text) < 0:
            return "A negative margin loses money, and holds for this reply only."
        terms = (
            Terms(leg.contract.asked() if leg.contract else leg.subject, None, level, side=opposite(leg.side))
            for leg, level in zip(self._rfq.legs, levels, strict=True)
        )
        return await doubt_of(desk, desk.market, *terms)

    async def _read(self, refill: bool = True) -> Levels:
        for index, level in enumerate(
            await at_margin(self.desk, self._rfq, parse_margin(self._margin.text)) if refill else ()
        ):
            if (
                self._levels[index].text
                == self._filled[index]
                != (text := "" if level is None else str(level))
            ):
                self._filled[index] = text
                self._levels[index].set(text)
        return tuple(_level(field) for field in self._levels)


class ProposalTicket(Ticket):
    preview_lines = 4

    def __init__(self, desk: Desk, proposal: Proposal) -> None:
        self._proposal = proposal
        self._accept = yes_or_no("Answer", True, "Reject", "Accept")
        super().__init__(
            desk, f"{PROPOSAL_NAMES[proposal.kind]} {proposal.id} from {proposal.sender}", [[self._accept]]
        )

    def key_hints(self) -> list[tuple[str, str]]:
        return [self._accept.hint]

    async def preview(self) -> Sequence[Line | str]:
        desk, proposal = self.desk, self._proposal
        silence = "Silence accepts" if proposal.kind == "repo_order" else "Silence lets it lapse"
        terms = (
            []
            if proposal.leg.contract
            else [f"At {proposal.level}, {desk.names.leg(proposal.leg, mine=False)}."]
        )
        cleared = "It is to be cleared. " * proposal.cleared
        left = [Span(f"{cleared}{silence} in {formats.countdown(proposal.ends - desk.now)}.", "warn")]
        return [*terms, *await consequences(desk, [proposal.leg], (proposal.level,)), left]

    async def submit(self) -> None:
        await self.desk.send(Reply(self.desk.firm, self._proposal.id, self._accept.value))


class AutoRespondTicket(Ticket):
    send_label = "Set"

    def __init__(self, desk: Desk, setting: AutoRespondSet | None) -> None:
        running = setting if setting and setting.max_size else None
        self._limit = size_field(
            "Up to", running.max_size if running else (100 if desk.repo else 5) * MILLION
        )
        self._margin = TextField(
            "Margin (bp)", str(running.margin_bp if running else desk.state(Habits).margin_bp), 6
        )
        self._on = yes_or_no("", running is None, "Off", "On")
        super().__init__(desk, "Auto-responder", [[self._limit, self._margin, self._on]])

    async def preview(self) -> Sequence[Line | str]:
        others = "Larger RFQs" if self.desk.repo else "Larger RFQs, clicks"
        return [self._meaning(), [Span(f"{others} and registrations stay yours to answer.", "dim")]]

    async def submit(self) -> None:
        size = parse_size(self._limit.text) if self._on.value else 0
        await self.desk.send(
            AutoRespond(self.desk.firm, self.desk.market, size, parse_margin(self._margin.text))
        )
        self.desk.say(self._meaning(), "done")

    def step(self, field: Field, direction: int) -> bool:
        if field is self._limit:
            return step_size(self._limit, direction, MILLION, MILLION)
        return field is self._margin and step_number(
            self._margin, parse_margin(self._margin.text), direction * _MARGIN_STEP
        )

    def _meaning(self) -> str:
        if not self._on.value:
            return "Off: every RFQ is yours to answer."
        return (
            f"On: quotes and refreshes legs up to {size_text(parse_size(self._limit.text))}, "
            f"{parse_margin(self._margin.text)} bp from the mid."
        )


def _level(field: TextField) -> Decimal | None:
    return parse_number(field.text, "price or rate", "101.25") if field.text.strip() else None
