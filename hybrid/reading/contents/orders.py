"""Which options a task depends on, and the tables of orders or take rates that say which units have them."""

import re
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import prod
from typing import NamedTuple

from hybrid.data import limits
from hybrid.data.errors import InputError, listed
from hybrid.data.lines.line import Line
from hybrid.data.lines.option_notes import with_nearest
from hybrid.data.lines.options import Expression, Order, families_of, family_of, nearest_spelling, options_in, parsed
from hybrid.data.lines.sheet_names import BREAKS, INVENTED, OVERLOADED
from hybrid.data.names import names_in, unguard_formulas
from hybrid.data.option_names import column_option, option, pairs_of
from hybrid.reading.cells.ids import loose
from hybrid.reading.cells.quantities import Numbers, is_none, rough_value
from hybrid.reading.cells.vocabulary import cell_words, key, meaning, words
from hybrid.reading.choices import Choices
from hybrid.reading.containers.grid import Faulty, Sheet, letters
from hybrid.reading.contents.task_table import TaskTable
from hybrid.reading.layout.table import Column
from hybrid.reading.remarks import Remarks
from hybrid.reading.selection import ANY_VALUE

_ROUNDING = Fraction(11, 1000)  # by which two rates may differ, as each may be in whole percent
_MOST_OPTIONS = 10  # in a condition whose rate is worked out
_HEADER_WITHIN = 20  # rows
_MOST_IN_A_FAMILY = 12  # values, where no task depends on any of them
_SEPARATORS = re.compile(r"[,;+|&\n、，]")


def read_options(tasks: TaskTable, choices: Choices, remarks: Remarks) -> None:
    """Read each task's condition. A column that nothing speaks for but its header may be mere remarks."""
    columns = [column for column in tasks.table.having("option") if column.index not in tasks.roles.taken]
    if len(columns) > 1:
        remarks.ask_for_column(
            tasks.table.sheet.at(tasks.table.header), "option", list(map(tasks.table.name_of, columns))
        )
    if len(columns) != 1:
        return
    column, rates = columns[0], tasks.table.having("take_rate")
    conditions, faults = _conditions(tasks, column)
    if faults and not (choices.orders or choices.take_rates or rates or "option" in choices.columns):
        remarks.warnings.append(f"{column.label!r} is not read as the tasks' options: {faults[0]}.")
        return
    for fault in faults:
        remarks.refuse(fault)
    tasks.used[column.label] = "option"
    for fields, when in zip(tasks.fields, conditions, strict=True):
        fields |= {"when": when} if when else {}
    if rates and any(conditions):
        tasks.used[rates[0].label] = "take_rate"
        tasks.take_rates = _rates_of_options(tasks, conditions, rates[0], remarks)


def _conditions(tasks: TaskTable, column: Column) -> tuple[list[str | None], list[str]]:
    conditions: list[str | None] = [None] * len(tasks.ids)
    faults = []
    for k, cell in enumerate(column.cells):
        try:
            if isinstance(cell, Faulty):
                raise ValueError(cell.complaint)
            if not is_none(cell) and (cell[0] in "!(" or key(cell) not in cell_words("always")):
                conditions[k] = parsed(cell).in_words()
        except ValueError as error:
            faults.append(f"{tasks.at(k, column)}: {error}")
    spelling: dict[str, str] = {}
    for name in options_in(conditions):
        spelling.setdefault(name.casefold(), name)
    return [when and _in_first_spelling(parsed(when), spelling).in_words() for when in conditions], faults


def _in_first_spelling(expression: Expression, spelling: dict[str, str]) -> Expression:
    """Return the expression with each option as it is first written. Case does not tell two apart."""
    if not expression.operands:
        return Expression(spelling[expression.word.casefold()])
    return Expression(expression.word, tuple(_in_first_spelling(operand, spelling) for operand in expression.operands))


def take_rate(cell: str, numbers: Numbers, is_in_percent: bool) -> Fraction:
    rate = numbers.number(cell) / (100 if is_in_percent and "%" not in cell else 1)
    if rate > 1:
        raise ValueError(f"{cell!r} is no take rate; give one such as 45%")
    return rate


