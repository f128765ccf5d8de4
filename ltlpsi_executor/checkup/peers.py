"""Why a driver's peer is not there, as far as the ROS graph tells."""

from __future__ import annotations

from collections.abc import Iterator

from rclpy.action import get_action_names_and_types
from rclpy.node import Node

from ltlpsi_executor.checkup.finding import Level
from ltlpsi_executor.drivers.port import Peer
from ltlpsi_model.names import closest, listed


def examine_peer(node: Node, peer: Peer) -> Iterator[tuple[Level, str]]:
    package, kind = peer.kind.__module__.split(".")[:2]
    wanted, offers = f"{package}/{kind}/{peer.kind.__name__}", _offers(node, peer)
    offered = offers.get(peer.name, [])
    if offered and wanted not in offered:
        yield "fault", f"{peer.name} is {listed(offered)}, not {wanted}. Choose the driver or type that fits."
    elif peer.role == "hears" and offered and not peer.present():
        yield (
            "fault",
            f"the subscriber of {peer.name} asks for more than reliable, volatile QoS. Relax its QoS.",
        )
    elif not peer.present():
        alike = [name for name in offers if wanted in offers[name] and name != peer.name]
        tail = peer.name.rpartition("/")[2]
        near = closest(peer.name, [name for name in alike if name.endswith(tail)] or alike)
        yield "fault", f"{peer}{f' (but there is {near})' if near else ''}. {peer.advice}"
    elif (
        peer.role == "publishes"
        and node.count_publishers(peer.name) > 1
        and peer.kind.__name__ != "JointState"
    ):
        names = listed(map(_full_name, node.get_publishers_info_by_topic(peer.name)))
        yield "fault", f"{names} all publish {peer.name}. Give each a namespace of its own."
    elif peer.role == "hears":
        senders = node.get_publishers_info_by_topic(peer.name)
        if rivals := [
            _full_name(each) for each in senders if each.node_name not in ("executor", node.get_name())
        ]:
            yield "note", f"{peer.name} also gets commands from {listed(rivals)}. They pass no geofence."


def _offers(node: Node, peer: Peer) -> dict[str, list[str]]:
    """The types by name that others have in this peer's role."""
    if peer.role in ("hears", "publishes"):
        ends = (
            node.get_subscriptions_info_by_topic
            if peer.role == "hears"
            else node.get_publishers_info_by_topic
        )
        return {
            name: sorted({end.topic_type for end in ends(name)})
            for name, _ in node.get_topic_names_and_types()
        }
    named = node.get_service_names_and_types() if peer.role == "serves" else get_action_names_and_types(node)
    # The graph lists clients too, so what is known of a name is only that somebody uses it with another type.
    own = f"/{peer.kind.__name__}"
    return {name: [t for t in types if name != peer.name or not t.endswith(own)] for name, types in named}


def _full_name(end: object) -> str:
    return f"{end.node_namespace.rstrip('/')}/{end.node_name}"  # type: ignore[attr-defined]
