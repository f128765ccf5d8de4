"""A DDS domain of one's own, on this machine only."""

from __future__ import annotations

import os
import random
import socket
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from ltlpsi_model.errors import LtlpsiError

DOMAINS = range(1, 102)
"""Above these, DDS ports meet the ports that Linux hands out. 0 is everybody's default."""

MAX_NODES = 110
"""A domain has ports for 120 processes on one host. Some are left for the user's tools."""

LOOPBACK = "127.0.0.1"

_ELSEWHERE = (
    "ROS_STATIC_PEERS",
    "ROS_DISCOVERY_SERVER",
    "ROS_LOCALHOST_ONLY",
    "ROS2_EASY_MODE",
    "CYCLONEDDS_URI",
    "FASTRTPS_DEFAULT_PROFILES_FILE",
    "FASTDDS_DEFAULT_PROFILES_FILE",
)

_PROFILE = """<?xml version="1.0"?>
<profiles xmlns="http://www.eprosima.com/XMLSchemas/fastRTPS_Profiles">
  <transport_descriptors><transport_descriptor>
    <transport_id>udp</transport_id><type>UDPv4</type>
    <receiveBufferSize>4194304</receiveBufferSize>
    <maxInitialPeersRange>{nodes}</maxInitialPeersRange>
    {interfaces}
  </transport_descriptor></transport_descriptors>
  <participant profile_name="ltlpsi" is_default_profile="true"><rtps>
    <userTransports><transport_id>udp</transport_id></userTransports>
    <useBuiltinTransports>false</useBuiltinTransports>
    <builtin>
      <metatrafficUnicastLocatorList><locator/></metatrafficUnicastLocatorList>
      <initialPeersList>{peers}</initialPeersList>
    </builtin>
  </rtps></participant>
</profiles>
"""


@contextmanager
def private_domain(folder: Path, nodes: int = 10) -> Iterator[dict[str, str]]:
    """The environment for nodes that meet each other and nobody else. It writes a file into `folder`."""
    for domain in random.sample(DOMAINS, len(DOMAINS)):
        # The kernel frees this name with the process, and shows it to all users.
        with socket.socket(socket.AF_UNIX) as lock:
            try:
                lock.bind(f"\0ltlpsi-domain-{domain}")
            except OSError:
                continue
            if str(domain) != os.environ.get("ROS_DOMAIN_ID") and not _in_use(domain):
                yield environment(domain, folder / "dds.xml", nodes)
                return
    raise LtlpsiError("every DDS domain of this machine is in use")


def environment(domain: int, profile: Path, nodes: int, peers: Sequence[str] = ()) -> dict[str, str]:
    """This process's environment, changed so that DDS stays on loopback, or else seeks only `peers`.

    Fast DDS gets a profile, since its stock set-up for localhost finds only 32 processes and leaves shared
    memory behind when one is killed. Other middlewares get the switch for localhost.
    """
    variables = {name: value for name, value in os.environ.items() if name not in _ELSEWHERE}
    variables["ROS_DOMAIN_ID"] = str(domain)
    humble = variables.get("ROS_DISTRO") == "humble"
    if "fastrtps" not in variables.setdefault("RMW_IMPLEMENTATION", "rmw_fastrtps_cpp"):
        local = {"ROS_LOCALHOST_ONLY": "1"} if humble else {"ROS_AUTOMATIC_DISCOVERY_RANGE": "LOCALHOST"}
        return variables | local
    locators = "".join(
        f"<locator><udpv4><address>{peer}</address></udpv4></locator>" for peer in peers or [LOOPBACK]
    )
    interfaces = "" if peers else f"<interfaceWhiteList><address>{LOOPBACK}</address></interfaceWhiteList>"
    profile.write_text(_PROFILE.format(nodes=min(nodes + 6, 120), interfaces=interfaces, peers=locators))
    older = variables.get("ROS_DISTRO") in ("humble", "jazzy")
    variables["FASTRTPS_DEFAULT_PROFILES_FILE" if older else "FASTDDS_DEFAULT_PROFILES_FILE"] = str(profile)
    return variables | {"ROS_AUTOMATIC_DISCOVERY_RANGE": "SYSTEM_DEFAULT"}


def _in_use(domain: int) -> bool:
    """Whether anything listens on one of the domain's ports."""
    first = 7400 + 250 * domain
    rows = Path("/proc/net/udp").read_text().splitlines()[1:]
    return any(first <= int(row.split()[1].rpartition(":")[2], 16) < first + 250 for row in rows)
