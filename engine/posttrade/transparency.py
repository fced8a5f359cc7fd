"""Which of a request's quotes are published, averaged or withheld (BondVision 6.1)."""

from engine.model.publication import Treatment, Verdict
from engine.model.refusal import Citation
from engine.model.rfq import Leg, Rfq
from engine.model.wording import size_text
from engine.trading.floor import Floor

_PACKAGES = ("switch", "butterfly")  # a list is not one, as its legs trade apart


def verdict(treatment: Treatment, reason: str, rule: Citation) -> Verdict:
    return Verdict(treatment, reason, rule.plain())


def quote_verdict(floor: Floor, rfq: Rfq, leg: Leg) -> Verdict:
    """On the Executable Quotes for one leg."""
    market = floor.markets[rfq.market].rules
    shows, ssti, large = market.publication.shows, market.publication.ssti, market.publication.large_in_scale
    if rfq.agreed and market.registration:
        reason = "A registration was agreed elsewhere, under a waiver, so only its trade is published."
        return verdict("withheld", reason, market.registration.as_rfq)
    if ssti is None or large is None:
        return verdict("shown", "This market publishes every Executable Quote.", shows)

    package = rfq.kind in _PACKAGES
    legs = rfq.legs if package else (leg,)
    sizes = [one.size for one in legs]
    if not all(floor.bonds[one.subject].instrument.liquid for one in legs):
        what = "A bond in the package" if package else "The bond"
        return verdict("withheld", f"{what} is not liquid, so no quote is published.", shows)
    what, threshold = "leg of the package" if package else "request", size_text(ssti.value)
    if max(sizes) >= large.value:
        reason = f"{'A' if package else 'The'} {what} is Large in Scale ({size_text(large.value)} or more)"
        return verdict("withheld", f"{reason}, so no quote is published.", large)
    # The article starts a package's averaging at the threshold, and a single bond's above it.
    if min(sizes) >= ssti.value if package else leg.size > ssti.value:
        reason = f"Every {what} reaches" if package else f"The {what} is above"
        reason += f" SSTI ({threshold}) but is below Large in Scale ({size_text(large.value)})"
        return verdict("averaged", f"{reason}, so only the simple average of the quotes is published.", ssti)
    reason = f"A {what} is below" if package else f"The {what} is not above"
    return verdict("shown", f"{reason} SSTI ({threshold}), so each Executable Quote is published.", ssti)
