"""A checkpoint's folder: records that are written whole or not at all, for one problem and one run at a time."""

import errno
import fcntl
import json
import os
import re
import warnings
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from threading import Lock
from typing import Any

from barvinok.long_runs.encoding import dumps
from cones.errors import InputError

FORMAT = 1

_FILE_NAME = re.compile(r"(problem|(?:pass|answer)-[0-9a-f]{32})\.([0-9]{1,18})\.record")
_HEADER = re.compile(rb"barvinok checkpoint ([0-9]{1,9}) (\S+) (\S+)")
_DRAFT, _LOCK = "barvinok.draft", "barvinok.lock"

# A POSIX lock, unlike flock, works over NFS and stays behind in a fork. But it belongs to the whole process.
_held: set[tuple[int, int]] = set()
_held_lock = Lock()


class Folder:
    """Each name has up to two records: the latest, and the one before it in case that is damaged."""

    def __init__(self, path: Path, problem: str) -> None:
        """Reads the folder, and writes nothing."""
        self._path, self._problem = path, problem
        self._lock: tuple[int, tuple[int, int]] | None = None
        self._scan()

    def names(self) -> list[str]:
        return list(self._sound)

    def read(self, name: str) -> Any:
        """The content of the latest sound record; None if there is none."""
        for number in reversed(self._sound.get(name, ())):
            if (body := self._body(self._file(name, number))) is not None:
                return json.loads(body)
        return None

    def claim(self) -> None:
        """Takes the folder for writing."""
        if self._lock is not None:
            return
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            self._take_lock()
        except OSError as error:
            raise self._unwritable(error) from None
        self._scan()
        for file in self._torn:
            warnings.warn(f"{file} is damaged, so its work is done again", stacklevel=1)
            file.unlink(missing_ok=True)
        if "problem" not in self._sound:
            self.write("problem", {})

    def release(self) -> None:
        if self._lock is not None:
            with _held_lock:
                os.close(self._lock[0])
                _held.discard(self._lock[1])
            self._lock = None

    def write(self, name: str, content: object) -> None:
        numbers = self._sound.get(name, [])
        number, body, draft = (
            max(numbers, default=0) + 1,
            dumps(content).encode() + b"\n",
            self._path / _DRAFT,
        )
        try:
            with draft.open("wb") as stream:
                stream.write(f"barvinok checkpoint {FORMAT} {self._problem} ".encode())
                stream.write(_checksum(self._problem.encode(), body) + b"\n" + body)
                stream.flush()
                os.fsync(stream.fileno())
            draft.replace(self._file(name, number))
            self._sound[name] = [*numbers[-1:], number]
            self._sync()
            for old in numbers[:-1]:
                self._file(name, old).unlink(missing_ok=True)
        except OSError as error:
            with suppress(OSError):
                draft.unlink()
            raise self._unwritable(error) from None

    def remove(self, name: str) -> None:
        for number in self._sound.pop(name, ()):
            self._file(name, number).unlink(missing_ok=True)

    def _file(self, name: str, number: int) -> Path:
        return self._path / f"{name}.{number}.record"

    def _scan(self) -> None:
        self._sound: dict[str, list[int]] = {}
        self._torn: list[Path] = []
        try:
            entries = os.listdir(self._path)
        except FileNotFoundError:
            return
        except OSError as error:
            raise InputError(f"cannot hold a checkpoint: {error.strerror}", str(self._path)) from None
        matches = filter(None, map(_FILE_NAME.fullmatch, entries))
        for name, number in sorted((match[1], int(match[2])) for match in matches):
            if self._body(self._file(name, number)) is None:
                self._torn.append(self._file(name, number))
            else:
                self._sound.setdefault(name, []).append(number)

    def _body(self, file: Path) -> bytes | None:
        try:
            first_line, _, body = file.read_bytes().partition(b"\n")
        except FileNotFoundError:  # the run that holds the folder has replaced it
            return None
        if not (header := _HEADER.fullmatch(first_line)):
            return None
        if int(header[1]) > FORMAT:
            cause = f"this checkpoint has format {int(header[1])}, which needs a later release of barvinok"
            raise InputError(cause, str(self._path))
        if header[3] != _checksum(header[2], body):
            return None
        if header[2] != self._problem.encode():
            raise InputError(
                "this is the checkpoint of another problem; choose another folder", str(self._path)
            )
        return body

    def _take_lock(self) -> None:
        status = self._path.stat()
        place = status.st_dev, status.st_ino
        busy = InputError("another run is using this checkpoint", str(self._path))
        with _held_lock:
            if place in _held:
                raise busy
            descriptor = os.open(self._path / _LOCK, os.O_RDWR | os.O_CREAT, 0o666)
            try:
                fcntl.lockf(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except OSError as error:
                os.close(descriptor)
                raise (busy if error.errno in (errno.EAGAIN, errno.EACCES) else error) from None
            _held.add(place)
        self._lock = descriptor, place

    def _sync(self) -> None:
        descriptor = os.open(self._path, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as error:
            if error.errno != errno.EINVAL:  # some network file systems cannot sync a folder
                raise
        finally:
            os.close(descriptor)

    def _unwritable(self, error: OSError) -> OSError:
        kept = "; what was saved is kept, and the same command resumes from it" if self._sound else ""
        return OSError(error.errno, f"cannot write the checkpoint {self._path}: {error.strerror}{kept}")


def _checksum(problem: bytes, body: bytes) -> bytes:
    return sha256(problem + b"\n" + body).hexdigest().encode()
