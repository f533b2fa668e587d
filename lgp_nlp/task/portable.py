"""A task's document and files without the paths of the machine that read them."""

import re
from collections.abc import Mapping
from copy import deepcopy
from itertools import count
from typing import Any

_MACHINE_PATH = re.compile(r"[/~]|[A-Za-z]:/|file://|\.\./")
_REFERENCES = (("objects", "mesh", "meshes"), ("robots", "model", "robots"), ("robots", "srdf", "srdfs"))


def portable(document: Mapping[str, Any], files: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Copies in which a file from outside the skeleton's folder is `elsewhere/1/NAME`, and no package has a folder."""
    document, files = deepcopy(dict(document)), deepcopy(dict(files))
    for section, key, store in _REFERENCES:
        stored, renamed = files.get(store, {}), {}
        for path in list(filter(_MACHINE_PATH.match, stored)):
            names = (f"elsewhere/{number}/{path.rpartition('/')[2]}" for number in count(1))
            renamed[path] = next(name for name in names if name not in stored)
            stored[renamed[path]] = stored.pop(path)
        for entry in document.get(section, {}).values():
            entry.pop("packages", None)
            if entry.get(key) in renamed:
                entry[key] = renamed[entry[key]]
    return document, files
