// The file as it was read: what the reader asks and says, and the table with each fault on its cell.
import { byId, html } from "../../output/page/dom.js";
import { letters, roleList, withFilter, withRange, withRole, withRowsToggled } from "./choosing.js";
import { button, pickFile, refill } from "./controls.js";
import { Grid } from "./grid.js";
import { choiceInWords, controlFor } from "./offers.js";
import { command, state, upload, view } from "./session.js";

/**
 * @typedef {(string | import("./offers.js").Offer)[]} Remark
 * @typedef {{name: string | null, rows: string[][], marks: Record<string, string>, isUsed: boolean, hasTasks: boolean, header: number | null, names: string[], uses: string[], struck: number[], area: number[] | null}} Sheet
 * @typedef {{total: string, demand: Record<string, string>, flags: string, encoding?: string, separator?: string, decimal?: string, unit?: string, header_row?: number}} Decisions
 * @typedef {"line" | "team" | "precedence" | "orders" | "setup_table"} Role
 * @typedef {{name: string, answers: Record<string, any>, problems: Remark[], warnings: Remark[], notes: Remark[], isThere?: boolean, decisions?: Decisions | null}} Import
 * @typedef {Record<Role, Import | null> & {sheets: Sheet[], edits: string, onOptions: Remark[]}} Source
 */

const MERGED_ANSWERS = ["columns", "corrections", "where"];
const ADDED_ANSWERS = ["skip_rows", "keep_rows"];
/** @type {Record<string, string>} */
const SEPARATORS = { ",": "commas", ";": "semicolons", "\t": "tabs", " ": "spaces", "|": "bars" };
/** @type {[Role, string][]} */
const SECOND_FILES = [["team", "the skill matrix"], ["precedence", "the precedence"], ["orders", "the orders"], ["setup_table", "the setups"]];
const HEADER_WITHIN = 30; // rows
/** @type {Source} */
let source;
/** @type {number | null} */
let chosenSheet = null;
/** The file and the sheet whose first fault the grid has gone to. It goes there only once. */
let visited = "";

const grid = new Grid(byId("source-grid"), {
  onEdit: correct,
  onSelect: drawTableButtons,
  onRowNumber: (row) => choose(withRowsToggled, [row]),
  underLabel: (column) => roleList(shownSheet(), lineAnswers(), column, (role) => choose(withRole, column, role)),
});

function lineAnswers() {
  return source.line?.answers ?? {};
}

/** A choice on a sheet that does not have the tasks yet says that it has them, and starts afresh.
 * @template {any[]} Particulars
 * @param {(sheet: Sheet, answers: Record<string, any>, ...particulars: Particulars) => Record<string, any>} change @param {Particulars} particulars */
function choose(change, ...particulars) {
  const sheet = shownSheet();
  const isAnother = source.sheets.length > 1 && !sheet.hasTasks && lineAnswers().sheet !== sheet.name;
  const afresh = { sheet: sheet.name, columns: {}, where: {}, range: null, skip_rows: [], keep_rows: [], models: [] };
  chosenSheet = source.sheets.indexOf(sheet);
  return readWith("line", change(sheet, { ...lineAnswers(), ...(isAnother ? afresh : {}) }, ...particulars));
}

function drawTableButtons() {
  const sheet = shownSheet();
  const { rows, columns } = grid.selection();
  const value = sheet.rows[grid.row]?.[grid.column];
  const label = (/** @type {string} */ id, /** @type {string} */ text, /** @type {boolean} */ isOn) => Object.assign(byId(id), { textContent: text, disabled: !isOn });
  const which = rows.length > 1 ? `rows ${rows[0] + 1} to ${rows[0] + rows.length}` : `row ${grid.row + 1}`;
  label("strike-rows", `${rows.every((row) => sheet.struck.includes(row)) ? "Bring back" : "Strike out"} ${which}`, true);
  label("use-range", "Read only the selected cells", rows.length > 1 && columns.length > 0);
  const canFilter = Boolean(value) && grid.row > (sheet.header ?? -1);
  label("use-filter", `Read only rows with ${canFilter ? `“${value.slice(0, 24)}”` : "this value"}`, canFilter);
}

