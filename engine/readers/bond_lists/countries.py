"""What the country in an ISIN suggests: the currency and the markets."""

from engine.model.reference import Kind, Sector

EURO = "EUR"
INTERNATIONAL = ("XS", "XF", "QS")

_EURO_AREA = "AT BE BG CY DE EE ES EU FI FR GR HR IE IT LT LU LV MT NL PT SI SK"
_OTHER_CURRENCIES = "AUD BRL CAD CHF CNY CZK DKK GBP HUF ILS INR JPY MXN NOK NZD PLN RON RUB SEK TRY USD ZAR"
CURRENCIES = (EURO, *_OTHER_CURRENCIES.split())
_SEGMENTS = {
    "AT": "austria",
    "CZ": "czech-republic",
    "DE": "germany",
    "ES": "spain",
    "GB": "uk",
    "GR": "greece",
    "HU": "hungary",
    "IE": "ireland",
    "IL": "israel",
    "NL": "netherlands",
    "PT": "portugal",
    "SI": "slovenia",
}
TRADED_CURRENCIES = (EURO, "CZK", "GBP", "HUF", "ILS")


def home_currency(country: str) -> str | None:
    if country in _EURO_AREA.split() or country in INTERNATIONAL:
        return EURO
    # A currency's code starts with its country's.
    return next((code for code in CURRENCIES if code.startswith(country)), None)


def segment_of(country: str, currency: str, sector: Sector) -> str | None:
    return _SEGMENTS.get(country) if sector == "government" and currency == home_currency(country) else None


def country_of(segment: str) -> str | None:
    return next((country for country, name in _SEGMENTS.items() if name == segment), None)


def markets_for(
    country: str, kind: Kind, currency: str, sector: Sector, segment: str | None
) -> tuple[str, ...]:
    """As the demo bonds are listed. Repo and the pan-European markets are in euros."""
    domestic = ("domestic",) if segment else ()
    if currency != EURO:
        return domestic
    if sector != "government":
        return ("prime",)
    home = ("italy-cash",) if country == "IT" else domestic
    benchmark = ("ebm",) if kind in ("btp", "fixed") else ()
    return (*home, *benchmark, "bondvision", "gcm", "italy-repo")
