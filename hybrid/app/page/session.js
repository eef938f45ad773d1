// The talk with the server, which holds the project. Commands go one after another, and each brings the new state.
import { byId, html } from "../../output/page/dom.js";
import { Dropped, isAgreed, measureHeader, say } from "./message.js";

/**
 * @typedef {{rule: string, tasks: string[], message: string}} Violation
 * @typedef {{front: string[], back: string[], operator_count: number, operator_names: string[]}} Station
 * @typedef {{tasks: string[], stations: number[], people: string[]}} Pins
 * @typedef {{isRunning: boolean, progress: string, problems: string[], notice: string}} Job
 *
 * @typedef {object} Plan
 * @property {string} key  changes when the charts need new data
 * @property {string} status
 * @property {[string, string][]} figures
 * @property {[string, string][]} costs  of the balance as it is now
 * @property {boolean} isTidy
 * @property {string} shortfall
 * @property {boolean} canMeetTakt
 * @property {boolean} hasOrders  the line has orders that can be put in order for this balance
 * @property {boolean} hasList  that has been done
 * @property {string} claim
 * @property {string} proof  with the cost and its weights
 * @property {string[]} notes
 * @property {Station[]} stations
 * @property {boolean} isEdited
 * @property {string} differences  the conditions in which it is out of date, if any
 * @property {boolean} canBeJudged
 * @property {boolean} isSimulated
 * @property {Violation[]} violations
 * @property {{task: string, before: number | null, after: number}[] | null} moves  from today's plan, if there is one
 * @property {[string, number | null, number | null][]} transfers  each person who changes station, from where and to where
 * @property {string} command
 *
 * @typedef {object} Project
 * @property {string} summary
 * @property {string} unit
 * @property {boolean} lacksArcs
 * @property {boolean} mustBeOrdered  whether a search waits for the arcs
 * @property {string} unread  the files that cannot be read yet
 * @property {boolean} hasToday
 * @property {boolean} hasSweep
 * @property {Record<string, string | boolean>} options
 * @property {[string, string][]} settings  that are in force, and not in the bar
 * @property {Pins} pins
 * @property {Plan | null} plan
 * @property {{summary: string, members: (Violation & {remedy: string | null, number?: number, setting?: string})[], nearest: string[][]} | null} failure
 *
 * @typedef {{id: string, name: string, revision: string, edition: string, canUndo: boolean, canRedo: boolean, notice: string, job: Job | null, project: Project | null}} State
 */

const POLL_MILLISECONDS = 120;
const MILLISECONDS_TO_SAVE = 60_000;
const BEHIND = 409;
const WOULD_DISCARD = 428;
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
/** Tells of a new "state", of the "progress" of a search, and of "refusals" in the grids. */
export const news = new EventTarget();
/** @type {Promise<unknown>} */
let queue = Promise.resolve();
let unfinished = 0;
/** The part to scroll to when the page is no longer busy. @type {HTMLElement | null} */
let wanted = null;
/** Whether the end of a search has yet to be told. Its result may be on show a moment sooner. */
export let isWatching = false;
/** @type {() => Promise<unknown>} */
let requireReadiness = () => Promise.resolve();

/** A browser keeps its storage apart by port, so no other server on this computer can get the key. @param {string} key */
export function keepKey(key) {
  localStorage.setItem("key", key);
}

/** @param {string} method @param {string} path @param {BodyInit} [body] */
async function send(method, path, body) {
  const headers = { Key: localStorage.getItem("key") ?? "", Revision: state?.revision ?? "", Edition: state?.edition ?? "" };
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
    if (unfinished || !wanted) return;
    measureHeader(); // a message may have made it taller just now
    wanted.scrollIntoView();
    wanted = null;
  });
}

/** Scroll to a part of the page, once all is drawn and loaded. @param {string} id */
export function reveal(id) {
  wanted = byId(id);
  busyWith(Promise.resolve());
}

