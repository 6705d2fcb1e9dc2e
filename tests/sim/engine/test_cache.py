"""Whatever happens to the compiled code on disk, a kernel gives the right number."""

import importlib.util
import shutil
import sys
from pathlib import Path

import pytest

from skyhop.sim.engine.kernels import cache

SOURCE = (
    "from skyhop.sim.engine.kernels.jit import kernel\n@kernel\ndef add(x): return x + 0x1234567"
)
CONSTANT = 0x1234567


@pytest.fixture
def fresh(tmp_path, monkeypatch):
    """Gives a small kernel as a new process would find it."""
    (tmp_path / "small.py").write_text(SOURCE)

    def load():
        spec = importlib.util.spec_from_file_location("small", tmp_path / "small.py")
        module = importlib.util.module_from_spec(spec)
        monkeypatch.setitem(sys.modules, "small", module)
        spec.loader.exec_module(module)
        return module.add

    return load


def files(kernel, suffix):
    found = sorted(Path(kernel.stats.cache_path).glob(f"*.{suffix}"))
    assert found
    return found


def compiles(kernel, x=1):
    assert kernel(x) == x + CONSTANT
    return bool(kernel.stats.cache_misses)


def flipped(content):
    """The constant in the machine code, if the processor has it in one piece; else any byte."""
    at = content.find(CONSTANT.to_bytes(4, "little"), content.find(b"ELF") + 1)
    at = at if at >= 0 else len(content) // 2
    return content[:at] + bytes([content[at] ^ 1]) + content[at + 1 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[: len(b) // 2], lambda b: bytes(len(b)), flipped],
    ids=["empty", "truncated", "zeroed", "flipped"],
)
def test_a_damaged_file_is_compiled_again_once(fresh, suffix, damage):
    first = fresh()
    assert compiles(first)
    for path in files(first, suffix):
        path.write_bytes(damage(path.read_bytes()))
    assert compiles(fresh())
    assert not compiles(fresh())


def test_sound_code_for_other_types_is_not_run(fresh):
    first = fresh()
    first(1), first(0.5)
    shutil.copy(*files(first, "nbc"))
    assert compiles(fresh(), 0.5)


def test_code_from_other_sources_is_not_run(fresh, monkeypatch):
    fresh()(1)
    monkeypatch.setattr(cache, "_origin", lambda: b"another kernel was edited")
    assert compiles(fresh())


def test_a_file_that_can_be_neither_read_nor_replaced_costs_only_time(fresh):
    first = fresh()
    assert compiles(first)
    (index,) = files(first, "nbi")
    index.unlink()
    index.mkdir()
    assert compiles(fresh())
