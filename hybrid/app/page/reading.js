// The file as it was read: what the reader asks and says, and the table with each fault on its cell.
import { byId, html } from "../../output/page/dom.js";
import { button, pickFile, refill } from "./controls.js";
import { Grid } from "./grid.js";
import { choiceInWords, controlFor } from "./offers.js";
import { command, state, upload, view } from "./session.js";

/**
 * @typedef {(string | import("./offers.js").Offer)[]} Remark
 * @typedef {{name: string | null, rows: string[][], marks: Record<string, string>, isUsed: boolean, header: number | null, uses: string[]}} Sheet
 * @typedef {{names: Record<string, string>, answers: Record<string, any>, sheets: Sheet[], isEdited: boolean, problems?: Remark[], warnings?: Remark[], notes?: Remark[]}} Source
 */

const MERGED_ANSWERS = ["columns", "corrections"];
const HEADER_WITHIN = 30; // rows
/** @type {Source} */
let source;
/** @type {number | null} */
let chosenSheet = null;

const grid = new Grid(byId("source-grid"), (cells) => {
  const { name } = shownSheet();
  const address = (/** @type {number} */ row, /** @type {number} */ column) => `${name ? `${name}!` : ""}${letters(column)}${row + 1}`;
  return answer("corrections", Object.fromEntries(cells.map(([row, column, text]) => [address(row, column), text])));
});

/** @param {number} column @returns {string} */
function letters(column) {
  return (column >= 26 ? letters(Math.floor(column / 26) - 1) : "") + String.fromCharCode(65 + (column % 26));
}

/** The one that the user chose, or else the first with a fault, or the first that was used. */
function shownSheet() {
  const { sheets } = source;
  return sheets[chosenSheet ?? -1] ?? sheets.find(({ marks }) => Object.keys(marks).length) ?? sheets.find(({ isUsed }) => isUsed) ?? sheets[0];
}

/** @param {string} keyword @param {any} value */
function answer(keyword, value) {
  const merged = MERGED_ANSWERS.includes(keyword) ? { ...source.answers[keyword], ...value } : value;
  return command("Read", { answers: { ...source.answers, [keyword]: merged } });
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

/** @param {Remark} remark */
function withControls(remark) {
  const context = {
    words: remark.filter((part) => typeof part === "string").join(" "),
    sheets: source.sheets.flatMap(({ name }) => name ?? []),
    columns: source.sheets.length ? columnsOf(shownSheet()) : [],
    answer,
  };
  return remark.map((part) => (typeof part === "string" ? part : controlFor(part, context)));
}

/** Each answer that was given, with a way to take it back. */
function givenAnswers() {
  const takeBack = (/** @type {string} */ words, /** @type {object} */ fields) =>
    button(`${words} ✕`, () => command("Read", { answers: source.answers, ...fields }), { title: "Take this back" });
  const without = (/** @type {Record<string, any>} */ of, /** @type {string} */ key) => Object.fromEntries(Object.entries(of).filter(([own]) => own !== key));
  const files = Object.entries(without(source.names, "line")).map(([role, name]) => takeBack(`${name} as the ${role}`, { without: role }));
  const answers = Object.entries(source.answers).flatMap(([keyword, value]) => {
    if (!MERGED_ANSWERS.includes(keyword)) return [takeBack(choiceInWords(keyword, value), { answers: without(source.answers, keyword) })];
    return Object.keys(value).map((key) => takeBack(choiceInWords(keyword, { [key]: value[key] }), { answers: { ...source.answers, [keyword]: without(value, key) } }));
  });
  return files.length + answers.length ? ["Read with:", ...files, ...answers] : [];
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
  byId("source-grid").hidden = !sheet;
  if (!sheet) return;
  const width = sheet.rows.reduce((most, row) => Math.max(most, row.length), 1);
  const [firstFault] = Object.keys(sheet.marks);
  if (firstFault) [grid.row, grid.column] = firstFault.split(" ").map(Number);
  grid.show({ ...sheet, columns: Array.from({ length: width }, (_, k) => ({ label: letters(k), use: sheet.uses[k] })) });
}

function drawSource() {
  const { names, problems = [], warnings = [], notes = [] } = source;
  const kept = state.project ? " Until then, the line stays as it was." : "";
  const mend = source.sheets.some(({ marks }) => Object.keys(marks).some((cell) => !cell.endsWith(" -1"))) ? " A marked cell can be corrected here." : "";
  byId("verdict-on-file").textContent = problems.length ? `${names.line} cannot be read yet.${mend}${kept}` : `${names.line} was read.`;
  byId("was-edited").hidden = !source.isEdited;
  const items = (/** @type {string} */ kind, /** @type {Remark[]} */ remarks) => remarks.map((remark) => html("li", { class: kind }, withControls(remark)));
  refill(byId("remarks"), [...items("problem", problems), ...items("warning", warnings), ...items("", notes)]);
  const offers = (/** @type {string[]} */ keywords) => withControls(keywords.map((keyword) => ({ keyword, value: null })));
  const replace = button("Replace the file…", () => pickFile((file) => upload("line", file)));
  refill(byId("source-files"), [html("span", { class: "offer" }, [replace]), ...offers(["team", "precedence"])]);
  const ofTables = source.sheets.length ? ["columns", ...(source.sheets.length > 1 ? ["sheet"] : []), "models"] : [];
  refill(byId("other-offers"), offers([...ofTables, "encoding", "spacing", "aisle"]));
  refill(byId("answers"), givenAnswers());
  drawSheet();
}

export async function drawReading() {
  const found = await view("source");
  byId("source").hidden = !found;
  if (found) {
    source = found;
    drawSource();
  } else {
    byId("verdict-on-file").textContent = "This line came in a project's file, so there is no table to read. It is under Edit.";
  }
}