/** What the reader made of the file as a whole. The decimal mark and the demands can be changed where they stand. */
function decisions() {
  const found = source.line?.decisions;
  if (!found) return [];
  const { total, demand, encoding, separator, decimal, unit, header_row: header } = found;
  const facts = [total, unit ? "" : "the times have no unit", header && `header in row ${header}`, separator && `cells between ${SEPARATORS[separator] ?? separator}`, encoding && `text in ${encoding}`];
  const mark = decimal ? [`; ${choiceInWords("decimal", decimal)}. Or `, { keyword: "decimal", value: decimal === "." ? "," : "." }] : ["."];
  const mix = Object.keys(demand).length > 1 ? [html("li", {}, withControls("line", ["Demand: ", { keyword: "demand", value: demand }]))] : [];
  const single = Object.keys(demand).length === 1 ? `; a demand of ${Object.values(demand)[0]}` : "";
  return [html("li", {}, withControls("line", [facts.filter(Boolean).join("; ") + single, ...mark])), ...mix];
}

/** @param {import("./grid.js").Cell[]} cells */
function correct(cells) {
  const { name } = shownSheet();
  const address = (/** @type {number} */ row, /** @type {number} */ column) => `${name ? `${name}!` : ""}${letters(column)}${row + 1}`;
  chosenSheet = source.sheets.indexOf(shownSheet());
  return answer("line", "corrections", Object.fromEntries(cells.map(([row, column, text]) => [address(row, column), text])));
}

/** The one that the user chose, or else the first with a fault, or the first that was used. */
function shownSheet() {
  const { sheets } = source;
  return sheets[chosenSheet ?? -1] ?? sheets.find(({ marks }) => Object.keys(marks).length) ?? sheets.find(({ isUsed }) => isUsed) ?? sheets[0];
}

/** An answer counts at once, so that the next builds on it even before the server has replied.
 * @param {Role} role @param {Record<string, any>} answers */
function readWith(role, answers) {
  const imported = /** @type {Import} */ (source[role]);
  const before = imported.answers;
  imported.answers = answers;
  return command("Read", { role, answers }).catch((error) => {
    imported.answers = before;
    throw error;
  });
}

/** @param {Role} role @param {string} keyword @param {any} value */
function answer(role, keyword, value) {
  const answers = source[role]?.answers ?? {};
  if (ADDED_ANSWERS.includes(keyword)) return readWith(role, { ...answers, [keyword]: [...new Set([...(answers[keyword] ?? []), ...value])] });
  return readWith(role, { ...answers, [keyword]: MERGED_ANSWERS.includes(keyword) ? { ...answers[keyword], ...value } : value });
}

/** Before the reader has found the header, the fullest of the first rows stands in for it. @param {Sheet} sheet */
function columnsOf({ rows, header }) {
  const filled = rows.slice(0, HEADER_WITHIN).map((row) => row.filter(Boolean).length);
  const headers = rows[header ?? filled.indexOf(Math.max(...filled))];
  return headers.map((text, k) => {
    const isUnique = text && headers.indexOf(text) === headers.lastIndexOf(text);
    return { label: `${letters(k)}: ${text}`, name: isUnique ? text : letters(k) };
  });
}

/** @param {Role} role @param {Remark} remark */
function withControls(role, remark) {
  const sheets = role === "line" ? source.sheets : [];
  const context = {
    sheets: sheets.flatMap(({ name }) => name ?? []),
    columns: sheets.length ? columnsOf(shownSheet()) : [],
    answer: (/** @type {string} */ keyword, /** @type {any} */ value) => answer(role, keyword, value),
  };
  return remark.map((part) => (typeof part === "string" ? part : controlFor(part, context)));
}

/** @param {Role} role */
function remarksOn(role) {
  const { problems = [], warnings = [], notes = [] } = source[role] ?? {};
  const items = (/** @type {string} */ kind, /** @type {Remark[]} */ remarks) => remarks.map((remark) => html("li", { class: kind }, withControls(role, remark)));
  return [...items("problem", problems), ...items("warning", warnings), ...items("", notes)];
}

/** Each answer that was given, with a way to take it back. @param {Role} role */
function givenAnswers(role) {
  const answers = source[role]?.answers ?? {};
  const takeBack = (/** @type {string} */ words, /** @type {Record<string, any>} */ left) => button(`${words} ✕`, () => readWith(role, left), { title: "Take this back" });
  const without = (/** @type {Record<string, any>} */ of, /** @type {string} */ key) => Object.fromEntries(Object.entries(of).filter(([own]) => own !== key));
  const buttons = Object.entries(answers).flatMap(([keyword, value]) => {
    if (!MERGED_ANSWERS.includes(keyword)) return [takeBack(choiceInWords(keyword, value), without(answers, keyword))];
    return Object.keys(value).map((key) => takeBack(choiceInWords(keyword, { [key]: value[key] }), { ...answers, [keyword]: without(value, key) }));
  });
  return buttons.length ? ["Read with:", ...buttons] : [];
}

