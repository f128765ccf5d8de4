"""The types of ltlpsi_msgs: `from ltlpsi_ros.interfaces import action, msg, srv`."""

from ltlpsi_ros import messages

messages.load()

from ltlpsi_msgs import action, msg, srv  # noqa: E402

__all__ = ["action", "msg", "srv"]
