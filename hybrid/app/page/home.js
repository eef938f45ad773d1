// The first screen: bring a line, or go back to earlier work.
import { byId, filled, html } from "../../output/page/dom.js";
import { button, caption, inputById, pickFile, refill, withinLimit } from "./controls.js";
import { download, request } from "./session.js";

/** @typedef {{id: string, name: string, changed: number, tasks?: number, scenarios?: number}} Earlier */

/** @param {{id: string}} project */
export function addressOf({ id }) {
  return `/?project=${id}`;
}

/** @param {File} file */
async function startWith(file) {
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
  const size = project.tasks ? `Tasks: ${project.tasks}. Scenarios: ${project.scenarios}.` : "Not read yet.";
  const when = new Date(1000 * project.changed).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" });
  const cells = [html("a", { href: addressOf(project) }, [project.name]), size, when, button("Delete", remove, { "aria-label": `Delete ${project.name}` })];
  return html("tr", {}, cells.map((cell) => html("td", {}, [cell])));
}

export async function drawHome() {
  /** @type {{samples: {name: string, about: string}[], recent: Earlier[]}} */
  const { samples, recent } = await request("GET", "home");
  const cards = samples.map(({ name, about }) => {
    const open = async () => location.assign(addressOf(await request("POST", `samples/${name}`)));
    return filled(button("", open), {}, caption(name.replace(".csv", "").replace("_", " "), about));
  });
  byId("samples").replaceChildren(...cards);
  refill(byId("recent"), recent.map(earlierRow));
  byId("earlier").hidden = recent.length === 0;
  byId("home").hidden = false;
}

byId("template").addEventListener("click", () => download("template.xlsx"));
byId("choose").addEventListener("click", () => pickFile(startWith));
byId("pasted").addEventListener("input", () => (byId("read-pasted").hidden = !inputById("pasted").value));
byId("read-pasted").addEventListener("click", () => startWithCells(inputById("pasted").value));
addEventListener("paste", (event) => {
  const text = event.clipboardData?.getData("text/plain").trim() ? event.clipboardData.getData("text/plain") : "";
  if (!byId("home").hidden && text && !inputById("pasted").value) startWithCells(text);
});

// A file that is dropped anywhere starts a new project.
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  const file = event.dataTransfer?.files[0];
  event.preventDefault();
  document.body.classList.remove("dropping");
  if (file) withinLimit(file).then(startWith);
});
