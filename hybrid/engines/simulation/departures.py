"""When each unit is begun, finished and passed on. These functions run as plain Python, and compiled.

Times are kept by round and place in one flat list, so that a cell is `round * places + place`. Every event waits for
a few earlier ones, each a fixed number of cells back.
"""

from typing import Any, NamedTuple

Cells = Any  # a list in plain Python, and an array when compiled


class Waits(NamedTuple):
    """How many cells back the events are that each place waits for."""

    operator: Cells  # the operator has finished the unit before, here or on the other leg
    seat: Cells  # the seat's last unit has left
    supply: Cells  # the unit has left the place before
    room: Cells  # a unit has left the next place, which makes room for this one


def flow_freely(waits: Waits, walks: Cells, work: Cells, first: int, finished: Cells, left: Cells) -> None:
    """Work out the cells from `first` on. A unit moves on as soon as there is room, and never overtakes."""
    operator, seat, supply, room = waits
    places = len(walks)
    for row in range(first, len(left), places):
        for place in range(places):
            cell = row + place
            ready = finished[cell - operator[place]] + walks[place]
            finished[cell] = max(ready, left[cell - seat[place]], left[cell - supply[place]]) + work[cell]
        for place in range(places - 1, -1, -1):
            cell = row + place
            left[cell] = max(finished[cell], left[cell - places], left[cell - room[place]])


def move_in_step(waits: Waits, walks: Cells, work: Cells, first: int, finished: Cells, left: Cells) -> None:
    """Do the same for a line on which all units of a round move on together."""
    operator, seat, _, _ = waits
    places = len(walks)
    for row in range(first, len(left), places):
        end = left[row - 1]
        for place in range(places):
            cell = row + place
            follows_the_front = operator[place] <= place
            ready = finished[cell - operator[place]] if follows_the_front else left[cell - seat[place]]
            finished[cell] = ready + walks[place] + work[cell]
            end = max(end, finished[cell])
        for cell in range(row, row + places):
            left[cell] = end
