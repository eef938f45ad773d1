import pytest

import hybrid


@pytest.fixture
def inspect(tmp_path):
    def inspect_text(text, **options):
        (tmp_path / "line.csv").write_text(text, encoding="utf-8")
        return hybrid.inspect(tmp_path / "line.csv", **options)

    return inspect_text