def are_in_percent(header: str, cells: list[str]) -> bool:
    return "%" in header or any("%" not in cell and (rough_value(cell) or 0) > 1 for cell in cells)


def _rates_of_options(
    tasks: TaskTable, conditions: list[str | None], column: Column, remarks: Remarks
) -> dict[str, Fraction]:
    """Return each option's rate, from the share of the units that get each task."""
    numbers, is_in_percent = tasks.numbers_of(column), are_in_percent(column.header, column.cells)
    given = []
    for k, (when, cell) in enumerate(zip(conditions, column.cells, strict=True)):
        try:
            rate = None if is_none(cell) else take_rate(cell, numbers, is_in_percent)
        except ValueError as error:
            mend = f"or leave the column out with {column_option('take_rate', '')}"
            remarks.refuse(f"{tasks.at(k, column)}: {error}, {mend}")
            continue
        if when and rate is not None and len(options_in([when])) <= _MOST_OPTIONS:
            given.append((tasks.ids[k], when, rate))
        elif rate not in (None, 1):
            tasks.doubts_of_rates.append(f"Task {tasks.ids[k]} has a take rate, but no option, so every unit gets it.")
    rates: dict[str, Fraction] = {}
    for _, when, rate in 2 * sorted(given, key=lambda own: len(options_in([own[1]]))):
        if len(unknown := [name for name in options_in([when]) if name not in rates]) == 1:
            without, having = (_share(when, rates | {unknown[0]: Fraction(own)}) for own in (0, 1))
            if having != without and 0 <= (own := (rate - without) / (having - without)) <= 1:
                rates[unknown[0]] = own.limit_denominator(10_000)
    if differing := [id_ for id_, when, rate in given if abs(_share(when, rates) - rate) > _ROUNDING]:
        tasks.doubts_of_rates.append(
            f"Independent options cannot give {listed(differing, most=6)} the take rates that are stated for them. "
            f"For the real mix, give {option('orders')}."
        )
    return rates


def _share(when: str, rates: dict[str, Fraction]) -> Fraction:
    """Return the share of the units for which the condition holds, if the families of options are independent."""
    choices = []
    for members in families_of(options_in([when])):
        odds = [(name, rates.get(name, Fraction(0))) for name in members]
        choices.append([*odds, ("", 1 - sum((rate for _, rate in odds), Fraction(0)))])
    holding = (unit for unit in product(*choices) if parsed(when).among({name: 1 for name, _ in unit}, 1))
    return sum((prod((rate for _, rate in unit), start=Fraction(1)) for unit in holding), Fraction(0))


class _Column(NamedTuple):
    number: int
    header: str
    cells: list[str]


