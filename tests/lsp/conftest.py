import pytest

from tests.lsp.editing import Editing


@pytest.fixture
def editing(tmp_path):
    (folder := tmp_path / "project").mkdir()
    return Editing(folder)
