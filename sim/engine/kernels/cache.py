"""Compiled kernels on disk. A file that is damaged, stale or out of reach counts as absent.

numba runs whatever machine code its files hold. So each file here starts with a hash, which is
checked before any of the rest is unpickled.
"""

import contextlib
import hashlib
import pickle
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile, _cache_log
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from ...disk import BRIEFLY_S, patiently

_SEAL_BYTES = hashlib.sha256().digest_size


@cache
def _origin() -> bytes:
    """What the code is made from. numba would miss a change to a function in another file."""
    sources = b"".join(path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return hashlib.sha256(f"{numba.__version__} {llvmlite.__version__}".encode() + sources).digest()


def _seal(content: bytes) -> bytes:
    return hashlib.sha256(_origin() + content).digest()


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    def save(self, key: Any, code: Any) -> None:
        super().save(key, (key, code))
        _cache_log("[cache] data saved for %r", self._index_path)

    def load(self, key: Any) -> Any:
        # After a kill or a race, a sound index can point at the code for other argument types.
        stored_key, code = super().load(key) or (None, None)
        if stored_key != key:
            return None
        _cache_log("[cache] data loaded for %r", self._index_path)
        return code

    def _load_index(self) -> Any:
        return self._load_data(self._index_name) or {}

    def _save_index(self, overloads: Any) -> None:
        self._save_data(self._index_name, overloads)

    def _load_data(self, name: str) -> Any:
        try:
            stored = patiently(Path(self._data_path(name)).read_bytes, BRIEFLY_S)
        except OSError:
            return None
        seal, content = stored[:_SEAL_BYTES], stored[_SEAL_BYTES:]
        return pickle.loads(content) if seal == _seal(content) else None

    def _save_data(self, name: str, value: Any) -> None:
        content = dumps(value)

        def write() -> None:
            with self._open_for_write(self._data_path(name)) as file:
                file.write(_seal(content) + content)

        patiently(write, BRIEFLY_S)


class KernelCache(FunctionCache):  # type: ignore[misc]
    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, _origin())

    def load_overload(self, signature: Any, context: Any) -> Any:
        """numba would first load its whole compiler, which takes longer than a short run."""
        rtsys.initialize(context)
        return self._load_overload(signature, context)

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)