class OrderTable:
    """A sheet below its header, which is the row that says most of what such a table has."""

    def __init__(self, sheet: Sheet, line: Line, where: Mapping[str, str | Sequence[str]]) -> None:
        self.sheet = sheet
        self.options = options_in(task.when for task in line.tasks)
        self._spelling = {_loose(name): name for name in self.options}
        self._models = {loose(model): model for model in line.demand}
        filled = [k for k, row in enumerate(sheet.rows) if any(row)]
        if len(filled) < 2 or max(map(len, sheet.rows)) > limits.COLUMNS:
            raise InputError(f"{sheet.at()} has no list of orders; give a header, and a row for each order")
        top = filled[:-1][:_HEADER_WITHIN]
        self.header = sheet.header_row(lambda row: sum(map(self._is_a_header, row)), top) or filled[0]
        below = [k for k in filled if k > self.header]
        self.rows = [k for k in below if key(next(filter(None, sheet.rows[k]))) not in cell_words("summary")]
        self.totals = sorted({*below} - {*self.rows})
        headers = list(map(key, sheet.rows[self.header]))
        self.filters = [name for name in where if key(name) in headers]
        for name in self.filters:
            self._keep(name, headers.index(key(name)), {loose(str(own)) for _, own in pairs_of({name: where[name]})})
        width = max(len(sheet.rows[k]) for k in (self.header, *self.rows))
        columns = (
            _Column(k, sheet.cell(self.header, k), [sheet.cell(row, k) for row in self.rows]) for k in range(width)
        )
        self.columns = [column for column in columns if column.header or any(column.cells)]

    def _keep(self, name: str, column: int, wanted: set[str]) -> None:
        values = [self.sheet.cell(row, column) for row in self.rows]
        self.rows = [row for row, own in zip(self.rows, values, strict=True) if wanted & {loose(own), ANY_VALUE}]
        if not self.rows:
            choices = listed(map(repr, dict.fromkeys(values)))
            raise InputError(f"{self.sheet.at(self.header, column)}: no order has that {name}; choose from {choices}")

    def _is_a_header(self, cell: str) -> bool:
        return _role_of(cell) is not None or (self.known(cell) is not None and not is_none(cell))

    def known(self, name: str) -> str | None:
        """Return the option as the tasks spell it, if any depends on it."""
        return self._spelling.get(_loose(name))

    def model(self, name: str) -> str:
        return self._models.get(loose(name), name)

    def column(self, role: str) -> _Column | None:
        return next(iter(self.having(role)), None)

    def having(self, role: str) -> list[_Column]:
        return [own for own in self.columns if _role_of(own.header) == role and not self.known(own.header)]

    def at(self, k: int, column: _Column) -> str:
        return self.sheet.at(self.rows[k], column.number)


def _loose(name: str) -> str:
    return re.sub(r"\s*[=:]\s*", "=", loose(name))


def _role_of(header: str) -> str | None:
    role = meaning(header).role
    if key(header) in cell_words("latest"):
        return "latest"
    if role == "take_rate" or key(header) in cell_words("rate"):
        return "take_rate"
    if role in ("option", "model"):
        return role
    if role == "demand" or not cell_words("quantity").isdisjoint(words(header)):
        return "quantity"
    parts = [word for word in words(header) if meaning(word).role != "id" and word not in ("sales", "customer")]
    is_an_id = all(word in cell_words("order") for word in parts) and (parts or role == "id")
    return "id" if is_an_id else None


def take_rates_in(table: OrderTable, remarks: Remarks) -> dict[str, Fraction] | None:
    """Return the take rates, if the table has a row for each option and not for each order."""
    names, rates = table.column("option"), table.column("take_rate")
    if not names or not rates:
        return None
    numbers = Numbers.learnt(rates.cells, table.sheet.separator, None)
    found: dict[str, Fraction] = {}
    for k, (name, cell) in enumerate(zip(names.cells, rates.cells, strict=True)):
        try:
            if not name or (table.known(name) or name) in found:
                raise ValueError("each row needs an option of its own; correct it")
            found[table.known(name) or name] = take_rate(cell, numbers, are_in_percent(rates.header, rates.cells))
        except ValueError as error:
            remarks.refuse(f"{table.at(k, rates)}: {error}")
    remarks.stop_if_refused()
    return found


