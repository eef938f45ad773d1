// The line in grids: its tasks, models, options, rules and team.
import { all, byId } from "../../output/page/dom.js";
import { drawArcs } from "./arcs.js";
import { inputById, onSubmit } from "./controls.js";
import { Grid } from "./grid.js";
import { attempt, giveUp, refusedIn } from "./refused.js";
import { command, view } from "./session.js";

/** @type {Record<string, string>} */
const ROW_NAMES = { tasks: "task", models: "model", team: "person" };
let name = "";
let rowCount = 0;
/** Where the focus goes once the grid has its new row or column. @type {[number, number] | null} */
let landing = null;
/** The grid on show, as the server has it. @type {import("./grid.js").Content} */
let stored = { columns: [], rows: [] };
const grid = new Grid(byId("line-grid"), { onEdit, onSelect, onEscape: () => giveUp([placeOf(grid.row, grid.column)]) });

/** @param {number} row @param {number} column */
function placeOf(row, column) {
  return { grid: name, row: stored.rows[row]?.[0] ?? "", column: stored.columns[column]?.label ?? "" };
}

/** @param {import("./grid.js").Cell[]} cells */
function onEdit(cells) {
  const places = cells.map(([row, column]) => ({ ...placeOf(row, column), number: row + 1 }));
  return attempt(places, cells.length === 1 ? cells[0][2] : null, command("SetCells", { grid: name, cells }));
}

function onSelect() {
  const { label, isOwn } = stored.columns[grid.column] ?? {};
  byId("column-buttons").hidden = !isOwn;
  byId("rename-column").textContent = `Rename ${label}`;
  byId("delete-column").textContent = `Remove ${label}`;
}

/** The grid with each refused entry in its cell. */
function withRefusals() {
  const rows = [...stored.rows];
  /** @type {Record<string, string>} */
  const marks = {};
  for (const entry of refusedIn(name)) {
    const row = stored.rows.findIndex(([first]) => first === entry.row);
    const column = stored.columns.findIndex(({ label }) => label === entry.column);
    if (row < 0 || column < 0) continue;
    rows[row] = rows[row].map((text, k) => (k === column ? (entry.text ?? text) : text));
    marks[`${row} ${column}`] = entry.why;
  }
  return { ...stored, rows, marks, grows: name in ROW_NAMES };
}

/** @param {string} part  the name of a grid, or "arcs" */
export async function drawEditing(part) {
  if (part !== name) grid.reset(0, ["rules", "options"].includes(part) ? 1 : 0);
  name = part;
  const content = part === "arcs" ? await drawArcs() : await view(part);
  if (part !== name) return;
  rowCount = content?.rows.length ?? 0;
  byId("arc-editor").hidden = part !== "arcs";
  byId("line-grid").hidden = rowCount === 0;
  byId("no-team").hidden = part !== "team" || rowCount > 0;
  byId("no-options").hidden = part !== "options" || rowCount > 0;
  byId("new-column").hidden = part !== "tasks";
  byId("row-buttons").hidden = !ROW_NAMES[part];
  byId("add-row").textContent = `Add a ${ROW_NAMES[part]}`;
  byId("delete-row").textContent = `Delete the ${ROW_NAMES[part]}`;
  byId("delete-row").hidden = rowCount === 0;
  stored = content ?? { columns: [], rows: [] };
  if (content) grid.show(withRefusals());
  if (content && landing) grid.goTo(landing[0], landing[1]);
  landing = null;
}

byId("add-row").addEventListener("click", async () => {
  const row = name === "tasks" ? grid.row + 1 : rowCount;
  await command("AddRow", { grid: name, row });
  landing = [row, 0];
});
byId("delete-row").addEventListener("click", () => command("DeleteRow", { grid: name, row: grid.row }));
onSubmit(byId("new-column"), async () => {
  await command("AddColumn", { name: inputById("column-name").value, holds: inputById("column-holds").value });
  inputById("column-name").value = "";
  landing = [0, Infinity];
});
byId("rename-column").addEventListener("click", () => {
  const { label } = stored.columns[grid.column];
  const wanted = prompt(`A new name for the column ${label}:`, label);
  return wanted && wanted !== label && command("RenameColumn", { name: label, new_name: wanted });
});
byId("delete-column").addEventListener("click", () => command("DeleteColumn", { name: stored.columns[grid.column].label }));
byId("any-order").addEventListener("click", () => command("AllowAnyOrder"));
for (const node of all("[data-chain]")) node.addEventListener("click", () => command("ChainAsListed"));
