import pytest
from support.small_model import small_model


@pytest.fixture
def book(tmp_path):
    """A small model, which no test may change."""
    path = small_model(tmp_path / "model.xlsx")
    before = path.read_bytes()
    yield path
    assert path.read_bytes() == before
