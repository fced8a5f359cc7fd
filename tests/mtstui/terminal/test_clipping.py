import pytest

from mtstui.widgets.spans import clipped


@pytest.mark.parametrize(
    ("text", "shown"),
    [
        ("Borrowed 200,000,000 from the CCP", "Borrowed    …"),
        ("btp: 15, 25, 50, 120", "btp: 15, 25,…"),
        ("btp: 15, 25, 50, 120", "btp: 15, 25,  …"),
        ("at 103.85 from ACRO", "at    …"),
        ("Bought 25m of it", "Bought   …"),
        ("Bought 25m of it", "Bought 25m…"),
        ("in IT0005584856", "in IT0005…"),
    ],
)
def test_text_is_never_cut_inside_a_figure(text, shown):
    assert clipped(text, len(shown)) == shown
