from mtstui import Refused


def test_a_printed_refusal_says_whether_its_rule_is_assumed():
    assert str(Refused("size", "EBM 2.2", False, "Too small.")) == "Too small. (EBM 2.2)"
    assert (
        str(Refused("size", "EBM 4.1", True, "Too big.")) == "Too big. (simulator assumption, under EBM 4.1)"
    )
