import socket

import pytest

from ltlpsi_model.errors import LtlpsiError
from ltlpsi_ros import domain


def test_a_domain_is_given_to_one_run_at_a_time(tmp_path, monkeypatch):
    with domain.private_domain(tmp_path) as first:
        monkeypatch.setattr(domain, "DOMAINS", [int(first["ROS_DOMAIN_ID"])])
        with pytest.raises(LtlpsiError, match="in use"), domain.private_domain(tmp_path):
            pass


def test_a_domain_on_which_something_listens_is_left_alone(tmp_path, monkeypatch):
    with domain.private_domain(tmp_path) as first, socket.socket(type=socket.SOCK_DGRAM) as listener:
        number = int(first["ROS_DOMAIN_ID"])
        assert not domain._in_use(number)
        # The first process of a domain has this port, by the RTPS standard.
        listener.bind(("127.0.0.1", 7410 + 250 * number))
        assert domain._in_use(number)


def test_settings_that_lead_to_other_hosts_are_dropped(tmp_path, monkeypatch):
    monkeypatch.setenv("ROS_DISCOVERY_SERVER", "127.0.0.1:11811")
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_cyclonedds_cpp")
    monkeypatch.setenv("ROS_DISTRO", "humble")
    with domain.private_domain(tmp_path) as environment:
        assert "ROS_DISCOVERY_SERVER" not in environment and environment["ROS_LOCALHOST_ONLY"] == "1"
