"""Editing a result folder as a careful forger would, who leaves no checksum or copy behind."""

import hashlib
import json

import pandas as pd

import skyhop
from skyhop.sim import disk
from skyhop.sim.store.files import spreadsheets


def sha256(path):
    return hashlib.sha256(path.read_bytes()).hexdigest()


def seal(folder):
    files = (each for each in folder.rglob("*") if each.is_file() and each.name != "checksums.json")
    sums = {each.relative_to(folder).as_posix(): sha256(each) for each in files}
    (folder / "checksums.json").write_text(json.dumps(sums))


def cover_up(folder):
    """Of a run: the inputs' hashes, the spreadsheets and the checksums."""

    def rehash(summary):
        hashes = summary["provenance"]["inputs_sha256"]
        hashes |= {name: sha256(folder / "inputs" / name) for name in hashes}

    try:
        in_json("summary.json", rehash)(folder)
        for name, table in spreadsheets(skyhop.open(folder)).items():
            (folder / name).write_bytes(disk.as_csv(table))
    except (skyhop.InputError, KeyError, OSError):
        pass  # the edit took away what these are made of
    seal(folder)


def swap(name, old, new, count=1):
    def edit(folder):
        content = (folder / name).read_bytes()
        assert old.encode() in content
        (folder / name).write_bytes(content.replace(old.encode(), new.encode(), count))

    return edit


def in_json(name, change):
    def edit(folder):
        content = json.loads((folder / name).read_text(encoding="utf-8"))
        change(content)
        (folder / name).write_text(json.dumps(content))

    return edit


def in_summary(change):
    return in_json("summary.json", change)


def in_table(name, change):
    """And in its spreadsheet."""

    def edit(folder):
        table = change(pd.read_parquet(folder / f"{name}.parquet"))
        table.to_parquet(folder / f"{name}.parquet", index=False)
        if (folder / f"{name}.csv").exists():
            (folder / f"{name}.csv").write_bytes(disk.as_csv(table))

    return edit


def delete(*names):
    return lambda folder: [disk.remove(folder / name) for name in names]


def add(name, text="All is well."):
    return lambda folder: disk.write_text(folder / name, text)


def drop(record, prefix):
    """Every field whose name starts so, however deep."""
    if isinstance(record, dict):
        for key in [key for key in record if key.startswith(prefix)]:
            del record[key]
    if isinstance(record, dict | list):
        for each in record.values() if isinstance(record, dict) else record:
            drop(each, prefix)


def as_another_build(summary):
    summary["provenance"]["build"] = "0.0.9+0123abcd"
    summary["provenance"]["versions"] |= {"skyhop": "0.0.9", "skyfield": "1.49"}