/** @param {unknown} error @param {number} status */
function hasStatus(error, status) {
  return error instanceof Refusal && error.status === status;
}

/** `ask` gives the new state. @param {(project: string) => Promise<State>} ask  gets the project's path */
function inTurn(ask) {
  const done = queue.then(async () => {
    try {
      adopt(await ask(`projects/${state.id}`));
    } catch (error) {
      if (hasStatus(error, BEHIND)) adopt(await request("GET", `projects/${state.id}`));
      throw error;
    }
  });
  queue = done.catch(() => {});
  return busyWith(done);
}

/** Load the project anew, as it may have changed elsewhere. */
export function refresh() {
  return inTurn((project) => request("GET", project));
}

/** A change that would discard work is made only if the user agrees. @param {(project: string, isConfirmed: boolean) => Promise<State>} ask */
function change(ask) {
  say([]);
  return inTurn((project) =>
    ask(project, false).catch(async (error) => {
      if (!hasStatus(error, WOULD_DISCARD)) throw error;
      if (!(await isAgreed(error.problems))) throw new Dropped();
      return ask(project, true);
    }),
  );
}

/** If it is refused, the promise fails. Unless that is caught, the page shows why. @param {string} name @param {object} fields */
export function command(name, fields = {}) {
  return change((project, isConfirmed) => request("POST", `${project}/commands/${name}`, JSON.stringify({ ...fields, is_confirmed: isConfirmed })));
}

/** @param {string} role @param {File} file */
export function upload(role, file) {
  return change((project, isConfirmed) => request("POST", `${project}/sources/${role}?name=${encodeURIComponent(file.name)}&is_confirmed=${isConfirmed}`, file));
}

/** The server gives nothing of a state that the page does not show. The page then catches up.
 * @template T @param {Promise<T>} asked @param {Error} [instead]  is thrown in that case */
function ofThisState(asked, instead) {
  return asked.catch(async (error) => {
    if (!hasStatus(error, BEHIND)) throw error;
    await refresh();
    throw instead ?? error;
  });
}

/** @param {string} name */
export function view(name) {
  return ofThisState(request("GET", `projects/${state.id}/views/${name}`), new Dropped());
}

/** @param {string} name */
export async function downloadFile(name) {
  await queue;
  return ofThisState(download(`projects/${state.id}/files/${name}`));
}

/** Load a page of the project into a frame. @param {HTMLIFrameElement} frame @param {string} subject @param {Record<string, string>} query */
export async function showPage(frame, subject, query = {}) {
  const asked = request("GET", `projects/${state.id}/tickets/${subject}?${new URLSearchParams(query)}`);
  const { address } = await ofThisState(asked, subject === "plan" ? undefined : new Dropped());
  frame.contentWindow?.location.replace(address); // unlike a new src, this adds nothing to the history
  await new Promise((done) => frame.addEventListener("load", done, { once: true }));
}

/** @param {() => Promise<unknown>} check  fails if no search may start */
export function beforeSearching(check) {
  requireReadiness = check;
}

/** Run a command that starts a search, and wait for its end. @param {string} name @param {object} fields */
export async function search(name, fields, onStart = () => {}) {
  await busyWith(requireReadiness().then(() => command(name, fields)));
  onStart();
  await watchSearch();
}

export async function watchSearch() {
  isWatching = true;
  try {
    while (state.job?.isRunning) {
      await new Promise((done) => setTimeout(done, POLL_MILLISECONDS));
      /** @type {Job | null} */
      const job = await view("job");
      if (!job?.isRunning) await refresh();
      else if (state.job?.isRunning) state.job = job;
      news.dispatchEvent(new Event("progress"));
    }
  } catch (error) {
    state.job = null; // nothing more is known of it
    throw error;
  } finally {
    isWatching = false;
    news.dispatchEvent(new Event("progress"));
  }
  if (state.job?.problems.length) throw new Refusal(state.job.problems);
  if (state.job?.notice) say([state.job.notice], false);
}
