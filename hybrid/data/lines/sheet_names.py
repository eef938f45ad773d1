"""The names in the workbook of a line and in a list of orders, which their writers and readers share."""

SETTINGS, TASKS, MODELS, TEAM, ORDERS, SETUPS = "Settings", "Tasks", "Models", "Team", "Orders", "Setups"
OF_AN_ARRANGEMENT = ("Benches", "Headcounts", "Loops", "Notes")  # these are for people, and are not read
MARK = ("format", "hybrid line 3")  # the first setting, by which such a workbook is known
OF_THE_LINE = ("name", "unit", "takt_time", "station_count")
OF_THE_RULES = ("walk", "peak", "max_moves", "parallel", "walk_speed", "buffer", "variation", "max_transfers", "turn")
# A field that has a value for each of several names takes a column or a row for each, as in "time: Basic".
LIMIT, SKILL, RESOURCE, KIND, STOCK = "limit", "skill", "resource", "kind", "stock"
TAKE_RATE, PER_UNIT, SETUP = "take_rate", "per_unit", "setup"
# In an exported list of orders, these columns have no options.
BREAKS, OVERLOADED, INVENTED = "breaks the ratio", "overloaded stations", "invented"


def label(field: str, name: str) -> str:
    return f"{field}: {name}"
