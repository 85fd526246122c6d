"""The compact form in which an explorer's views travel to the browser.

It is one gzip stream: the length of a JSON header as four bytes, the header, then all arrays as
float32. A value that several views share is kept once, in the header's pool.
"""

import gzip
import io
import json
from collections.abc import Sequence
from typing import Any

import numpy as np

from foodweb.display.views import View


def pack(panels: Sequence[tuple[list[int], Sequence[View]]]) -> bytes:
    """Pack, for each panel, the controls it follows and its view for each of their settings."""
    places: dict[str | bytes, int] = {}
    pool: list[Any] = []
    numbers = bytearray()

    def place(value: Any) -> int:
        key = _float32(value) if isinstance(value, np.ndarray) else json.dumps(value)
        if key not in places:
            places[key] = len(pool)
            if isinstance(key, bytes):
                pool.append({"start": len(numbers) // 4, "count": len(key) // 4})
                numbers.extend(key)
            else:
                pool.append({"value": value})
        return places[key]

    packed = [
        {
            "controls": controls,
            "views": [{name: place(v) for name, v in view.fields().items()} for view in views],
        }
        for controls, views in panels
    ]
    head = json.dumps({"panels": packed, "pool": pool}, separators=(",", ":")).encode()
    head += b" " * (-len(head) % 4)  # the browser reads floats only at multiples of four
    return gzip.compress(len(head).to_bytes(4, "little") + head + numbers, 6, mtime=0)


def header(packed: bytes) -> dict[str, Any]:
    """The header of what `pack` made."""
    with gzip.open(io.BytesIO(packed)) as stream:
        return json.loads(stream.read(int.from_bytes(stream.read(4), "little")))


def _float32(values: np.ndarray) -> bytes:
    with np.errstate(over="ignore", under="ignore"):
        return values.astype("<f4").tobytes()
