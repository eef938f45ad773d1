"""The names in the workbook of a line, which its writer and its reader share."""

SETTINGS, TASKS, MODELS, TEAM = "Settings", "Tasks", "Models", "Team"
MARK = ("format", "hybrid line 3")  # the first setting, by which such a workbook is known
OF_THE_LINE = ("name", "unit", "takt_time", "station_count")
OF_THE_RULES = ("walk", "peak", "max_moves", "parallel", "walk_speed", "buffer", "variation", "max_transfers")
# A field that has a value for each of several names takes a column or a row for each, as in "time: Basic".
LIMIT, SKILL, RESOURCE, KIND, STOCK = "limit", "skill", "resource", "kind", "stock"


def label(field: str, name: str) -> str:
    return f"{field}: {name}"
