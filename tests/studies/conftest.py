import pytest
from support.small_model import small_model


@pytest.fixture(scope="session")
def small_model_file(tmp_path_factory):
    return small_model(tmp_path_factory.mktemp("model") / "model.xlsx")


@pytest.fixture
def book(small_model_file, tmp_path):
    """A small model, which no test may change."""
    path = tmp_path / "model.xlsx"
    before = small_model_file.read_bytes()
    path.write_bytes(before)
    yield path
    assert path.read_bytes() == before
