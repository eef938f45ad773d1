"""Reads a balance: a result, JSON with `stations`, or a table of task, station and leg."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, cast

from hybrid.data import limits
from hybrid.data.errors import InputError, input_errors
from hybrid.data.frozen import PLAN
from hybrid.data.lines.line import Line, is_cell
from hybrid.data.lines.stations import Station
from hybrid.data.lines.task import Leg, Operator
from hybrid.data.lines.workplaces import route
from hybrid.data.names import unguard_formulas
from hybrid.data.questions.balance import Assignment, Balance, Placement, as_placed, station_by_task
from hybrid.data.questions.conditions import Conditions
from hybrid.data.questions.request import ListRules
from hybrid.reading.cells.ids import Ids, leg, loose, station_number
from hybrid.reading.cells.quantities import is_none
from hybrid.reading.cells.vocabulary import cell_words, key, meaning
from hybrid.reading.containers.delimited import delimited_sheet
from hybrid.reading.containers.frames import FRAME, Frame, frame_sheet, is_frame
from hybrid.reading.containers.grid import Sheet, decoded, read_bytes
from hybrid.reading.containers.json_files import check_version, is_json, json_object
from hybrid.reading.containers.workbook import is_workbook, workbook_sheets
from hybrid.reading.remarks import Remarks

_STATION_HEADERS = ("station", "stationno", "stationnumber", "workstation", "currentstation")
_HEADERS = {"operator_count": "operatorcount", "operator_names": "operatornames"}


@dataclass(frozen=True)
class SavedPlan:
    """A balance's file or document, opened. Its conditions can be known before its line is read."""

    name: str
    document: Mapping[str, Any]  # of a table, the JSON in its column of conditions
    sheets: list[Sheet] | None = None

    @property
    def conditions(self) -> Conditions:
        with input_errors(self.name):
            return Conditions(**_conditions_in(self.document))


BalanceSource = Balance | Assignment | SavedPlan | Mapping[str, Any] | str | PathLike[str] | Frame


def open_plan(source: object) -> SavedPlan:
    if isinstance(source, SavedPlan):
        return source
    if isinstance(source, Balance | Mapping):
        document = source.model_dump() if isinstance(source, Balance) else source
        with input_errors("the balance"):
            check_version(document.get("format_version", 1))
        return SavedPlan("the balance", document)
    if is_frame(source):
        with input_errors(FRAME):
            sheets = [frame_sheet(source)]
            return SavedPlan(FRAME, _document_in_cells(sheets) or cast(Any, source).attrs.get(PLAN, {}), sheets)
    if not isinstance(source, str | PathLike):
        raise InputError(
            f"a balance is a Result, a Balance, a dict, a DataFrame or a path, not {type(source).__name__}"
        )
    with input_errors(str(source)):
        data = read_bytes(Path(source))
        if is_workbook(data):
            sheets = workbook_sheets(data)
        elif is_json(text := decoded(data, None)[0]):
            return SavedPlan(str(source), json_object(text))
        else:
            sheets = [delimited_sheet(text)]
        return SavedPlan(str(source), _document_in_cells(sheets), sheets)


def as_assignment(source: object, line: Line) -> Assignment:
    """Return where `source` puts each task. Whether that is valid is for the checker to say."""
    if isinstance(source, Assignment):
        return source
    plan = open_plan(source)
    with input_errors(plan.name):
        if plan.sheets is None:
            return _from_document(plan.document)
        return _from_sheets(plan.sheets, plan.document, line)


def _conditions_in(document: Mapping[str, Any]) -> dict[str, Any]:
    """Return the fields of the conditions. Before format 4, the rules of a list were saved with the launch order."""
    launch = document.get("launch")
    of_the_list = {name: launch.get(name) for name in ListRules.model_fields} if isinstance(launch, Mapping) else {}
    saved = {**of_the_list, **document}
    return {name: saved[name] for name in Conditions.model_fields if saved.get(name) is not None}


def _launch_in(document: Mapping[str, Any]) -> dict[str, Any]:
    """Return the field of an Assignment for the saved launch order. A list of orders goes by their ids."""
    launch = document.get("launch")
    return {"launch_order": launch.get("orders") or launch.get("order", ())} if isinstance(launch, Mapping) else {}


def _document_in_cells(sheets: list[Sheet]) -> dict[str, Any]:
    """Return the JSON in a table's column of conditions. A long one stands in several cells, as numbered parts."""
    tables = [(sheet, *found) for sheet in _likeliest(sheets) if (found := _header(sheet, of_a_cell=True))]
    documents = [
        json_object(text)
        for sheet, header, columns in tables
        if "conditions" in columns
        for row in range(header + 1, len(sheet.rows))
        if (text := sheet.cell(row, columns["conditions"]))
    ]
    parts = {str(document["part"]): document for document in documents if "part" in document}
    if not parts:
        return documents[-1] if documents else {}
    numbers = [str(number) for number in range(1, len(parts) + 1)]
    if parts.keys() != set(numbers) or any(part.get("of") != len(parts) for part in parts.values()):
        raise InputError("a part of the column 'conditions' is missing; save the balance anew, or empty that column")
    return json_object("".join(str(parts[number].get("text")) for number in numbers))


def _likeliest(sheets: list[Sheet]) -> list[Sheet]:
    """Return the sheet that an export has its balance on, or else all."""
    return [sheet for sheet in sheets if sheet.name == "Assignment" and _header(sheet, of_a_cell=True)] or sheets


