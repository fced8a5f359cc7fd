import pytest
from hypothesis import settings

from tests.support import Script

# The same examples on every machine, and no timing.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, print_blob=True)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    monkeypatch.setenv("MTSTUI_HOME", str(tmp_path / "home"))
    return tmp_path / "home"


@pytest.fixture
def venue():
    """The small test universe at 09:00 on 12 January 2027."""
    return Script().at("09:00:00")
