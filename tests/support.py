"""A small universe, and a way to speak the protocol to it in a line."""

import json
import subprocess
import sys
from decimal import Decimal

from engine.protocol import Interpreter
from mtstui.client.sessions import Start

M = 1_000_000
BOND, OTHER, SHORT = "IT0005584856", "IT0005607970", "IT0005611055"
MARKETS = ["ebm", "domestic", "italy-cash", "prime", "bondvision", "gcm", "italy-repo"]
MTSTUI = [sys.executable, "-m", "mtstui"]

_DEALER = {"prime": "dealer", "bondvision": "dealer", "gcm": "quote_provider", "italy-repo": "dealer"}
_MAKER = dict.fromkeys(MARKETS[:3], "market_maker") | _DEALER
_TAKER = dict.fromkeys(MARKETS[:3], "price_taker")
_CLIENT = {"bondvision": "end_user", "gcm": "quote_requester"}
PARTICIPANTS = [
    *({"code": f"MM{n}", "roles": _MAKER} for n in range(1, 9)),
    {"code": "CM1", "roles": _MAKER, "ccp": True},
    {"code": "CM2", "roles": _MAKER, "ccp": True},
    {"code": "OFF", "roles": _MAKER, "rfq": False},
    {"code": "LP1", "roles": {"ebm": "liquidity_provider", "domestic": "liquidity_provider"}},
    {"code": "PT1", "roles": _TAKER},
    {"code": "CT1", "roles": _TAKER, "ccp": True},
    {"code": "MID", "roles": {"domestic": "mid_price_only"}},
    {"code": "EU1", "roles": _CLIENT, "accounts": ["A", "B"]},
    {"code": "EU2", "roles": _CLIENT, "ccp": True},
]


def bond(isin=BOND, coupon="3.85", issue="2024-03-01", maturity="2034-07-01", price="101.00", **more):
    terms = {"isin": isin, "kind": "btp", "coupon": coupon, "issue": issue, "maturity": maturity}
    return terms | {"markets": MARKETS, "reference_price": price} | more


INSTRUMENTS = [
    bond(),
    bond(OTHER, "3.85", "2024-08-01", "2035-02-01"),
    bond(SHORT, "3.00", "2024-09-02", "2029-10-01", "100.40"),
]


BASKETS = [
    {"code": "ITGC", "kind": "gc", "isins": [BOND, OTHER, SHORT]},
    {"code": "TRI", "kind": "triparty", "isins": [BOND, OTHER]},
]


def setup(date="2027-01-12", **changes):
    changes.setdefault("baskets", [] if "instruments" in changes else BASKETS)
    return {"op": "setup", "date": date, "instruments": INSTRUMENTS, "participants": PARTICIPANTS} | changes


def side(given):
    """(price, millions) or (price, millions, millions shown)."""
    price, *sizes = given
    return {"price": price} | {
        name: round(size * M) for name, size in zip(("size", "show"), sizes, strict=False)
    }


class Reply(dict):
    def events(self, kind):
        return [event for event in self.get("events", []) if event["event"] == kind]

    @property
    def fills(self):
        """Each trade as (buyer, seller, price or rate, millions)."""
        assert self["ok"], self
        return [
            (t["buyer"], t["seller"], t.get("price") or t["rate"], t["size"] / M)
            for t in self.events("trade")
        ]

    @property
    def refusal(self):
        assert not self["ok"], self
        assert self["message"]
        return self["code"], self["rule"], self["assumed"]

    @property
    def code(self):
        return self.refusal[0]

    @property
    def id(self):
        return self.result["id"]

    @property
    def result(self):
        assert self["ok"], self
        return self["result"]


class Script:
    def __init__(self, date="2027-01-12", file=None, fresh=True, **changes):
        self.interpreter = Interpreter(lambda: Start().setup().universe, file, {})
        if fresh:
            self.do(**setup(date, **changes))

    def line(self, text):
        return Reply(json.loads(self.interpreter.answer(text)))

    def send(self, op, by=None, **fields):
        return self.line(json.dumps({"op": op} | ({"by": by} if by else {}) | fields))

    def do(self, op, by=None, **fields):
        reply = self.send(op, by, **fields)
        assert reply["ok"], reply
        return reply

    def clock(self, to):
        return self.do("clock", to=to)

    def at(self, to):
        self.clock(to)
        return self

    def quote(self, by, bid=None, ask=None, market="ebm", isin=BOND, **more):
        sides = {name: side(given) for name, given in (("bid", bid), ("ask", ask)) if given}
        return self.send("quote", by, market=market, isin=isin, **sides, **more)

    def rest(self, *args, **more):
        assert self.quote(*args, **more).fills == []

    def order(self, by, way, price, millions, type="fak", market="ebm", isin=BOND):
        fields = {"side": way, "price": price, "size": round(millions * M), "type": type}
        return self.send("order", by, market=market, isin=isin, **fields)

    def trade(self, buyer, seller, price, millions, **where):
        self.rest(seller, ask=(price, millions), **where)
        (trade,) = self.order(buyer, "buy", price, millions, **where).events("trade")
        return trade

    def rfq(self, *legs, by="EU1", kind="outright", dealers=("MM1", "MM2"), market="bondvision", **more):
        """A leg is (side, millions, ISIN or contract)."""
        legs = [
            {"side": way, "size": round(size * M), "isin" if isinstance(what, str) else "contract": what}
            for way, size, what in legs or [("buy", 5, BOND)]
        ]
        return self.send("rfq", by, market=market, kind=kind, dealers=dealers, legs=legs, **more)

    def depth(self, by="PT1", market="ebm", isin=BOND):
        result = self.send("depth", by, market=market, isin=isin).result
        return tuple([(price, size / M) for price, size in result[name]] for name in ("bids", "asks"))


def repo(collateral="ITGC", term="1W", **more):
    return {"collateral": collateral} | (more if "start" in more else {"term": term} | more)


def numbers(record, *names):
    return tuple(Decimal(record[name]) for name in names)


def run(*arguments, stdin=""):
    return subprocess.run(
        [*MTSTUI, *map(str, arguments)], input=stdin, capture_output=True, encoding="utf-8", timeout=600
    )
