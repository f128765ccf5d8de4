"""A camera that saves stamped frames while it is on."""

from __future__ import annotations

import io
import math
import os
from collections.abc import Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any

from PIL import Image as Picture
from sensor_msgs.msg import CompressedImage, Image

from ltlpsi_executor.drivers.kinds import Done, SwitchDriver
from ltlpsi_executor.drivers.port import Port
from ltlpsi_model.errors import InputError
from ltlpsi_model.names import listed, ros_name
from ltlpsi_model.output import write_whole

ADVICE = "Start the camera's driver, or mend the camera's 'topic' in the lab file."
ENCODINGS = {
    "rgb8": ("RGB", "RGB"),
    "bgr8": ("RGB", "BGR"),
    "rgba8": ("RGBA", "RGBA"),
    "bgra8": ("RGBA", "BGRA"),
    "mono8": ("L", "L"),
    "8UC1": ("L", "L"),
    "mono16": ("I;16", "I;16"),
    "16UC1": ("I;16", "I;16"),
}
"""Pillow's mode, and its name for the layout."""


class Camera(SwitchDriver):
    """A plan counts on its frames. So it is on once the first is on disk, and is lost if they cease."""

    def __init__(
        self,
        port: Port,
        topic: str = "camera/color/image_raw",
        compressed: bool = False,
        folder: str | None = None,
        rate: float = 2.0,
        silence: float = 2.0,
    ) -> None:
        assert port.action is not None
        self._port, self._topic, self._capability = port, port.resolve(topic), port.action.capability
        self._feed = port.feed(CompressedImage if compressed else Image, topic, ADVICE)
        top = folder or os.path.join(os.environ.get("ROS_HOME") or "~/.ros", "ltlpsi", "frames")
        self._folder = Path(os.path.expanduser(top), ros_name(port.robot.name), ros_name(port.action.name))
        self._period, self._silence = 1 / rate, silence
        self._writer = ThreadPoolExecutor(1)
        self._saving: Future[None] | None = None
        self._on = self._lost = False
        self._done: Done | None = None
        self._looked = self._seen = -math.inf
        self._unfit: str | None = None

    def problems(self, now: float) -> Iterator[str]:
        if not self._on and abs(now - self._looked) >= min(self._silence / 4, 0.5):
            self._looked = now
            self._take(now)
        if now - self._seen > self._silence + self._period * self._on:
            yield f"no frames come on {self._topic}. {ADVICE}"
        elif self._unfit:
            yield self._unfit

    def lacks(self) -> Iterator[str]:
        nearest = next(path for path in (self._folder, *self._folder.parents) if os.path.exists(path))
        if not (nearest.is_dir() and os.access(nearest, os.W_OK)):
            yield f"frames cannot be saved in {nearest} on this computer. Give the camera another 'folder'."

    def set(self, on: bool, done: Done) -> None:
        self._on, self._done = on, done
        if on:
            self._feed.newest()  # A frame from before does not show that it works now.
            self._looked, self._seen = -math.inf, self._port.node.now()
        self.tick(self._port.node.now())

    def tick(self, now: float) -> None:
        if self._saving is not None:
            if not self._saving.done():
                return
            saving, self._saving = self._saving, None
            if self._on and (error := saving.exception()):
                self._fail(f"a frame could not be saved: {error}", retry=False)
            elif self._on:
                self._confirm(None)
        if not self._on:
            self._confirm(None)
            if self._lost and not any(self.problems(now)):
                self._lost = False
                self._port.shared.health(self._capability, None)
        elif now - self._looked >= self._period and (frame := self._take(now)) is not None:
            self._looked, self._saving = now, self._writer.submit(_save, frame, self._folder, now)
        elif now - self._seen > self._silence + self._period:
            self._fail(f"no frames come on {self._topic}", retry=True)

    def close(self) -> None:
        self._writer.shutdown()

    def _take(self, now: float) -> Any:
        if (frame := self._feed.newest()) is not None:
            self._seen, self._unfit = now, _unfit(frame)
        return frame

    def _confirm(self, failure: str | None) -> None:
        if self._done is not None:
            done, self._done = self._done, None
            done(failure)

    def _fail(self, why: str, *, retry: bool) -> None:
        """With `retry`, the capability is back when frames are."""
        self._on = False
        if self._done is not None:
            self._confirm(why)
        else:
            self._lost = retry
            self._port.shared.health(self._capability, why)


def _unfit(frame: Any) -> str | None:
    if isinstance(frame, Image) and frame.encoding not in ENCODINGS:
        return f"{frame.encoding} cannot be saved. Use a compressed topic, or {listed(ENCODINGS, 'or')}."
    return None


def _save(frame: Any, folder: Path, now: float) -> None:
    """Named by its stamp, or by `now` if it has none."""
    if unfit := _unfit(frame):
        raise InputError(unfit)
    stamp = frame.header.stamp
    name = f"{stamp.sec:010d}.{stamp.nanosec:09d}" if stamp.sec or stamp.nanosec else f"{now:020.9f}"
    if isinstance(frame, Image):
        mode, layout = ENCODINGS[frame.encoding]
        layout += "B" if mode == "I;16" and frame.is_bigendian else ""
        picture = Picture.frombytes(
            mode, (frame.width, frame.height), bytes(frame.data), "raw", layout, frame.step
        )
        picture.save(buffer := io.BytesIO(), "png", compress_level=1)
        data = buffer.getvalue()
    else:
        data = bytes(frame.data)
    suffix = "png" if data.startswith(b"\x89PNG") else "jpg" if data.startswith(b"\xff\xd8") else "bin"
    folder.mkdir(parents=True, exist_ok=True)
    write_whole(folder / f"{name}.{suffix}", data)
