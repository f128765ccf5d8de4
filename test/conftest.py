"""No test lets DDS off this machine."""

import os

import pytest

from ltlpsi_ros.domain import private_domain

os.environ.pop("ROS_STATIC_PEERS", None)
if os.environ.get("ROS_DISTRO") == "humble":
    os.environ["ROS_LOCALHOST_ONLY"] = "1"
else:
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"


@pytest.fixture
def domain(tmp_path, monkeypatch):
    """Puts this process and its children on a DDS domain of their own."""
    with private_domain(tmp_path) as environment:
        for name in os.environ.keys() - environment.keys():
            monkeypatch.delenv(name)
        for name, value in environment.items():
            monkeypatch.setenv(name, value)
        monkeypatch.setenv("ROS_LOG_DIR", str(tmp_path))
        yield int(environment["ROS_DOMAIN_ID"])
