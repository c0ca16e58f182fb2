import pytest


@pytest.fixture
def saved(tmp_path):
    def save(content, name="site.dat"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


def pytest_addoption(parser):
    parser.addoption(
        "--whole-searches",
        action="store_true",
        help="run every case of the seeded searches, and not a sample. It takes about an hour",
    )


@pytest.fixture
def searched(request):
    """Gives the cases of a seeded search to run: all `count` of them, or the `sample`."""
    return lambda count, sample: range(count) if request.config.option.whole_searches else sample
