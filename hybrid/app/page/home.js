// The first screen: bring a line, or go back to earlier work.
import { byId, filled, html } from "../../output/page/dom.js";
import { button, caption, inputById, pickFile, refill, withinLimit } from "./controls.js";
import { download, request } from "./session.js";

/** @typedef {{id: string, name: string, changed: number, about?: string, words?: string, scenarios?: number}} Earlier */

/** @type {Earlier[]} */
let earlier = [];

/** @param {{id: string}} project */
export function addressOf({ id }) {
  return `/?project=${id}`;
}

/** @param {File} file */
export async function startWith(file) {
  location.assign(addressOf(await request("POST", `projects?name=${encodeURIComponent(file.name)}`, file)));
}

/** @param {string} text */
function startWithCells(text) {
  return withinLimit(new File([text], "Pasted cells")).then(startWith);
}

/** @param {Earlier} project */
function earlierRow(project) {
  const remove = async () => {
    if (!confirm(`Delete the project ${project.name} for good?`)) return;
    await request("DELETE", `projects/${project.id}`);
    await drawHome();
  };
  const size = (project.about ?? "Not read yet") + (project.scenarios ? ` · Scenarios: ${project.scenarios}` : "");
  const when = new Date(1000 * project.changed).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const cells = [html("a", { href: addressOf(project) }, [project.name]), size, when, button("Delete", remove, { "aria-label": `Delete ${project.name}` })];
  return html("tr", {}, cells.map((cell) => html("td", {}, [cell])));
}

function drawEarlier() {
  const words = inputById("wanted").value.toLowerCase().split(/\s+/);
  const found = earlier.filter((own) => words.every((word) => `${own.name} ${own.words ?? ""}`.toLowerCase().includes(word)));
  refill(byId("recent"), found.length ? found.map(earlierRow) : [html("tr", {}, [html("td", {}, ["No project has these words."])])]);
}

export async function drawHome() {
  /** @type {{samples: {name: string, about: string}[], recent: Earlier[]}} */
  const { samples, recent } = await request("GET", "home");
  const cards = samples.map(({ name, about }) => {
    const open = async () => location.assign(addressOf(await request("POST", `samples/${name}`)));
    return filled(button("", open), {}, caption(name.replace(".csv", "").replace("_", " "), about));
  });
  byId("samples").replaceChildren(...cards);
  earlier = recent;
  drawEarlier();
  byId("earlier").hidden = recent.length === 0;
  byId("home").hidden = false;
}

byId("template").addEventListener("click", () => download("template.xlsx"));
byId("empty-line").addEventListener("click", async () => location.assign(`${addressOf(await request("POST", "empty-line"))}#edit`));
byId("wanted").addEventListener("input", drawEarlier);
byId("choose").addEventListener("click", () => pickFile(startWith));
byId("pasted").addEventListener("input", () => (byId("read-pasted").hidden = !inputById("pasted").value));
byId("read-pasted").addEventListener("click", () => startWithCells(inputById("pasted").value));
addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain").trim() ? event.clipboardData.getData("text/plain") : "";
  if (!byId("home").hidden && text && !inputById("pasted").value && event.target !== byId("wanted")) startWithCells(text);
});
