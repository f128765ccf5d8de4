"""Task 2 over a bad network, with crashes. `make faults` runs this; it needs root, iproute2 and nftables.

Every node has a network namespace of its own, on a bridge in one more. The simulated robots stand for what is
on board, so only their packets are spared.
"""

import os
import shutil
import subprocess
import time
from contextlib import ExitStack

import pytest
from support import judge, plans
from support.fleet import Fleet, check_floor, journalled

import ltlpsi
from ltlpsi_ros.domain import environment

LOSS, PARTITION = 30, 10.0


def ip(*words):
    subprocess.run(["ip", *words], check=True)


class Network(ExitStack):
    """The first host is spared. No interface is made outside the new namespaces."""

    def __init__(self, hosts):
        super().__init__()
        self.spaces = {host: f"ltlpsi-{os.getpid()}-{host}" for host in (*hosts, "hub")}
        self.addresses = {host: f"10.213.0.{number}" for number, host in enumerate(hosts, 1)}
        self.spared, *self.lossy = hosts

    def build(self):
        for space in self.spaces.values():
            ip("netns", "add", space)
            self.callback(ip, "netns", "delete", space)
            ip("-n", space, "link", "set", "lo", "up")
        hub = self.spaces["hub"]
        ip("-n", hub, "link", "add", "name", "switch", "up", "type", "bridge")
        for number, (host, address) in enumerate(self.addresses.items()):
            space, port = self.spaces[host], f"port{number}"
            ip("-n", hub, "link", "add", port, "type", "veth", "peer", "name", "lan", "netns", space)
            ip("-n", hub, "link", "set", port, "master", "switch", "up")
            ip("-n", space, "address", "add", f"{address}/24", "dev", "lan")
            ip("-n", space, "link", "set", "lan", "up")
        for host in self.lossy:
            self._nft(
                host,
                f"""table ip faults {{
                    counter come {{}}
                    counter lost {{}}
                    set cut {{ type ipv4_addr; }}
                    chain input {{
                        type filter hook input priority 0;
                        ip saddr {{ {self.addresses[self.spared]}, {self.addresses[host]} }} accept
                        ip saddr @cut drop
                        counter name come
                        numgen random mod 100 < {LOSS} counter name lost drop
                    }}
                }}""",
            )

    def cut_off(self, host):
        for other in set(self.lossy) - {host}:
            self._nft(host, f"add element ip faults cut {{ {self.addresses[other]} }}")
            self._nft(other, f"add element ip faults cut {{ {self.addresses[host]} }}")

    def heal(self):
        for host in self.lossy:
            self._nft(host, "flush set ip faults cut")

    def packets(self, counter):
        texts = (self._nft(host, f"list counter ip faults {counter}") for host in self.lossy)
        return sum(int(text.split("packets ")[1].split()[0]) for text in texts)

    def _nft(self, host, script):
        command = ["ip", "netns", "exec", self.spaces[host], "nft", "-f", "-"]
        return subprocess.run(command, input=script, text=True, check=True, stdout=subprocess.PIPE).stdout


def test_task_2_survives_loss_a_partition_and_two_crashes(tmp_path):
    if os.geteuid() or not (shutil.which("ip") and shutil.which("nft")):
        pytest.fail("this needs root, and: apt install iproute2 nftables", pytrace=False)
    mission = plans.mission("task2")
    plan = ltlpsi.plan(mission)
    nodes = journalled(mission, plan, tmp_path, speed=2)
    with Network([node.label for node in nodes]) as network:
        network.build()

        def wrap(node):
            variables = environment(1, tmp_path / f"{node.label}.xml", 1, list(network.addresses.values()))
            return ["ip", "netns", "exec", network.spaces[node.label]], variables

        with Fleet(nodes, {}, tmp_path, wrap) as fleet:
            fleet.launch()
            fleet.row(robot="green", true=["hall", "roomD_c"])
            time.sleep(1.5)
            fleet.kill("green.executor")
            assert not any(
                row.get("robot") == "green" and "hall_c" in row.get("true", ()) for row in fleet.rows()
            )
            fleet.launch("green.executor")

            # Both other robots wait for the end of orange's push.
            fleet.row(robot="orange", true=["hall_c", "push"])
            network.cut_off("orange.executor")
            time.sleep(PARTITION)
            assert not any(
                row.get("robot") == "pink" and "roomB" in row.get("true", ()) for row in fleet.rows()
            )
            network.heal()

            fleet.row(robot="pink", true=["roomB", "roomE_c"])
            fleet.kill("ltlpsi.planner")
            fleet.row(robot="pink", true=["dock_c"])
            fleet.launch("ltlpsi.planner")
            ending = fleet.row(outcome=...)
        come, lost = network.packets("come"), network.packets("lost")
    print(f"\n{lost} of {come} packets lost; {ending['outcome']} after {ending['t']:.0f} s of simulated time")
    assert 0.25 < lost / come < 0.35
    assert ending["outcome"] == "completed", ending["reason"]
    trace = ltlpsi.load_trace(tmp_path / "trace")
    assert judge.holds(mission.task, trace)
    check_floor(trace, mission, plan)
