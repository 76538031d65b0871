"""Arrays as text, which page.js turns into typed arrays."""

import base64
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

_TYPES = {"Float32Array": "<f4", "Int32Array": "<i4", "Int16Array": "<i2", "Uint8Array": "u1"}


def encoded(values: ArrayLike, kind: str = "Float32Array") -> dict[str, Any]:
    with np.errstate(over="ignore"):
        data = np.ascontiguousarray(values, _TYPES[kind]).tobytes()
    return {"typed": kind, "base64": base64.b64encode(data).decode()}
