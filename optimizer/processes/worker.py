"""A process that runs one function and can be killed at any moment.

Solvers cannot be trusted to stop on request, so a hard deadline needs a process. `multiprocessing` would
import the caller's script again; forking, or starting a bare interpreter, does not.
"""

import contextlib
import ctypes
import gc
import os
import pickle
import signal
import socket
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, TypeAlias

from optimizer.outcome import ModelError
from optimizer.processes.context import WorkerContext
from optimizer.processes.link import Link
from optimizer.processes.reaper import kill_and_reap

Work: TypeAlias = Callable[[WorkerContext], None]

_PR_SET_PDEATHSIG = 1
_BOOT = "import sys; from optimizer.processes.worker import boot; boot(*map(int, sys.argv[1:]))"


@dataclass(frozen=True)
class Finished:
    """The last message of a worker. At most one field says what went wrong."""

    out_of_memory: bool = False
    not_loaded: str | None = None
    mistake: str | None = None
    crash: str | None = None


class Worker:
    def __init__(self) -> None:
        self.link, self.far_end = Link.pair()
        self._pid: int | None = None

    def start(self, run: Work, state: object) -> None:
        # Workers inherit a blocked Ctrl-C: it is the parent's to handle.
        with _signals_held():
            job = None if can_fork() else _packed(run, state)
            self._pid = self._fork(lambda: (run, state)) if job is None else self._spawn()
            self.far_end.close()
        if job is not None:
            self.link.send(job)

    def start_asleep(self, run: Work, foreign: Iterable[Link]) -> int:
        """Fork now, run at the first reply, and return the process's number.

        A `foreign` link left open would hide its worker's death.
        """

        def job() -> tuple[Work, object]:
            for link in foreign:
                link.close()
            return run, self.far_end.receive()[0]

        self._pid = self._fork(job)
        self.far_end.close()
        return self._pid

    def _fork(self, job: Callable[[], tuple[Work, object]]) -> int:
        parent = os.getpid()
        pid = os.fork()
        if pid == 0:
            _serve(self.far_end, parent, job)
        return pid

    def _spawn(self) -> int:
        handle = self.far_end.fileno()
        os.set_inheritable(handle, True)
        command = [sys.executable, "-P", "-c", _BOOT, str(handle), str(os.getpid())]
        search_path = os.pathsep.join(map(str, _search_path()))
        return os.posix_spawn(sys.executable, command, {**os.environ, "PYTHONPATH": search_path})

    def kill(self, how: signal.Signals = signal.SIGKILL) -> None:
        with _signals_held():
            if self._pid is not None:
                kill_and_reap(self._pid, how)
                self._pid = None
            self.link.close()
            self.far_end.close()


def can_fork() -> bool:
    """Whether a copy of this process is safe to work in.

    Another thread may hold a lock that the child would wait for, and macOS libraries forbid forks. HiGHS,
    once run on several threads, would expect them in the child. OR-Tools has a HiGHS that clashes with ours.
    """
    if sys.platform != "linux" or threading.active_count() > 1 or "ortools" in sys.modules:
        return False
    return "highspy" not in sys.modules or len(list(Path("/proc/self/task").glob("*"))) == 1


def _search_path() -> list[Path]:
    """`sys.path` for a fresh interpreter, which must find the modules that this one has loaded.

    A folder that has come to shadow one of them, such as a new current folder, goes last.
    """
    loaded = {
        name: Path(file)
        for name, module in list(sys.modules.items())
        if "." not in name and (file := getattr(module, "__dict__", {}).get("__file__"))
    }
    homes = {name: file.parents[file.stem == "__init__"] for name, file in loaded.items() if name[:2] != "__"}

    def shadows(folder: Path) -> bool:
        with contextlib.suppress(OSError):
            names = {path.name.removesuffix(".py") for path in folder.iterdir()}
            return any(homes[name] != folder for name in names & homes.keys())
        return False

    folders = []
    for entry in sys.path:
        # The current folder may have been deleted.
        with contextlib.suppress(FileNotFoundError):
            folders.append(Path(entry).absolute())
    # A package may have been loaded from a folder that was current then.
    return sorted(dict.fromkeys([*folders, homes["optimizer"]]), key=shadows)


def _packed(run: Work, state: object) -> bytes:
    import cloudpickle

    return bytes(cloudpickle.dumps((run, state)))


@contextlib.contextmanager
def _signals_held() -> Iterator[None]:
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def boot(handle: int, parent: int) -> NoReturn:
    """Where a fresh interpreter begins. Its plans may be of classes that only the caller's script defines."""
    import cloudpickle

    link = Link(socket.socket(fileno=handle), pack=cloudpickle.dumps)
    _serve(link, parent, lambda: pickle.loads(link.receive()))


def _serve(link: Link, parent: int, job: Callable[[], tuple[Work, object]]) -> NoReturn:
    try:
        _die_with(parent)
        # The collector would write to every object that came with the fork, and so copy its page.
        gc.freeze()
        # A job is one core, whatever numpy would like.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        run, state = job()
        WorkerContext(link, state).run(run)
        link.send(Finished())
    except MemoryError:
        link.send(Finished(out_of_memory=True))
    except ModelError as error:
        link.send(Finished(mistake=str(error)))
    except BaseException as error:
        link.send(_failure(error))
    finally:
        os._exit(0)


def _failure(error: BaseException) -> Finished:
    """A module that fails to load is a flaw of the installation. Anything else is one of the attempt."""
    import traceback

    is_loading = any(frame.name == "<module>" for frame in traceback.extract_tb(error.__traceback__))
    if is_loading or isinstance(error, ImportError):
        return Finished(not_loaded=f"{type(error).__name__}: {error}".splitlines()[0])
    return Finished(crash="".join(traceback.format_exception(error)))


def _die_with(parent: int) -> None:
    """Leave no orphan, even if the parent is killed. Off Linux, the next pause finds the link closed."""
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, {signal.SIGTERM})
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)
