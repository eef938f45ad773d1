// Entries in the grids that the server refused. Each stays on show until it is mended or given up, and no search starts.
import { byId, html } from "../../output/page/dom.js";
import { button, refill } from "./controls.js";
import { sayWhy } from "./message.js";
import { Refusal, beforeSearching, command, news, view } from "./session.js";

/**
 * @typedef {{grid: string, row: string, column: string, number?: number}} Place  A row goes by its first cell, as rows may move.
 * @typedef {Place & {text: string | null, why: string}} Entry  A pasted block has no text.
 */

/** @type {Entry[]} */
let entries = [];
/** @type {Promise<unknown>} */
let underWay = Promise.resolve();

/** @param {Place} one @param {Place} other */
function isSame(one, other) {
  return one.grid === other.grid && one.row === other.row && one.column === other.column;
}

/** @param {Entry[]} next */
function hold(next) {
  entries = next;
  const items = entries.map((entry) => {
    const where = html("a", { href: `#${entry.grid === "tasks" ? "edit" : entry.grid}` }, [`${entry.row}, ${entry.column}`]);
    const what = entry.text === null ? "What was pasted at " : `“${entry.text}” at `;
    return html("li", {}, [what, where, ` was not taken: ${entry.why.replace(/^row \d+, [^:]*: /, "")} `, ...(entry.text === null ? [] : [button("Try again", () => retry(entry)), " "]), button("Give it up", () => giveUp([entry]))]);
  });
  refill(byId("refused"), items);
  byId("refused").hidden = entries.length === 0;
  news.dispatchEvent(new Event("refusals"));
}

/** @param {Place[]} places */
export function giveUp(places) {
  const left = entries.filter((entry) => !places.some((place) => isSame(entry, place)));
  if (left.length < entries.length) hold(left);
}

/** @param {string} grid */
export function refusedIn(grid) {
  return entries.filter((entry) => entry.grid === grid);
}

/** Follow an edit of these cells, and hold it if it is refused. @param {Place[]} places @param {string | null} text @param {Promise<unknown>} edit */
export function attempt(places, text, edit) {
  const done = edit.then(
    () => giveUp(places),
    (error) => {
      if (!(error instanceof Refusal)) return sayWhy(error);
      const [why] = error.problems;
      const place = places.find(({ number, column }) => why.startsWith(`row ${number}, ${column}: `)) ?? places[0];
      return hold([...entries.filter((entry) => !isSame(entry, place)), { ...place, text, why }]);
    },
  );
  underWay = done;
  return done;
}

/** Send a refused entry again, as other edits may have made it valid. @param {Entry} entry */
async function retry(entry) {
  /** @type {import("./grid.js").Content} */
  const { rows, columns } = await view(entry.grid);
  const [row, column] = [rows.findIndex(([first]) => first === entry.row), columns.findIndex(({ label }) => label === entry.column)];
  if (row >= 0 && column >= 0 && entry.text !== null) await attempt([entry], entry.text, command("SetCells", { grid: entry.grid, cells: [[row, column, entry.text]] }));
}

beforeSearching(async () => {
  await underWay;
  for (const entry of entries) await retry(entry);
  if (entries.length) throw new Refusal(["Nothing was started, as an entry was not taken. Mend it, or give it up."]);
});
