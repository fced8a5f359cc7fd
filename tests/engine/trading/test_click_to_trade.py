import pytest

from tests.support import BOND, M, Script

WHERE = {"market": "bondvision", "isin": BOND}
OFFER = {"price": "101.10", "min_size": M, "max_size": 5 * M}


def click(venue, by="EU1", **change):
    return venue.send(
        "click", by, **WHERE, **{"dealer": "MM1", "side": "buy", "price": "101.10", "size": 2 * M} | change
    )


def shown(venue, by):
    return venue.send("indications", by, market="bondvision").result


def mid(venue):
    return venue.send("mids", "EU2", **WHERE).result[0]["mid"]


@pytest.fixture
def offered(venue):
    venue.do("inventory", "MM1", **WHERE, to=["EU1"], ask=OFFER)
    return venue


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"by": "EU2"}, "unknown"),
        ({"by": "MM2"}, "role"),
        ({"dealer": "MM2"}, "unknown"),
        ({"side": "sell"}, "unknown"),
        ({"price": "101.11"}, "price"),
        ({"size": 999_000}, "size"),
        ({"size": 5_001_000}, "size"),
    ],
)
def test_a_click_must_match_inventory_shown_to_the_sender(offered, change, code):
    assert click(offered, **change).code == code


def test_the_dealer_has_the_last_word(offered):
    first, second = click(offered, size=M).id, click(offered, size=5 * M).id
    assert [offered.send("answer", by, id=first, accept=True).code for by in ("EU1", "MM2")] == [
        "role",
        "unknown",
    ]
    assert offered.send("answer", "MM1", id=first, accept=False).fills == []
    assert offered.send("answer", "MM1", id=first, accept=True).code == "state"
    assert offered.at("09:00:29").send("answer", "MM1", id=second, accept=True).fills == [
        ("EU1", "MM1", "101.100", 5)
    ]


def test_silence_lets_a_click_lapse(offered):
    order = click(offered).id
    assert offered.clock("09:00:30").fills == []
    assert offered.send("answer", "MM1", id=order, accept=True).refusal == ("state", "BondVision 4.6", True)


def test_inventory_is_private_in_pre_market_and_deleted_at_the_close():
    venue = Script().at("07:30:00")
    venue.do("inventory", "MM1", **WHERE, to=["EU1", "EU2"], bid={"price": "101.00"}, ask=OFFER)
    assert (len(shown(venue, "MM1")), shown(venue, "EU1"), mid(venue), click(venue).code) == (
        1,
        [],
        None,
        "phase",
    )
    assert [one["to"] for one in shown(venue.at("08:00:00"), "EU1")] == [["EU1"]]
    assert shown(venue, "MM2") == []
    assert shown(venue.at("18:45:00"), "MM1") == []


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"to": []}, "terms"),
        ({"to": ["MM2"]}, "terms"),
        ({"bid": {"price": "101.10"}}, "price"),
        ({"ask": OFFER | {"min_size": 6 * M}}, "size"),
        ({"by": "EU1"}, "role"),
    ],
)
def test_faulty_inventory(venue, change, code):
    assert (
        venue.send("inventory", **{"by": "MM1", **WHERE, "to": ["EU1"], "ask": OFFER} | change).code == code
    )


def test_a_dealer_page_cannot_be_clicked(venue):
    venue.do("dealer_page", "MM1", **WHERE, to=["EU1"], ask={"price": "101.10"})
    assert (shown(venue, "EU1")[0]["kind"], click(venue).code) == ("page", "unknown")


def test_the_mid_averages_the_two_sided_prices(offered):
    assert mid(offered) is None
    offered.do("dealer_page", "MM2", **WHERE, to=["EU1"], bid={"price": "101.00"}, ask={"price": "101.10"})
    offered.do("inventory", "MM3", **WHERE, to=["EU1"], bid={"price": "101.05"}, ask={"price": "101.20"})
    assert mid(offered) == "101.0875"
    offered.do("inventory", "MM3", **WHERE)
    assert mid(offered) == "101.05"


def test_that_only_the_dealer_executes_a_click_is_stated(offered):
    order = click(offered).id
    assert offered.send("answer", "EU1", id=order, accept=True).refusal == ("role", "BondVision 4.6", False)


def test_an_end_user_that_becomes_a_dealer_no_longer_sees_its_rivals_prices(venue):
    venue.do("demote", "OPS", market="bondvision", participant="MM3", reason="It never answers")
    venue.do("inventory", "MM1", **WHERE, to=["EU1", "MM3"], ask=OFFER)
    venue.do("dealer_page", "MM2", **WHERE, to=["MM3"], ask=OFFER)
    assert len(shown(venue, "MM3")) == 2
    applied = venue.do("apply", "MM3", market="bondvision", role="dealer").id
    venue.do("application_answer", "OPS", id=applied, accept=True)
    assert (shown(venue, "MM3"), shown(venue, "MM2")) == ([], [])
    assert [one["to"] for one in shown(venue, "MM1")] == [["EU1"]]
