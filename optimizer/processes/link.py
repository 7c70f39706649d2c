"""The socket between a worker and its parent. Pickled requests and replies strictly alternate."""

import contextlib
import pickle
import select
import socket
from collections.abc import Callable, Iterable
from typing import Any, Protocol


class Link:
    def __init__(self, end: socket.socket, pack: Callable[[object], bytes] = pickle.dumps) -> None:
        self._end = end
        self._end.setblocking(True)
        self._incoming = end.makefile("rb")
        self._pack = pack

    @classmethod
    def pair(cls) -> tuple["Link", "Link"]:
        one, other = socket.socketpair()
        return cls(one), cls(other)

    def fileno(self) -> int:
        return self._end.fileno()

    def send(self, message: object) -> None:
        self._end.sendall(self._pack(message))

    def receive(self) -> Any:
        """Raises `OSError` if the other end is gone, be it in the middle of a message."""
        try:
            return pickle.load(self._incoming)
        except (EOFError, pickle.UnpicklingError) as error:
            raise ConnectionResetError from error

    def close(self) -> None:
        with contextlib.suppress(OSError):
            self._incoming.close()
        self._end.close()


class HasFileno(Protocol):
    def fileno(self) -> int: ...


def readable(links: Iterable[HasFileno], seconds: float) -> set[int]:
    """The file numbers of the links that have a message or have closed, after waiting so long for one."""
    poll = select.poll()
    for link in links:
        poll.register(link, select.POLLIN)
    return {number for number, _ in poll.poll(seconds * 1_000)}
