// The talk with the server, which holds the project. Commands go one after another, and each brings the new state.
import { html } from "../../output/page/dom.js";
import { say } from "./message.js";

/**
 * @typedef {{rule: string, tasks: string[], message: string}} Violation
 * @typedef {{front: string[], back: string[], operator_count?: number, operator_names?: string[]}} Station
 * @typedef {{tasks: string[], stations: number[], people: string[]}} Pins
 * @typedef {{isRunning: boolean, progress: string, problems: string[]}} Job
 *
 * @typedef {object} Plan
 * @property {string} key  changes when the charts need new data
 * @property {string} status
 * @property {[string, string][]} figures
 * @property {string} claim
 * @property {string[]} notes
 * @property {Station[]} stations
 * @property {boolean} isEdited
 * @property {boolean} isStale
 * @property {boolean} canBeJudged
 * @property {boolean} isSimulated
 * @property {Violation[]} violations
 * @property {string} command
 *
 * @typedef {object} Project
 * @property {string} name
 * @property {string} summary
 * @property {string} unit
 * @property {boolean} lacksArcs
 * @property {boolean} hasToday
 * @property {boolean} hasSweep
 * @property {Record<string, string | boolean>} options
 * @property {Pins} pins
 * @property {Plan | null} plan
 * @property {{summary: string, members: (Violation & {remedy: string | null})[]} | null} failure
 *
 * @typedef {{id: string, revision: string, canUndo: boolean, canRedo: boolean, job: Job | null, project: Project | null}} State
 */

const POLL_MILLISECONDS = 120;
const MILLISECONDS_TO_SAVE = 60_000;
const BEHIND = 409;
const NO_ANSWER = "The server does not answer. All but this last step is kept: run hybrid app again, and open the address that it prints.";

export class Refusal extends Error {
  /** @param {string[]} problems */
  constructor(problems, status = 0) {
    super(problems.join("\n"));
    this.problems = problems;
    this.status = status;
  }
}

/** @type {State} */
export let state;
/** Tells of a new "state", and of the "progress" of a search. */
export const news = new EventTarget();
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let unfinished = 0;

/** A browser keeps its storage apart by port, so no other server on this computer can get the key. @param {string} key */
export function keepKey(key) {
  localStorage.setItem("key", key);
}

/** @param {string} method @param {string} path @param {BodyInit} [body] */
async function send(method, path, body) {
  const headers = { Key: localStorage.getItem("key") ?? "", Revision: state?.revision ?? "" };
  const response = await fetch(`/api/${path}`, { method, body, headers }).catch(() => {
    throw new Refusal([NO_ANSWER]);
  });
  if (response.ok) return response;
  const isJson = response.headers.get("Content-Type") === "application/json";
  throw new Refusal(isJson ? (await response.json()).problems : [await response.text()], response.status);
}

/** @param {string} method @param {string} path @param {BodyInit} [body] */
export async function request(method, path, body) {
  return (await send(method, path, body)).json();
}

/** Save a file of the server's. If it cannot be had, the promise fails. @param {string} path */
export async function download(path) {
  const response = await send("GET", path);
  const name = decodeURIComponent(response.headers.get("Content-Disposition")?.split("''")[1] ?? "");
  const href = URL.createObjectURL(await response.blob());
  html("a", { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), MILLISECONDS_TO_SAVE);
}

/** @param {State} next */
export function adopt(next) {
  state = next;
  news.dispatchEvent(new Event("state"));
}

/** The page counts as busy until all such work has ended. @template T @param {Promise<T>} work */
export function busyWith(work) {
  unfinished += 1;
  document.body.setAttribute("aria-busy", "true");
  return work.finally(() => {
    unfinished -= 1;
    document.body.setAttribute("aria-busy", `${unfinished > 0}`);
  });
}

/** @param {string} method @param {string} path  below the project's own @param {BodyInit} [body] */
function inTurn(method, path, body) {
  const done = queue.then(async () => {
    try {
      adopt(await request(method, `projects/${state.id}${path}`, body));
    } catch (error) {
      if (error instanceof Refusal && error.status === BEHIND) adopt(await request("GET", `projects/${state.id}`));
      throw error;
    }
  });
  queue = done.catch(() => {});
  return busyWith(done);
}

/** If it is refused, the promise fails. Unless that is caught, the page shows why. @param {string} name @param {object} fields */
export function command(name, fields = {}) {
  say([]);
  return inTurn("POST", `/commands/${name}`, JSON.stringify(fields));
}

/** @param {string} role @param {File} file */
export function upload(role, file) {
  say([]);
  return inTurn("POST", `/sources/${role}?name=${encodeURIComponent(file.name)}`, file);
}

/** @param {string} name */
export function view(name) {
  return request("GET", `projects/${state.id}/views/${name}`);
}

/** @param {string} name */
export function downloadFile(name) {
  return download(`projects/${state.id}/files/${name}`);
}

/** Load a page of the project into a frame. @param {HTMLIFrameElement} frame @param {string} subject @param {Record<string, string>} query */
export async function showPage(frame, subject, query = {}) {
  const { address } = await request("GET", `projects/${state.id}/tickets/${subject}?${new URLSearchParams(query)}`);
  frame.contentWindow?.location.replace(address); // unlike a new src, this adds nothing to the history
}

/** Run a command that starts a search, and wait for its end. @param {string} name @param {object} fields */
export async function search(name, fields) {
  await command(name, fields);
  await watchSearch();
}

export async function watchSearch() {
  while (state.job?.isRunning) {
    await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
    /** @type {Job | null} */
    const job = await view("job");
    if (!job?.isRunning) await inTurn("GET", "");
    else if (state.job?.isRunning) state.job = job;
    news.dispatchEvent(new Event("progress"));
  }
  if (state.job?.problems.length) throw new Refusal(state.job.problems);
}