/** @param {[Role, string]} file */
function secondFile([role, what]) {
  const imported = source[role];
  if (!imported) return [];
  const verdict = !state.project ? `will be read as ${what}, once there is a line` : imported.problems.length ? `cannot be read as ${what} yet` : `was read as ${what}`;
  const actions = [button("Read it again", () => readWith(role, imported.answers)), button("Take it back", () => command("TakeBack", { role }), { "aria-label": `Take back ${what}` })];
  return [html("h3", {}, [`${imported.name} ${verdict}.`]), html("ul", { class: "remarks" }, remarksOn(role)), html("p", { class: "controls" }, [...actions, ...givenAnswers(role)])];
}

function drawSheet() {
  const sheet = shownSheet();
  const tabs = source.sheets.map((own, k) => {
    const choose = () => {
      chosenSheet = k;
      grid.reset();
      drawSource();
    };
    return button(own.name ?? "", choose, { "aria-pressed": `${own === sheet}` });
  });
  refill(byId("sheet-tabs"), tabs.length > 1 ? tabs : []);
  byId("source-grid").hidden = byId("table-buttons").hidden = !sheet;
  if (!sheet) return;
  const [firstFault] = Object.keys(sheet.marks);
  const place = JSON.stringify([source.line?.name, sheet.name]);
  if (firstFault && visited !== place && !byId("source-grid").contains(document.activeElement)) {
    [grid.row, grid.column] = firstFault.split(" ").map(Number);
    visited = place;
  }
  grid.show({ ...sheet, columns: sheet.uses.map((use, k) => ({ label: letters(k), state: JSON.stringify([use, sheet.name, lineAnswers().columns, lineAnswers().models]) })) });
}

function verdictOnTheLine() {
  const { line, sheets } = source;
  if (!line) return "This line came from no file. It is under Edit.";
  if (!line.isThere) return `This line came from ${line.name}. It is under Edit.`;
  const kept = state.project ? " Until then, the line stays as it was." : "";
  const mend = sheets.some(({ marks }) => Object.keys(marks).some((cell) => !cell.endsWith(" -1"))) ? " A marked cell can be corrected here." : "";
  return line.problems.length ? `${line.name} cannot be read yet.${mend}${kept}` : `${line.name} was read.`;
}

function drawSource() {
  const { line, sheets, edits } = source;
  byId("verdict-on-file").textContent = verdictOnTheLine();
  const onOptions = source.onOptions.map((remark) => html("li", { class: "warning" }, withControls("line", remark)));
  refill(byId("remarks"), [...decisions(), ...remarksOn("line"), ...onOptions]);
  byId("reading-flags").textContent = line?.decisions?.flags ? `In the terminal: ${line.decisions.flags}` : "";
  refill(byId("second-files"), SECOND_FILES.flatMap(secondFile));
  byId("was-edited").hidden = !edits;
  byId("edits").textContent = edits;
  const offers = (/** @type {string[]} */ keywords) => withControls("line", keywords.map((keyword) => ({ keyword, value: null })));
  const replace = button(line ? "Replace the file…" : "Bring a file…", () => pickFile((file) => upload("line", file)));
  refill(byId("source-files"), [html("span", { class: "offer" }, [replace]), ...offers(["team", "precedence", "orders", "setup_table"])]);
  byId("source").hidden = !line;
  const ofTables = sheets.length ? ["columns", ...(sheets.length > 1 ? ["sheet", "order_sheet"] : []), "range", "models", "decimal"] : [];
  refill(byId("other-offers"), offers([...ofTables, "encoding", "spacing", "aisle"]));
  refill(byId("answers"), givenAnswers("line"));
  drawSheet();
}

export async function drawReading() {
  source = await view("source");
  drawSource();
}

byId("drop-edits").addEventListener("click", () => command("DropEdits"));
byId("strike-rows").addEventListener("click", () => choose(withRowsToggled, grid.selection().rows));
byId("use-range").addEventListener("click", () => choose(withRange, grid.selection()));
byId("use-filter").addEventListener("click", () => choose(withFilter, grid.row, grid.column));
