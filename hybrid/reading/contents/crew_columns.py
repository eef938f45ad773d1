"""The operators in the table of a balance: how many stand at each station, and who."""

from collections.abc import Iterable

from hybrid.data import limits
from hybrid.data.formulas import unguard_formulas
from hybrid.data.line import Line, Operator
from hybrid.data.station import Station
from hybrid.reading.cells.ids import Ids, loose
from hybrid.reading.cells.vocabulary import cell_words, key
from hybrid.reading.containers.grid import Sheet
from hybrid.reading.remarks import Remarks

_HEADERS = {"operator_count": "operatorcount", "operator_names": "operatornames"}


class CrewColumns:
    """One of a station's rows is enough to state its operators. Any others must agree with it."""

    def __init__(self, sheet: Sheet, header: int, line: Line, station_column: int) -> None:
        self._sheet = sheet
        keys = [key(cell) for cell in sheet.rows[header][:200]]
        self._columns = {field: keys.index(name) for field, name in _HEADERS.items() if name in keys}
        plain = next((k for k, name in enumerate(keys) if name in cell_words("person") and k != station_column), None)
        if plain is not None and line.team:
            self._columns.setdefault("operator_names", plain)
        self.stations: dict[int, dict[str, str]] = {}

    def read(self, row: int, station: int, remarks: Remarks) -> bool:
        """Take in a row. Return whether it says anything of operators."""
        cells = {field: text for field, column in self._columns.items() if (text := self._sheet.cell(row, column))}
        for field, text in cells.items():
            at = self._sheet.at(row, self._columns[field])
            earlier = self.stations.setdefault(station, {}).setdefault(field, text)
            if loose(earlier) != loose(text):
                remarks.refuse(
                    f"{at}: station {station} has {text!r} here, but {earlier!r} in an earlier row; "
                    "make them agree, or empty this cell"
                )
            elif field == "operator_count" and loose(text) not in map(str, range(1, limits.OPERATORS + 1)):
                remarks.refuse(f"{at}: {text[:40]!r} is not a number of operators; give one such as 2")
        return bool(cells)

    def crews(self, team: Iterable[Operator]) -> dict[int, Station]:
        known = Ids(operator.name for operator in team)
        found = {}
        for number, cells in self.stations.items():
            crew: dict[str, object] = {}
            if count := cells.get("operator_count"):
                crew["operator_count"] = int(loose(count))
            if names := cells.get("operator_names"):
                crew["operator_names"] = _names_in(unguard_formulas(names) if self._sheet.separator else names, known)
            found[number] = Station.model_validate(crew)
        return found


def _names_in(cell: str, known: Ids) -> list[str]:
    """Return names with a plus sign between them. A known name may have one of its own."""
    parts = cell.split("+")[: limits.OPERATORS]
    names = []
    while parts:
        length = next((k for k in range(len(parts), 1, -1) if known.find("+".join(parts[:k]).strip())), 1)
        name = "+".join(parts[:length]).strip()
        names.append(known.find(name) or name)
        parts = parts[length:]
    return list(filter(None, names))
