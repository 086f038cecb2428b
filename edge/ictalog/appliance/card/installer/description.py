"""card.json: all that the computer which prepared a card tells the Pi."""

import json
from dataclasses import asdict, dataclass
from pathlib import Path

FORMAT_VERSION = 1
FOLDER_NAME = "ictalog"
DESCRIPTION_NAME = "card.json"
RESULT_NAME = "ictalog-result.txt"
HOTSPOT_ADDRESS = "10.42.0.1"


@dataclass(frozen=True, kw_only=True)
class Card:
    build: str
    """New each time that the card is prepared. The Pi installs whenever it differs from the last."""
    python: str
    processor: str
    wheels: dict[str, str]
    """Each file's SHA-256, by its name."""
    language: str
    hotspot_name: str
    hotspot_password: str
    sheet_key: str

    def to_json(self) -> str:
        return json.dumps({"format_version": FORMAT_VERSION, **asdict(self)}, indent=2) + "\n"

    @classmethod
    def read(cls, folder: Path) -> "Card":
        """Raises OSError or ValueError."""
        saved = json.loads((folder / DESCRIPTION_NAME).read_bytes())
        if not isinstance(saved, dict) or saved.pop("format_version", None) != FORMAT_VERSION:
            raise ValueError("it is damaged, or from a newer ictalog")
        if set(saved) != set(cls.__annotations__) or not all(
            isinstance(value, dict if name == "wheels" else str) for name, value in saved.items()
        ):
            raise ValueError("it is damaged")
        return cls(**saved)
