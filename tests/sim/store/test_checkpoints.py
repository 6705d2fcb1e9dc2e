"""Damage to a checkpoint costs time, and never changes a number."""

import random
import shutil

import pytest
from support import short

import skyhop
from skyhop.sim.engine.stepped import SteppedPlan
from skyhop.sim.store import checkpoint

STUDY = {"time.step": "1 s"}
KEEP = {"series": True, "report": False, "threads": 1}
BLOCK_BYTES = 16384 * 7 * 4


@pytest.fixture(scope="module")
def unbroken():
    return skyhop.run(short(STUDY), series=True)


@pytest.fixture(scope="module")
def broken(tmp_path_factory):
    """Stopped after four chunks of six."""

    def stop(share):
        if share > 0.7:
            raise KeyboardInterrupt

    folder = tmp_path_factory.mktemp("broken")
    with pytest.MonkeyPatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(checkpoint, "_EVERY_S", 0)
        skyhop.run(short(STUDY), folder, progress=stop, **KEEP)
    return folder


def overwrite(path, at, content):
    with path.open("r+b") as file:
        file.seek(at)
        file.write(content)


def flip(path, at):
    overwrite(path, at, bytes([path.read_bytes()[at] ^ 1]))


def swap(rows, sums):
    for path, size in ((rows, BLOCK_BYTES), (sums, 4)):
        content = path.read_bytes()
        overwrite(path, 0, content[size : 2 * size] + content[:size])


DAMAGE = {
    "none": (lambda rows, sums: None, []),
    "a bit": (lambda rows, sums: flip(rows, BLOCK_BYTES + 8), [1]),
    "zeros": (lambda rows, sums: overwrite(rows, 3 * BLOCK_BYTES - 99, bytes(4096)), [2, 3]),
    "cut short": (lambda rows, sums: rows.write_bytes(rows.read_bytes()[:-5]), [3]),
    "too long": (lambda rows, sums: overwrite(rows, 4 * BLOCK_BYTES, bytes(3 * BLOCK_BYTES)), []),
    "swapped": (swap, [0, 1]),
    "a checksum": (lambda rows, sums: flip(sums, 0), [0]),
    "no rows": (lambda rows, sums: rows.unlink(), [0, 1, 2, 3]),
    "no checksums, as in 0.1.0": (lambda rows, sums: sums.unlink(), [0, 1, 2, 3]),
}


@pytest.mark.parametrize("kind", DAMAGE)
def test_only_damaged_blocks_are_made_again(kind, broken, unbroken, tmp_path, monkeypatch, caplog):
    folder, (damage, blocks) = shutil.copytree(broken, tmp_path / "out"), DAMAGE[kind]
    damage(folder / "checkpoint/series.f32", folder / "checkpoint/series.crc")
    made, chunk = [], SteppedPlan.chunk

    def counted(plan, first_step, *more):
        made.append(first_step // plan.chunk_steps)
        return chunk(plan, first_step, *more)

    monkeypatch.setattr(SteppedPlan, "chunk", counted)
    resumed = skyhop.run(short(STUDY), folder, **KEEP)
    assert made == [*blocks, 4, 5]
    assert resumed.series.equals(unbroken.series)
    assert resumed.summary == unbroken.summary
    assert ("made again" in caplog.text) == bool(blocks)


def test_damage_while_the_run_goes_on_is_found_too(unbroken, tmp_path):
    def spoil(share):
        if 0.5 < share < 0.7:
            overwrite(tmp_path / "checkpoint/series.f32", 0, bytes(512))

    done = skyhop.run(short(STUDY), tmp_path, progress=spoil, **KEEP)
    assert done.series.equals(unbroken.series)


def test_a_tally_with_any_byte_changed_is_the_same_or_none(broken, tmp_path):
    path = tmp_path / "tally.npz"
    sound = (broken / "checkpoint/tally.npz").read_bytes()
    stored = checkpoint.Checkpoint(path, short(STUDY).digest, SteppedPlan(short(STUDY)))

    def saved_again(content):
        path.write_bytes(content)
        if (tally := stored.load()) is None:
            return None
        stored.save(tally)
        return path.read_bytes()

    expected, rng = saved_again(sound), random.Random(1)
    assert expected
    shapes = [at + 10 for at in range(len(sound)) if sound.startswith(b"'shape': (", at)]
    for at in (*shapes, *rng.sample(range(len(sound) - 2000, len(sound)), 60)):
        changed = sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :]
        assert saved_again(changed) in (None, expected)
