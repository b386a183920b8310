"""The Vega-Lite drawings that the report and the notebook's plots share."""

import json
from pathlib import Path
from typing import Any


def specs() -> dict[str, Any]:
    """Each drawing by name, and the `theme` of them all."""
    files = sorted(Path(__file__).with_name("drawings").glob("*.json"))
    return {file.stem: json.loads(file.read_text(encoding="utf-8")) for file in files}
