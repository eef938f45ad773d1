// The line in grids: its tasks, models, rules and team.
import { all, byId } from "../../output/page/dom.js";
import { drawArcs } from "./arcs.js";
import { inputById, onSubmit } from "./controls.js";
import { Grid } from "./grid.js";
import { command, view } from "./session.js";

/** @type {Record<string, string>} */
const ROW_NAMES = { tasks: "task", models: "model", team: "person" };
let name = "";
let rowCount = 0;
/** Where the focus goes once the grid has its new row or column. @type {[number, number] | null} */
let landing = null;
const grid = new Grid(byId("line-grid"), (cells) => command("SetCells", { grid: name, cells }));

/** @param {string} part  the name of a grid, or "arcs" */
export async function drawEditing(part) {
  if (part !== name) grid.reset(0, part === "rules" ? 1 : 0);
  name = part;
  const content = part === "arcs" ? await drawArcs() : await view(part);
  if (part !== name) return;
  rowCount = content?.rows.length ?? 0;
  byId("arc-editor").hidden = part !== "arcs";
  byId("line-grid").hidden = rowCount === 0;
  byId("no-team").hidden = part !== "team" || rowCount > 0;
  byId("new-column").hidden = part !== "tasks";
  byId("row-buttons").hidden = !ROW_NAMES[part];
  byId("add-row").textContent = `Add a ${ROW_NAMES[part]}`;
  byId("delete-row").textContent = `Delete the ${ROW_NAMES[part]}`;
  byId("delete-row").hidden = rowCount === 0;
  if (content) grid.show(content);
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
for (const node of all("[data-chain]")) node.addEventListener("click", () => command("ChainAsListed"));
