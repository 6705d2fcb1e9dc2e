"""Result folders, ours or the other party's: to look at, and to take away."""

import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import suppress

import pandas as pd

import skyhop

from .answers import Json, answer
from .folder import Folder, is_result
from .zones import zones_of

_STUDIES = ("sweep", "solve", "azimuth", "screen", "map", "compare")
_MOST_ROWS = 20_000
_MALFORMED = (KeyError, TypeError, AttributeError, IndexError, ValueError, NotImplementedError)


def stated(folder: Folder, name: str) -> Json:
    """What a folder says: a run's `answer`, or a study's `table`. Nothing here checks it."""
    path = folder.tree(name)
    found: Json = {"name": name, "report": (path / "report.html").is_file()}
    # A copy of its inputs needs a place outside it.
    found["inputs"] = path != folder.root and (path / "inputs/scenario.toml").is_file()
    kind = next((each for each in _STUDIES if (path / f"{each}.parquet").is_file()), None)
    try:
        if kind:
            table = pd.read_parquet(path / f"{kind}.parquet")
            if kind == "map":
                with suppress(skyhop.InputError):
                    study = skyhop.load(path / "inputs/scenario.toml", within=path)
                    found["places"] = [x for x in study.places if x["properties"]["role"] == "area"]
                    # An exclusion is around the route, which a map does not keep in one place.
                    found["zones"] = [each for each in zones_of(study) if each["filled"]]
            rows = table.head(_MOST_ROWS).to_dict("records")
            return found | {"kind": kind, "table": rows, "count": len(table)}
        if (path / "study.json").exists() and not (path / "summary.json").exists():
            return found | {"problem": "It is unfinished. Resume its job, or repeat its command."}
        result = skyhop.open(path)
        found |= {"kind": "run", "answer": answer(result) | {"grade": "final"}}
        with suppress(skyhop.InputError):
            found |= {"places": result.scenario.places, "zones": zones_of(result.scenario)}
    except skyhop.InputError as error:
        found["problem"] = folder.shortened(str(error))
    except (*_MALFORMED, OSError):
        found["problem"] = "Its data are not as skyhop writes them. Verify it to see what is wrong."
    return found


def zipped(folder: Folder, name: str) -> Iterator[bytes]:
    """The folder under its own name, so that it unpacks into one that `verify` takes."""
    path = folder.tree(name)
    if not is_result(path):
        raise skyhop.InputError(f"{name} is not a result folder; choose one from the list")

    def pieces() -> Iterator[bytes]:
        with tempfile.SpooledTemporaryFile(100_000_000) as file:
            with zipfile.ZipFile(
                file, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False
            ) as packed:
                for each in sorted(path.rglob("*")):
                    inner = each.relative_to(path)
                    if each.is_file() and not any(x.startswith(".") for x in inner.parts):
                        packed.write(each, path.name / inner)
            file.seek(0)
            while piece := file.read(1 << 20):
                yield piece

    return pieces()
