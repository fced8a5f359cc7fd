"""The demo's day. Times come from the rulebooks, and every book, trade and refusal from the venue."""

from datetime import time, timedelta

from engine.model.book import Order, Quote, QuoteSide, Withdraw
from engine.model.negotiation import Split
from engine.model.rfq import AcceptRfq, AskedLeg, ExecuteRfq, QuoteRfq, RequestQuotes
from engine.model.supervision import Halts, ResumeTrading
from engine.model.values import MILLION, OPERATOR
from mtstui.training.demo.stage import BOOK_MARKET, MAKER, TAKER, Stage

BOND, BOND_NAME = "IT0005584856", "BTP 3.85% Jul 2034"

_RIVAL, _THIRD, _FUND = "ACRO", "BETU", "GAMA"
_RFQ_MARKET = "bondvision"


def play_the_day() -> Stage:
    stage = Stage(BOND)
    _morning(stage)
    _open(stage)
    _halt(stage)
    _evening(stage, _request(stage))
    return stage


def _quote(stage: Stage, firm: str, bid: int, ask: int, millions: int = 5) -> None:
    sides = (QuoteSide(millions * MILLION, stage.price(cents)) for cents in (bid, ask))
    stage.send(Quote(firm, BOOK_MARKET, BOND, *sides))  # type: ignore[arg-type]


def _buy(stage: Stage, cents: int) -> Order:
    return Order(TAKER, BOOK_MARKET, BOND, "buy", 2 * MILLION, "fak", stage.price(cents))


def _morning(stage: Stage) -> None:
    stage.go_to(time(6))
    stage.tell(
        "One day, seven markets",
        "Each bar above is a market's day, cut into phases. The phase and a firm's role decide what the firm "
        "may do. We will follow one Italian government bond from dawn to the close.",
        "roles",
    )
    stage.reach("italy-repo", "pre_market")
    stage.tell(
        "Repo wakes first",
        "Repo is cash lent against bonds. Its two markets start earliest, and dealers prepare their rates "
        "before anything can trade.",
        "roles",
        "italy-repo",
    )
    stage.reach(BOOK_MARKET, "pre_market")
    _quote(stage, MAKER, -4, 2)
    _quote(stage, _RIVAL, 4, 10, 3)
    _quote(stage, _THIRD, -6, 8, 10)
    stage.tell(
        "Pre-Market: quotes are private",
        f"Three Market Makers have each entered a bid, at which they buy, and an ask, at which they sell. "
        f"{MAKER} sees only its own. {TAKER}, a Price Taker, sees nothing.",
    )
    stage.refuse(_buy(stage, 2))
    stage.tell("Too early", f"{TAKER} tries to buy, and the venue says why it cannot.", "roles")
    stage.reach(BOOK_MARKET, "offer")
    stage.tell(
        f"{stage.rulebook[BOOK_MARKET].phase_name('offer')}: quotes become visible",
        f"Now everyone sees the same book, and it is crossed: {_RIVAL} bids {stage.price(4)} while {MAKER} asks "
        f"only {stage.price(2)}. Quotes do not match each other yet, so both still have time to think again.",
    )


def _open(stage: Stage) -> None:
    stage.reach(BOOK_MARKET, "open")
    trade = stage.trades()[-1]
    stage.tell(
        "The open: the crossed book matches",
        f"Neither moved, so at the open their quotes trade by themselves: {trade.buyer} buys "
        f"{trade.size // MILLION}m from {trade.seller} at {trade.price}. The best bid is below the best ask again.",
    )
    stage.go_to(time(9, 30))
    stage.send(_buy(stage, 2))
    stage.tell(
        "A Price Taker deals",
        f"{TAKER} sends the same order as before. This time it buys at the best ask, {stage.trades()[-1].price}, "
        "and that quote is used up. Best price first, then oldest quote: EBM's rule, a simulator assumption here.",
    )


def _halt(stage: Stage) -> None:
    stage.go_to(time(11))
    for firm in (MAKER, _RIVAL, _THIRD):
        stage.send(Withdraw(firm, BOOK_MARKET, BOND))
    _quote(stage, _THIRD, -420, -400)
    stage.tell(
        "Bad news",
        "A political shock hits Italian bonds. The Market Makers pull their quotes, and only one comes back, "
        "four points lower.",
    )
    stage.send(_buy(stage, -400))
    (halt,) = stage.session.ask(Halts(OPERATOR))
    stage.refuse(_buy(stage, -400))
    stage.tell(
        "A circuit breaker halts the bond",
        f"{TAKER} buys at {stage.trades()[-1].price}, far enough from the reference to trip the {halt.cause} "
        f"({halt.citation.source}). That trade stands. The next order is refused.",
    )
    stage.session.advance(halt.expected_end or stage.session.now)
    if stage.session.ask(Halts(OPERATOR)):
        stage.send(ResumeTrading(OPERATOR, BOOK_MARKET, BOND, reason="The market has calmed."))
    _quote(stage, MAKER, -60, -44)
    _quote(stage, _RIVAL, -62, -46)
    stage.tell(
        "Trading resumes",
        "The pause gave everyone time to read the news. The bond is readmitted, and quotes return well above "
        "the panic price.",
    )


def _request(stage: Stage) -> int:
    stage.go_to(time(15))
    dealers = {MAKER: -47, _RIVAL: -49, _THIRD: -45}
    legs = (AskedLeg("buy", 10 * MILLION, BOND),)
    rfq = stage.send(RequestQuotes(_FUND, _RFQ_MARKET, "outright", tuple(dealers), legs))
    for dealer, cents in dealers.items():
        stage.send(QuoteRfq(dealer, rfq, (stage.price(cents),)))
    stage.session.advance(stage.session.now + timedelta(seconds=5))
    stage.send(ExecuteRfq(_FUND, rfq))
    stage.send(AcceptRfq(_FUND, rfq))
    trade = stage.trades()[-1]
    stage.tell(
        "BondVision: a fund asks for prices",
        f"There is no order book here. {_FUND}, an End User, asks three dealers for 10m and takes the best "
        f"answer: {trade.price:.2f} from {trade.seller}.",
        "trades",
        _RFQ_MARKET,
    )
    return trade.id


def _evening(stage: Stage, trade: int) -> None:
    stage.reach(BOOK_MARKET, "closed")
    stage.tell(
        "The close",
        "MTS Italy cash closes, and its quotes are removed (a simulator assumption). The bars above show which "
        "markets carry on into the evening.",
    )
    stage.reach(_RFQ_MARKET, "split_definition")
    stage.send(Split(_FUND, trade, (("Pension", 6 * MILLION), ("Income", 4 * MILLION))))
    stage.tell(
        "Split Definition",
        f"Trading on BondVision is over, but End Users have a last few minutes to share the day's trades among "
        f"their accounts. {_FUND} divides its 10m between two.",
        "trades",
        _RFQ_MARKET,
    )
    stage.reach(_RFQ_MARKET, "closed")
    stage.tell(
        "Your turn",
        "All seven markets are closed, and the trades go on to settlement. Press Enter to sit at a real desk, "
        "or Home to watch again.",
        "trades",
    )
