"""Which Segment of MTS Cash Domestic a bond belongs to (Domestic 1.2)."""

from msgspec.structs import replace

from engine.model.reference import Instrument
from engine.model.refusal import InputError
from engine.model.wording import listed
from engine.rulebooks.schema import Rulebook


def in_its_segment(terms: Instrument, rulebook: Rulebook) -> Instrument:
    """With its Segment's currency."""
    if terms.segment is None:
        return terms
    segments = rulebook["domestic"].segments
    if terms.segment not in segments:
        raise InputError(f'{terms.isin}: there is no segment "{terms.segment}". Use {listed(segments)}.')
    currency = segments[terms.segment].currency.value
    if terms.currency not in (None, currency):
        raise InputError(f"{terms.isin} is in {terms.currency}, but its segment trades in {currency}.")
    return replace(terms, currency=currency)
