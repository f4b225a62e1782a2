"""Results so far, so that a run can stop and go on. Each is filed under all that it depends on."""

import json
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any


class Journal:
    def __init__(self, path: Path):
        self.path = path
        self.lock = threading.Lock()
        self.entries: dict[str, Any] = {}
        for line in path.read_text().splitlines() if path.exists() else []:
            with suppress(ValueError):  # a line cut short by an interruption
                key, value = json.loads(line)
                self.entries[key] = value

    def get(self, *key: str) -> Any:
        return self.entries.get(" ".join(key))

    def put(self, value: Any, *key: str) -> None:
        with self.lock, self.path.open("a") as file:
            self.entries[" ".join(key)] = value
            file.write("\n" + json.dumps([" ".join(key), value]))