def orders_in(table: OrderTable, remarks: Remarks) -> tuple[Order, ...]:
    for column in table.columns:
        for k, cell in enumerate(column.cells):
            if isinstance(cell, Faulty) and (table.known(column.header) or _role_of(column.header)):
                remarks.refuse(f"{table.at(k, column)}: {cell.complaint}")
    remarks.stop_if_refused()
    own = {role: table.column(role) for role in ("id", "model", "quantity", "latest")}
    if len(headers := [repr(column.header) for column in table.having("quantity")]) > 1:
        raise InputError(f"{table.sheet.at(table.header)}: {listed(headers)} could each be the quantity; keep one")
    options, unused = _options(table, [column for column in table.columns if column not in own.values()], remarks)
    distinct = (column for column in unused if len(set(column.cells) - {""}) == len(table.rows))
    ids = own["id"] or next(distinct, None)
    remarks.left_out += [f"column {c.header or letters(c.number)!r} of the orders" for c in unused if c is not ids]
    remarks.left_out += [f"row {row + 1} of the orders, a total" for row in table.totals]
    counts = _whole_numbers(table, own["quantity"], 0, remarks)
    latest = _whole_numbers(table, own["latest"], 1, remarks)
    _check_ids(table, ids, remarks)
    remarks.stop_if_refused()
    if not 0 < (total := sum(1 if count is None else count for count in counts)) <= limits.UNITS:
        raise InputError(f"{table.sheet.at()} has {total:,} orders; give from 1 to {limits.UNITS:,}")
    orders = []
    for k, count in enumerate(counts):
        id_ = str(ids.cells[k]) if ids else str(k + 1)
        id_ = unguard_formulas(id_) if table.sheet.separator else id_
        model = table.model(str(own["model"].cells[k])) if own["model"] else ""
        for copy in range(1, (1 if count is None else count) + 1):
            name = id_ if count in (None, 1) else f"{id_}/{copy}"
            orders.append(Order(id=name, options=tuple(options[k]), model=model or None, latest=latest[k]))
    return tuple(orders)


def _check_ids(table: OrderTable, ids: _Column | None, remarks: Remarks) -> None:
    first: dict[str, int] = {}
    for k, cell in enumerate(ids.cells if ids else ()):
        if ids and (not cell or first.setdefault(cell, k) != k):
            fault = f"{cell!r} is already used in row {table.rows[first[cell]] + 1}" if cell else "the order has no id"
            remarks.refuse(f"{table.at(k, ids)}: {fault}; give each order one row, with an id of its own")


def _whole_numbers(table: OrderTable, column: _Column | None, least: int, remarks: Remarks) -> list[int | None]:
    values: list[int | None] = [None] * len(table.rows)
    for k, cell in enumerate(column.cells if column else ()):
        if re.fullmatch(r"[0-9]{1,9}", loose(cell)) and not re.search(r"[.,]\d{3}", cell) and int(loose(cell)) >= least:
            values[k] = int(loose(cell))
        elif column and (not is_none(cell) or not least):
            remarks.refuse(
                f"{table.at(k, column)}: {cell[:40]!r} is no {column.header}; give a whole number from {least}"
            )
    return values


def _options(table: OrderTable, columns: list[_Column], remarks: Remarks) -> tuple[list[list[str]], list[_Column]]:
    """Return each row's options, and the columns that have none."""
    options: list[list[str]] = [[] for _ in table.rows]
    unused, flags = [], []
    for column in columns:
        if column.header in (BREAKS, OVERLOADED, INVENTED, *table.filters) and not table.known(column.header):
            continue
        if table.known(column.header) or _holds_flags(table, column):
            flags.append(table.known(column.header) or column.header)
            for k, cell in enumerate(column.cells):
                if _flag(cell) is None:
                    remarks.refuse(f"{table.at(k, column)}: {cell[:40]!r} does not say yes or no; write 1 or 0")
                options[k] += flags[-1:] if _flag(cell) else []
        elif read := _reader_of_names(table, column):
            for k, cell in enumerate(column.cells):
                names = [] if is_none(cell) and not table.known(cell) else read(str(cell))
                if unclear := [name for name in names if _is_unclear(table, name)]:
                    remarks.refuse(
                        f"{table.at(k, column)}: {unclear[0][:40]!r} is unclear; list only what the order has"
                    )
                options[k] += names
        else:
            unused.append(column)
    _check_names(table, list(dict.fromkeys([*flags, *(name for own in options for name in own)])), flags, unused)
    return options, unused


def _flag(cell: str) -> bool | None:
    if loose(cell) in cell_words("marks") or key(cell) in ("ja", "oui", "si", "sim"):
        return True
    noes = {"0", *cell_words("cannot")} - {"inf", "infinity"}  # those are the times of a skill matrix
    return False if is_none(cell) or loose(cell) in noes else None


