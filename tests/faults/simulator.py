"""A seeded run of a whole venue.

Two sessions start alike. The shaken one gets every request, good or bad, and is killed and resumed. The steady one
gets only the commands that the shaken one accepted. They must never differ, which shows at once that refusals and
queries change nothing and that resuming loses nothing.
"""

import json
import re
import shutil
from collections import Counter
from contextlib import closing
from copy import deepcopy
from datetime import datetime, time, timedelta
from functools import cache
from itertools import count, cycle
from random import Random
from typing import get_args

import msgspec

from engine.model.base import Query
from engine.model.catalogue import COMMANDS, QUERIES
from engine.model.desk import AutoQuoteSet, AutoRespondSet, PageStreamSet
from engine.model.refusal import Refusal
from engine.protocol import decode, encode, refused
from engine.session import Session, visible
from engine.store.session_file import SessionFile
from tests.faults import invariants, secrets
from tests.faults.markets import small_market
from tests.faults.odd_values import OddValues
from tests.faults.players import RECIPES, NothingToActOn, Players
from tests.support import BOND, MARKETS

_MOMENTS = [time(7, 40), time(8, 5), time(8, 15), *map(time, range(9, 17)), time(17, 29), time(18, 46)]


class Simulator:
    def __init__(self, seed, folder, bots=False):
        self.accepted, self.refused = Counter(), Counter()
        self.history = []
        self._name = f"seed {seed}{' with bots' * bots}"
        self._bots = bots
        self._draw = draw = Random(seed)
        self._players = Players(draw)
        self._odd = OddValues(draw, self._players.plausible)
        self._every_op = cycle(draw.sample(list(COMMANDS), len(COMMANDS)))
        self._paths = (folder / f"{seed}-{number}.mtstui" for number in count())
        self.steady, shaken = (
            Session.create(small_market(bots), SessionFile(next(self._paths))) for _ in "ab"
        )
        self._shake(shaken)
        self._move_clock(max(self.steady.now, datetime.combine(self.steady.now, draw.choice(_MOMENTS[:4]))))

    def close(self):
        for session in (self.steady, self.shaken):
            session.file.close()

    def run(self, steps):
        acts = {self._command: 78, self._queries: 14, self._tick: 7, self._audit: 0.5, self._kill: 0.5}
        for step in range(steps):
            try:
                self._draw.choices(list(acts), list(acts.values()))[0]() if step < steps - 1 else self._kill()
            except Exception as error:
                latest = "\n".join(map(json.dumps, self.history[-4:]))
                error.add_note(f"Simulator {self._name}, step {step}, {self.shaken.now}. Lately:\n{latest}")
                raise

    def _shake(self, session):
        self.shaken, self._players.venue = session, session.venue
        self._happened = []
        session.followers.append(self._happened.extend)

    def _command(self):
        request, venue = self._any_command(), self.shaken.venue
        self.history.append(request)
        self._happened.clear()
        head = deepcopy(venue.head())
        reply = answer(self.shaken, request)
        self._check_told(request, reply)
        if not reply.startswith('{"ok": true'):
            self.refused[request["op"]] += 1
            assert venue.pending() == ([], []) and not self._happened, "a refusal changed something"
            assert venue.head() == head, "a refusal was counted"
            return
        self.accepted[request["op"]] += 1
        self._check_unnoticed(request)
        _same("the two venues answer a command differently", reply, answer(self.steady, request))
        if self._draw.random() < 0.3:
            invariants.check_books(venue)

    def _any_command(self):
        draw = self._draw
        if draw.random() < 0.1:
            op = next(self._every_op)
            return self._odd.request(op, COMMANDS[op], 0.2)
        # What has not worked yet is tried more often.
        weights = [weight if self.accepted[op] else max(weight, 4) for op, (_, weight) in RECIPES.items()]
        while True:
            (op,) = draw.choices(list(RECIPES), weights)
            try:
                request = {"op": op} | RECIPES[op][0](self._players, op)
                break
            except NothingToActOn:
                continue
        kind = COMMANDS[request["op"]]
        request = {name: request[name] for name in ("op", *kind.__struct_encode_fields__) if name in request}
        if draw.random() < 0.8:
            return request
        # Spoiled, it may come from or go to another firm, so its words are no longer a secret.
        request = json.loads(re.sub(r"secret-of-\w+-", "words", json.dumps(request)))
        if draw.random() < 0.25:
            return request | {"by": self._players.plausible("by")}
        return self._odd.spoil(request, kind)

    def _queries(self):
        for op in self._draw.sample(list(QUERIES), 12):
            self._query(op)

    def _query(self, op):
        request = self._odd.request(op, QUERIES[op], self._draw.choice([0, 0.1, 0.3]))
        if self._draw.random() < 0.3:
            request["by"] = self._draw.choice(["OPS", "CM1"])  # they are refused the least
        self.history.append(request)
        # A report's cells are of several types that JSON writes alike.
        reply = answer(self.shaken, request, round_trip=op != "report")
        (self.accepted if reply.startswith('{"ok": true') else self.refused)[op] += 1
        self._happened.clear()
        self._check_told(request, reply)
        assert self.shaken.venue.pending() == ([], []), "a query changed something"

    def _tick(self):
        draw, now = self._draw, self.shaken.now
        closed = self.shaken.venue.floor.markets["ebm"].phase != "open"
        if not self._bots and draw.random() < (0.6 if closed else 0.04):
            days = draw.choice([0, 0, 0, 1, 1, 1, 4, 4, 31, 100])
            to = datetime.combine(now + timedelta(days), draw.choice(_MOMENTS))
            self._stop_desk_tools()
            self._move_clock(to if to > now else to + timedelta(1))
        else:
            self._move_clock(
                now + timedelta(seconds=draw.choice([0.3, 1, 1, 2, 5, 10, 40] + [200] * (not self._bots)))
            )

    def _stop_desk_tools(self):
        """They act every second, which would make a leap of days slow."""
        ledger = self.shaken.venue.ledger
        tools = [
            tool for kind in (AutoQuoteSet, PageStreamSet) for tool in ledger.table(kind).values() if tool.on
        ]
        tools += [tool for tool in ledger.table(AutoRespondSet).values() if tool.max_size]
        for owner in dict.fromkeys(tool.owner for tool in tools):
            self.history.append(request := {"op": "withdraw_all", "by": owner})
            assert answer(self.shaken, request) == answer(self.steady, request)

    def _move_clock(self, to):
        request = {"op": "clock", "to": to.isoformat()}
        self.history.append(request)
        self._happened.clear()
        for session in (self.shaken, self.steady):
            session.advance(to)
        shaken, steady = self.shaken.save(), self.steady.save()
        _same(
            "the two venues run on differently", *(msgspec.json.encode(e).decode() for e in (shaken, steady))
        )
        self._check_told(request, "")
        invariants.check_books(self.shaken.venue)

    def _kill(self):
        """The files as they lie, with no last save and no closing."""
        self.history.append({"op": "(kill)"})
        old, path = self.shaken.file, next(self._paths)
        for suffix in ("", "-wal"):
            if (part := old.path.with_name(old.path.name + suffix)).exists():
                shutil.copyfile(part, f"{path}{suffix}")
        old.close()
        old.path.unlink()
        self._shake(Session.resume(SessionFile(path)))
        self._audit("OPS")
        self._audit()

    def _audit(self, by=None):
        invariants.check_books(self.shaken.venue)
        invariants.check_trades(self.shaken.venue)
        by = by or self._players.plausible("by")
        self._compare("the two venues differ", by, self._draw.choice(MARKETS), BOND)

    def _compare(self, fault, by, market, isin, but=None):
        for request in secrets.every_question(self.shaken.venue, by, market, isin):
            if request["op"] == but:
                continue
            shaken = answer(self.shaken, request)
            _same(f"{fault}, in {request}", shaken, answer(self.steady, request))
            secrets.check_words(self.shaken.venue, by, request, shaken)

    def _check_told(self, request, reply):
        venue = self.shaken.venue
        if isinstance(by := request.get("by"), str) or reply:
            secrets.check_words(venue, str(by), request, reply)
        for firm in venue.floor.participants if self._happened else ():
            if events := visible(firm, self._happened):
                secrets.check_words(venue, firm, request, encode({"events": events}))

    def _check_unnoticed(self, request):
        """The steady venue has not had the command yet, so it stands for a world where it was never sent."""
        events, venue, draw = self._happened, self.shaken.venue, self._draw
        named = [*(getattr(event, "market", None) for event in events), request.get("market")]
        market = next((code for code in named if code in MARKETS), "ebm")
        before, after = (invariants.on_show(session.venue, market) for session in (self.steady, self.shaken))
        bystanders = secrets.bystanders(venue, request, events, before, after)
        outsiders = secrets.outsiders(venue, market, events) if request["op"].endswith("quote") else []
        for firm in bystanders + outsiders:
            assert not visible(firm, events), f"{firm} is sent an event that is none of its business"
        isin, fault = request.get("isin") or BOND, "can tell what another firm did"
        if bystanders and draw.random() < 0.2:
            members = [firm for firm in bystanders if firm in venue.floor.markets[market].roles]
            firm = draw.choice(members * 3 + bystanders)
            # BondVision 6.1 publishes requests and clicks, without names.
            but = "publication" if market == "bondvision" else None
            self._compare(f"{firm} {fault}", firm, market, isin, but)
        elif outsiders and draw.random() < 0.05:
            firm = draw.choice(outsiders)
            asked = draw.choice([market, *venue.floor.participants[firm].roles])
            # The repo calculator values collateral at the cash mid, for anyone.
            self._compare(f"{firm} {fault}", firm, asked, isin, "repo")


def simulate(seed, steps, folder, bots=False):
    with closing(Simulator(seed, folder, bots)) as simulator:
        simulator.run(steps)
    return simulator


def answer(session, request, round_trip=False):
    """The protocol's reply. Anything raised but a refusal is a fault."""
    try:
        message = decode(json.dumps(request))
        if not isinstance(message, Query):
            outcome = session.submit(message)
            return encode({"ok": True, "events": outcome.events, "id": outcome.id})
        result = session.ask(message)
    except Refusal as refusal:
        assert refusal.message.strip() and refusal.citation.rule
        return refused(refusal)
    if round_trip:
        _result_decoder(type(message)).decode(msgspec.json.encode(result))
    return encode({"ok": True, "result": result})


@cache
def _result_decoder(kind):
    return msgspec.json.Decoder(get_args(kind.__orig_bases__[0])[0])


def _same(fault, shaken, steady):
    if shaken != steady:
        at = next((n for n, pair in enumerate(zip(shaken, steady, strict=False)) if len(set(pair)) > 1), 0)
        around = slice(max(at - 200, 0), at + 200)
        raise AssertionError(f"{fault}:\nshaken {shaken[around]}\nsteady {steady[around]}")