def _from_document(document: Mapping[str, Any]) -> Assignment:
    if not (balance := _balance(document.get("stations"))).stations:
        raise InputError("it holds no balance: `stations` is empty; solve the line first")
    saved = _conditions_in(document)
    if (
        isinstance(before := document.get("rebalancing"), Mapping)
        and (start := _balance(before.get("stations"))).stations
    ):
        saved |= {"current_stations": station_by_task(start.stations), "start": as_placed(start)}
    return Assignment.model_validate({**dict(as_placed(balance)), **_launch_in(document), **saved})


def _balance(stations: object) -> Balance:
    if not isinstance(stations, list | tuple) or not all(isinstance(s, Mapping | Station) for s in stations):
        raise InputError('a balance needs "stations": a list of {"front": [...], "back": [...]}')
    known = {"front", "back", "operator_count", "operator_names"}
    records = [station.model_dump() if isinstance(station, Station) else station for station in stations]
    kept = [{name: value for name, value in record.items() if name in known} for record in records]
    if any(record and not own for record, own in zip(records, kept, strict=True)):
        raise InputError('a station has neither "front" nor "back"; list its tasks under these')
    return Balance.model_validate({"stations": kept})


def _from_sheets(sheets: list[Sheet], document: Mapping[str, Any], line: Line) -> Assignment:
    tables = [(sheet, *found) for sheet in _likeliest(sheets) if (found := _header(sheet, is_cell(line)))]
    if len(tables) != 1:
        fault = "several sheets have" if tables else "no row has"
        raise InputError(
            f"{fault} the headers of a balance; keep one table with the columns task, station and, if known, leg"
        )
    (sheet, header, columns) = tables[0]
    ids = Ids(task.id for task in line.tasks)
    tasks_at = {loose(workplace.name): workplace.ids for workplace in route(line)}
    names_workplaces = key(sheet.cell(header, columns["task"])) in cell_words("workplace")
    remarks = Remarks()
    placements = []
    homes: dict[str, int] = {}
    crews = CrewColumns(sheet, header, line, columns["station"])
    for row in range(header + 1, len(sheet.rows)):
        cells = {name: sheet.cell(row, column) for name, column in columns.items()}
        task = _task_id(cells["task"], ids, guarded=bool(sheet.separator))
        if not cells["station"] or (task not in ids.position and key(task) in (*cell_words("summary"), "task")):
            continue
        values: dict[str, Any] = {}
        for name, parse in (("station", station_number), ("leg", _leg), ("stationbefore", station_number)):
            try:
                values[name] = parse(cells[name]) if cells.get(name) else None
            except ValueError as error:
                remarks.refuse(f"{sheet.at(row, columns[name])}: {error}")
        has_crew = "station" in values and crews.read(row, values["station"], remarks)
        if not task and has_crew:
            continue
        if not task:
            remarks.refuse(f"{sheet.at(row, columns['task'])}: no task id; give one, or delete the row")
        if not remarks.problems:
            tasks = tasks_at.get(loose(cells["task"]), [task]) if names_workplaces else [task]
            placements += [Placement(task=id_, station=values["station"], leg=values["leg"]) for id_ in tasks]
            homes |= {task: values["stationbefore"]} if values["stationbefore"] else {}
    remarks.stop_if_refused()
    if not placements:
        raise InputError(f"{sheet.at(header)}: no task has a station; add a row for each")
    stored = document.get("stations")  # the last stations may be empty
    stations = max(stored if isinstance(stored, int) else 1, *(p.station for p in placements), *crews.stations)
    saved: dict[str, Any] = {"current_stations": homes, **_launch_in(document), **_conditions_in(document)}
    assignment = Assignment(placements=tuple(placements), stations=stations, crews=document.get("crews", {}), **saved)
    return assignment.but(crews=assignment.crews | crews.crews([*line.team, *assignment.team]))


def _task_id(cell: str, ids: Ids, guarded: bool) -> str:
    """Return the task that a cell names. A CSV export guards formulas: some exports at the cell's start alone."""
    spellings = (unguard_formulas(cell), cell.removeprefix("'")) if guarded else ()
    return next((text for text in spellings if text in ids.position), None) or ids.find(cell) or cell


def _leg(cell: str) -> Leg | None:
    return None if is_none(cell) or cell.casefold() == "bend" else leg(cell)


def _header(sheet: Sheet, of_a_cell: bool) -> tuple[int, dict[str, int]] | None:
    """Return the row of the header, and its columns by role."""
    row = sheet.header_row(lambda cells: _columns(cells, of_a_cell).keys() >= {"task", "station"})
    return None if row is None else (row, _columns(sheet.rows[row], of_a_cell))


def _columns(cells: list[str], of_a_cell: bool) -> dict[str, int]:
    """Return the columns by role. The loops of a cell may also be given by workplace, and by the operator's number."""
    keys = [key(cell) for cell in cells[:200]]
    ids = [key(cell) for cell in cells[:200] if meaning(cell).exact and meaning(cell).role in ("id", "task")]
    places, people = (
        [own for own in keys if of_a_cell and own in cell_words(kind)] for kind in ("workplace", "person")
    )
    choices = {"task": ["task", *ids, *places], "station": [*_STATION_HEADERS, *["loop"] * of_a_cell, *people]}
    choices |= {name: [name] for name in ("leg", "conditions", "stationbefore")}
    return {role: keys.index(own) for role, names in choices.items() for own in reversed(names) if own in keys}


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
