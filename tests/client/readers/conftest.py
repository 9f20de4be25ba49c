import pytest


@pytest.fixture
def saved(tmp_path):
    """Saves a text in a scratch folder, and gives its path."""

    def saved(text, name="table.csv"):
        (tmp_path / name).write_text(text, encoding="utf-8")
        return tmp_path / name

    return saved
