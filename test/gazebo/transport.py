"""As much of Gazebo Classic's transport as the bridge needs: protobuf over TCP, framed by a hex length."""

import socket
import time
from pathlib import Path

from google.protobuf import descriptor_pb2, message_factory

LOOPBACK = "127.0.0.1"
MASTER_PORT = 11345
ANSWER_TIME, PATIENCE = 5, 100


class Transport:
    """A handshake with a Gazebo that is still starting can go unanswered, so each is tried again."""

    def __init__(self, descriptors):
        """`descriptors` is the file that setup.sh makes."""
        files = descriptor_pb2.FileDescriptorSet.FromString(Path(descriptors).read_bytes()).file
        self._types = message_factory.GetMessages(files)
        self._masters = []

    def type(self, name):
        return self._types[f"gazebo.msgs.{name}"]

    def advertise(self, topic, kind):
        """Wait for the topic's one subscriber, and return the function that sends it a message."""

        def handshake(master):
            with socket.create_server((LOOPBACK, 0)) as server:
                server.settimeout(ANSWER_TIME)
                self._announce(master, "advertise", "Publish", topic, kind, server.getsockname()[1])
                subscriber = _Connection(server.accept()[0])
            subscriber.read()
            return subscriber

        return self._persist(topic, handshake).write

    def subscribe(self, topic, kind):
        """Yield the messages of the topic's first publisher until it hangs up."""

        def handshake(master):
            self._announce(master, "subscribe", "Subscribe", topic, kind, 0)
            packet = self.type("Packet")()
            while packet.type not in ("publisher_subscribe", "publisher_advertise"):
                packet.ParseFromString(master.read())
            publisher = _connect(self.type("Publish").FromString(packet.serialized_data).port)
            self._announce(publisher, "sub", "Subscribe", topic, kind, 0)
            publisher.read()
            return publisher

        publisher = self._persist(topic, handshake)
        while True:
            yield self.type(kind).FromString(publisher.read())

    def _persist(self, topic, handshake):
        deadline = time.monotonic() + PATIENCE
        while time.monotonic() < deadline:
            try:
                # None is ever closed: the master numbers a new connection by how many it has.
                self._masters.append(_connect(MASTER_PORT))
                connection = handshake(self._masters[-1])
            except ConnectionRefusedError:
                time.sleep(0.1)
            except TimeoutError:
                print(f"no answer on {topic} yet", flush=True)
            else:
                connection.stream.settimeout(None)
                return connection
        raise TimeoutError(f"Gazebo does not answer on {topic}")

    def _announce(self, connection, verb, body_type, topic, kind, port):
        body = self.type(body_type)(topic=topic, msg_type=f"gazebo.msgs.{kind}", host=LOOPBACK, port=port)
        stamp = {"sec": 0, "nsec": 0}
        connection.write(
            self.type("Packet")(stamp=stamp, type=verb, serialized_data=body.SerializeToString())
        )


def _connect(port):
    return _Connection(socket.create_connection((LOOPBACK, port)))


class _Connection:
    def __init__(self, stream):
        stream.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        stream.settimeout(ANSWER_TIME)
        self.stream, self._reader = stream, stream.makefile("rb")

    def read(self):
        header = self._reader.read(8)
        if not header:
            raise ConnectionError("Gazebo hung up")
        return self._reader.read(int(header, 16))

    def write(self, message):
        data = message.SerializeToString()
        self.stream.sendall(b"%08x" % len(data) + data)
