"""A launch order of real orders, as a table and as a chart of which order overloads which station."""

from dataclasses import dataclass
from typing import NamedTuple

from hybrid.checker.pace import crowded_windows
from hybrid.data.answers.running import Launch, Shortfall
from hybrid.data.errors import InputError, counted
from hybrid.data.lines.line import Line, variants_of
from hybrid.data.lines.sheet_names import BREAKS, INVENTED, OVERLOADED
from hybrid.data.names import names_text
from hybrid.data.numbers import shown
from hybrid.data.questions.request import list_rules_in_words
from hybrid.output.tables import Cell

_POSITIONS_A_STRIP = 100
_MOST_MARKS = 20_000
_NOISE = 1e-9  # a part of the limit


class Mark(NamedTuple):
    column: int
    row: int
    darkness: float
    words: str


class Strip(NamedTuple):
    first: int  # position, counted from 1
    length: int
    marks: list[Mark]


@dataclass(frozen=True)
class OrderListView:
    launch: Launch
    rules: str
    comparison: list[list[str]]
    limit: str  # in words
    stations: list[int]  # those that any order overloads
    strips: list[Strip]
    positions_left_out: int
    rows: list[list[Cell]]

    @property
    def breaks_at(self) -> int | None:
        """Return the column that marks the orders that break a ratio, if any do."""
        return self.rows[0].index(BREAKS) if BREAKS in self.rows[0] else None

    @property
    def fault(self) -> str:
        """Return what heads the list in place of its status: a missed demand, or broken ratios."""
        return faults_in_words(self.launch.shortfall, self.launch)


def faults_in_words(shortfall: Shortfall | None, launch: Launch | None) -> str:
    """Name a missed demand and the list's broken ratios, as far as there are any."""
    broken = [counted(launch.broken_ratios, "broken ratio")] if launch and launch.broken_ratios else []
    return ", ".join([str(shortfall), *broken] if shortfall else broken)


def overloads(launch: Launch) -> dict[str, dict[int, float]]:
    """Return by variant each station whose load for it is above the takt time or else the cycle, with that load."""
    stations = launch.balance.stations if launch.balance else ()
    limit = (launch.takt_time or launch.cycle_time) * (1 + _NOISE)
    return {
        variant: {k: own.model_loads[variant] for k, own in enumerate(stations, 1) if own.model_loads[variant] > limit}
        for variant in launch.mix
    }


def comparison_rows(launch: Launch) -> list[list[str]]:
    """Return the pace and the broken ratios of this list, of the list as it came, and of an even spread."""
    lists = [
        ("this list", launch.pace, launch.broken_ratios),
        ("as it came", launch.listed_pace or 0, launch.listed_broken_ratios),
        ("evenly spread", launch.even_pace, launch.even_broken_ratios),
    ]
    rows = [["", f"pace ({launch.unit})" if launch.unit else "pace", "broken ratios"]]
    rows += [[name, shown(pace, digits=4), str(broken)] for name, pace, broken in lists]
    return rows if launch.at_most else [row[:2] for row in rows]


def order_rows(line: Line, launch: Launch) -> list[list[Cell]]:
    """Return a header and a row for each order. The table reads back as the line's orders, in this order."""
    variants = variants_of(line)
    orders = {order.id: order for order in variants.orders} if variants else {}
    if not variants or sorted(orders) != sorted(launch.orders) or launch.mix != variants.demand:
        raise InputError("this launch order is not of the line's orders; sequence them anew")
    too_long = {variant: " ".join(map(str, own)) or None for variant, own in overloads(launch).items()}
    in_order = [orders[id_] for id_ in launch.orders]
    breaks = {name: set(positions) for name, positions in crowded_windows(in_order, launch).items()}
    ratios = {name: f"{name} {most} in {among}" for name, (most, among) in launch.at_most.items()}
    columns: dict[str, list[Cell]] = {
        "position": list(range(1, len(in_order) + 1)),
        "order": list(launch.orders),
        "model": [order.model for order in in_order],
        "options": [names_text(order.options) or None for order in in_order],
        "latest": [launch.latest.get(order.id, order.latest) for order in in_order],
        BREAKS: [", ".join(ratios[name] for name in breaks if k in breaks[name]) or None for k in range(len(in_order))],
        OVERLOADED: [too_long[variant] for variant in launch.order],
        INVENTED: [None if line.orders else "from take rates"] * len(in_order),
    }
    columns = {header: cells for header, cells in columns.items() if any(cells) or header == "options"}
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def order_list_view(line: Line, launch: Launch) -> OrderListView:
    rows, loads = order_rows(line, launch), overloads(launch)
    limit = launch.takt_time or launch.cycle_time
    stations = sorted({station for own in loads.values() for station in own})
    row_of = {station: row for row, station in enumerate(stations)}
    worst = max((load for own in loads.values() for load in own.values()), default=0.0)
    strips: list[Strip] = []
    for first in range(0, len(launch.orders) if stations else 0, _POSITIONS_A_STRIP):
        if sum(len(strip.marks) for strip in strips) > _MOST_MARKS:
            break
        launches = list(zip(launch.orders, launch.order, strict=True))[first : first + _POSITIONS_A_STRIP]
        marks = [
            Mark(
                column,
                row_of[station],
                round(0.2 + 0.8 * (load - limit) / (worst - limit), 2),
                f"{id_} at station {station}: {shown(load, launch.unit, 4)}",
            )
            for column, (id_, variant) in enumerate(launches)
            for station, load in loads[variant].items()
        ]
        strips.append(Strip(first + 1, len(launches), marks))
    left_out = len(launch.orders) - sum(strip.length for strip in strips) if strips else 0
    words = f"{'takt' if launch.takt_time else 'cycle'} time of {shown(limit, launch.unit)}"
    return OrderListView(
        launch, list_rules_in_words(launch), comparison_rows(launch), words, stations, strips, left_out, rows
    )
