"""What the user has settled about a file."""

from pathlib import Path

from hybrid.data.reading import ReadOptions


class Choices(ReadOptions):
    precedence: Path | None = None
    team: str | Path | None = None  # a file or a sheet; an empty name switches the workbook's own off

    @property
    def named_models(self) -> tuple[str, ...]:
        return self.models or (tuple(self.demand) if isinstance(self.demand, dict) else ())
