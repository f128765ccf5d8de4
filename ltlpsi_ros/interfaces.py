"""The types of ltlpsi_msgs: `from ltlpsi_ros.interfaces import action, msg, srv`."""

from importlib import import_module

from ltlpsi_ros import messages

messages.load()

action, msg, srv = (import_module(f"ltlpsi_msgs.{kind}") for kind in ("action", "msg", "srv"))
