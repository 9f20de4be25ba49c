"""The cache of compiled kernels. All use of numba's private parts is here, so its versions are bounded."""
# mypy: allow-untyped-calls

import io
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import structlog
from numba.core.caching import FunctionCache, IndexDataCacheFile
from numba.core.runtime.nrt import rtsys

_CHECKSUM_BYTES = 4


def give_cache(dispatcher: Any, function: Callable[..., Any]) -> None:
    """Keep what the dispatcher compiles between starts. Raises RuntimeError if no folder can be written."""
    dispatcher._cache = _Cache(function)


class _Cache(FunctionCache):
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self._cache_path, self._impl.filename_base, stamp)

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        """Load a kernel. numba's own method first imports its compiler and SciPy's BLAS, to no purpose."""
        rtsys.initialize(target_context)
        with suppress(OSError):
            return self._load_overload(sig, target_context)

    def save_overload(self, sig: Any, data: Any) -> None:
        """Save a kernel if that can be done. A full disk must not stop a service that has compiled it."""
        with suppress(OSError):
            super().save_overload(sig, data)


class _CheckedFiles(IndexDataCacheFile):
    """Ends each file with a checksum. One that fails it counts as missing, and so is compiled again.

    Catching errors would not do: damaged machine code loads without complaint, and then crashes or lies.
    """

    def _load_index(self) -> Any:
        return super()._load_index() if _is_whole(Path(self._index_path)) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if _is_whole(Path(self._data_path(name))) else None

    @contextmanager
    def _open_for_write(self, filepath: str) -> Iterator[io.BytesIO]:
        buffer = io.BytesIO()
        yield buffer
        with super()._open_for_write(filepath) as file:
            file.write(buffer.getvalue() + _checksum(buffer.getvalue()))


def _is_whole(file: Path) -> bool:
    try:
        content = file.read_bytes()
    except FileNotFoundError:
        return False
    if _checksum(content[:-_CHECKSUM_BYTES]) == content[-_CHECKSUM_BYTES:]:
        return True
    structlog.get_logger().warning("a cached kernel is damaged: compiling it again", file=str(file))
    with suppress(OSError):
        file.unlink()
    return False


def _checksum(content: bytes) -> bytes:
    """A CRC, begun at 1 so that a file of zeros does not pass."""
    return zlib.crc32(content, 1).to_bytes(_CHECKSUM_BYTES)
