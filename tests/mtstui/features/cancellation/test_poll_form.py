import pytest

from engine.model.refusal import InputError
from mtstui.features.supervision.case_actions import _figures
from mtstui.widgets.fields import TextField


@pytest.mark.parametrize("typed", ["2.05", "x / y"])
@pytest.mark.parametrize(("repo", "example"), [(True, r"2\.05"), (False, r"108\.2")])
def test_a_mistyped_answer_is_shown_a_rate_on_repo_and_a_price_on_cash(typed, repo, example):
    with pytest.raises(InputError, match=example):
        _figures(TextField("No. 1", typed, 22), 2, repo)
