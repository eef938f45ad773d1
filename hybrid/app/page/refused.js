// Entries in the grids that the server refused. Each stays on show until it is mended or given up, and no search starts.
import { byId, html } from "../../output/page/dom.js";
import { button, refill } from "./controls.js";
import { Refusal, beforeSearching, news } from "./session.js";

/**
 * @typedef {{grid: string, row: string, column: string}} Place  A row goes by its first cell, as rows may move.
 * @typedef {Place & {text: string | null, why: string}} Entry  A pasted block has no text.
 */

const REFUSED = 422;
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
    return html("li", {}, [what, where, ` was not taken: ${entry.why.replace(/^row \d+, [^:]*: /, "")} `, button("Give it up", () => giveUp([entry]))]);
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
      if (error.status !== REFUSED) throw error;
      hold([...entries.filter((entry) => !isSame(entry, places[0])), { ...places[0], text, why: error.problems[0] }]);
    },
  );
  underWay = done.catch(() => {});
  return done;
}

beforeSearching(async () => {
  await underWay;
  if (entries.length) throw new Refusal(["Nothing was started, as an entry was not taken. Mend it, or give it up."]);
});