def _holds_flags(table: OrderTable, column: _Column) -> bool:
    are_flags = all(_flag(cell) is not None and not _in_family(table, column, cell) for cell in set(column.cells))
    return bool(column.header) and are_flags and _role_of(column.header) != "option"


def _in_family(table: OrderTable, column: _Column, cell: str) -> str | None:
    return table.known(f"{column.header}={cell}") or table.known(cell)


def _reader_of_names(table: OrderTable, column: _Column) -> Callable[[str], list[str]] | None:
    """Return how a cell gives options, if the column has lists of them, or the members of one family."""

    def in_list(cell: str) -> list[str]:
        parts = names_in(cell) if re.search(r'(^|, )"[^"]*,[^"]*"(,|$)', cell) else _SEPARATORS.split(cell)
        return [table.known(name) or name for part in parts for name in _names_in_part(table, part.strip(" []'\""))]

    values = set(filter(None, column.cells))
    is_a_family = any(_in_family(table, column, cell) for cell in values)
    has_lists = any(len(names := in_list(cell)) > 1 and any(map(table.known, names)) for cell in values)
    has_lists |= any(_with_yes_or_no(table, cell) for cell in values)
    if _role_of(column.header) == "option" or has_lists:
        return in_list
    if is_a_family and any(map(table.known, values)):
        return lambda cell: [_in_family(table, column, cell) or cell]
    if is_a_family or (column.header and len(values) <= min(_MOST_IN_A_FAMILY, len(column.cells) / 2)):
        return lambda cell: [_in_family(table, column, cell) or f"{column.header}={cell}"]
    return None


def _names_in_part(table: OrderTable, part: str) -> list[str]:
    """Return the options that a part of a list gives. "no MOTOR" gives none, and one that is unclear stays whole."""
    if said := _with_yes_or_no(table, part):
        return [said[0]] * said[1]
    is_a_list = not table.known(part) and any(map(table.known, part.split())) and not _is_unclear(table, part)
    return part.split() if is_a_list else [part] * bool(part)


def _with_yes_or_no(table: OrderTable, text: str) -> tuple[str, bool] | None:
    """Return the option in a text such as "not MOTOR" or "MOTOR: yes", and whether the order has it."""
    before, after = re.fullmatch(r"([!-]|\S+?[ -])\s*(.+)", text), re.fullmatch(r"(.+?)[\s:=]+(\S+)", text)
    if table.known(text):
        return None
    if before and table.known(before[2]) and key(before[1]) in ("", *cell_words("negation")):
        return before[2], False
    if after and table.known(after[1]) and not table.known(after[2]) and (has := _flag(after[2])) is not None:
        return after[1], has
    return None


def _is_unclear(table: OrderTable, text: str) -> bool:
    """Return whether a negation stands among several options, so that it may go with any of them."""
    is_negated = not cell_words("negation").isdisjoint(map(key, text.split()))
    return is_negated and not table.known(text) and any(map(table.known, text.split()))


def _check_names(table: OrderTable, offered: list[str], flags: list[str], unused: list[_Column]) -> None:
    """Refuse an option of the tasks that no order has, if the orders may have it under another name."""
    lacking = [name for name in table.options if name not in offered]
    unknown = [name for name in offered if not table.known(name)]
    has_other_flags = any(not table.known(name) for name in flags)
    is_unrelated = (
        lacking == table.options and (unused or not table.column("option")) and not any("=" in own for own in unknown)
    )

    def is_misspelt(name: str) -> bool:
        members = [own.partition("=")[2] for own in unknown if "=" not in name or family_of(own) == family_of(name)]
        return bool(nearest_spelling(name.rpartition("=")[2], [*members, *(own for own in unknown if "=" not in own)]))

    if faulty := [name for name in lacking if has_other_flags or is_unrelated or is_misspelt(name)]:
        raise InputError(
            f"{table.sheet.at(table.header)}: tasks depend on {listed(with_nearest(faulty, unknown))}, which the "
            "orders lack; spell it alike in both or, if no order has it, add a column of that name with 0"
        )
