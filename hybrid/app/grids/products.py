"""The grids of the models with their demands, and of the options with their take rates."""

from dataclasses import replace
from fractions import Fraction

from hybrid import InputError
from hybrid.app.grids.draft import Draft, GridColumn, Record, require_another, unused_name
from hybrid.app.state.renaming import Renaming
from hybrid.app.state.wording import number, part_of_one, percent_text
from hybrid.data.lines.options import ONLY_MODEL, options_in
from hybrid.data.names import names_text
from hybrid.data.numbers import as_typed, shown


class ModelGrid:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        demand = draft.line["demand"] or {ONLY_MODEL: None}
        self.records: list[Record] = [{"name": name, "demand": units} for name, units in demand.items()]
        self.columns = [
            GridColumn("Model", lambda model: str(model["name"]), self._rename),
            GridColumn("Demand", lambda model: as_typed(model["demand"]), self._set_demand, "Units, or a share"),
        ]
        if "orders" in draft.line:
            self.columns[1] = replace(self.columns[1], write=None, hint="The orders give it")

    def insert(self, row: int) -> None:
        """Insert a model. The new model starts with the times of the first."""
        self._refuse_with_orders()
        name = unused_name(
            "Model ", len(self.records) + 1, {*self._draft.model_keys, *self._draft.first_names("models")}
        )
        self._draft.model_keys[name] = name
        for times in self._times_by_model():
            times[name] = times[self.records[0]["name"]]
        self.records.insert(row, {"name": name, "demand": Fraction(1)})
        self._store()

    def delete(self, row: int) -> None:
        self._refuse_with_orders()
        require_another(self.records, "model")
        gone = self.records.pop(row)
        del self._draft.model_keys[gone["name"]]
        for times in self._times_by_model():
            del times[gone["name"]]
        self._store()

    def _refuse_with_orders(self) -> None:
        if "orders" in self._draft.line:
            raise InputError("the orders say which models there are; change them in their file, or take that back")

    def _rename(self, model: Record, name: str) -> None:
        if not name or any(other["name"] == name for other in self.records):
            raise ValueError("each model needs a name of its own")
        for times in self._times_by_model():
            times[name] = times.pop(model["name"])
        self._draft.model_keys[name] = self._draft.model_keys.pop(model["name"])
        if orders := self._draft.line.get("orders"):
            self._draft.line["orders"] = Renaming(models={model["name"]: name}).of_orders(orders)
        model["name"] = name
        self._store()

    def _set_demand(self, model: Record, text: str) -> None:
        if not text:
            raise ValueError("no demand is given; give one, or 0")
        model["demand"] = number(text)
        self._store()

    def _times_by_model(self) -> list[dict[str, Fraction]]:
        every = (task.get(field) for task in self._draft.tasks for field in ("time", "machine_time"))
        return [times for times in every if isinstance(times, dict)]

    def _store(self) -> None:
        demands = {model["name"]: 1 if model["demand"] is None else model["demand"] for model in self.records}
        self._draft.line["demand"] = demands


class OptionGrid:
    def __init__(self, draft: Draft) -> None:
        self._rates: dict[str, Fraction] = draft.line["take_rates"]
        self._orders = draft.line.get("orders", ())
        tasks: dict[str, list[str]] = {}
        for task in draft.tasks:
            for name in options_in([task.get("when")]):
                tasks.setdefault(name, []).append(task["id"])
        self.records: list[Record] = [{"name": name, "tasks": tasks.get(name, [])} for name in tasks | self._rates]
        rates = GridColumn("Take rate", self._rate, self._set_rate, "The share of the units that have it, as in 45%")
        self.columns = [
            GridColumn("Option", lambda option: str(option["name"]), None),
            GridColumn("Take rate", self._rate_in_orders, None, "The orders give it") if self._orders else rates,
            GridColumn("Tasks", lambda option: names_text(option["tasks"]), None, "Those that depend on it"),
        ]

    def insert(self, row: int) -> None:
        raise InputError("the tasks say which options there are; name a new one in their column “Only with”")

    def delete(self, row: int) -> None:
        raise InputError("the tasks say which options there are; take it out of their column “Only with”")

    def _rate(self, option: Record) -> str:
        return percent_text(self._rates.get(option["name"]))

    def _set_rate(self, option: Record, text: str) -> None:
        if text:
            self._rates[option["name"]] = part_of_one(text)
        else:
            del self._rates[option["name"]]

    def _rate_in_orders(self, option: Record) -> str:
        having = sum(option["name"] in order.options for order in self._orders)
        return f"{shown(100 * having / len(self._orders), digits=3)}%"
