import pytest
from standins import vendors


@pytest.fixture
def bench(domain, tmp_path, monkeypatch):
    from standins.bench import bench

    monkeypatch.setenv("ROS_HOME", str(tmp_path))
    with bench(tmp_path) as node:
        yield node


@pytest.fixture(scope="session")
def vendor_messages():
    vendors.load()
