import pytest

import rfunc


@pytest.fixture
def read_text(tmp_path):
    def read(name, text, reader=rfunc.read, encoding="utf-8", **options):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return reader(tmp_path / name, **options)

    return read
