// Names reach the page as text nodes. The only markup taken from the server is what the report crate has escaped.

/**
 * @typedef {string | number | null} Cell
 * @typedef {{task_id: number, instance: string, label: string, seed: ?number, state: string,
 *   attempts: number, error: string}} Failure
 * @typedef {{name: string, state: string, tasks: number, queued: number, running: number, done: number,
 *   failed: number, cancelled: number, remaining_ms: number, seconds_left: ?number, failures: Failure[],
 *   unservable: {tasks: number, reason: string}[], warnings: string[]}} Campaign
 * @typedef {{name: string, host: string, slots: number, running: number, runs: number, cpu_model: string,
 *   kernel: string, calibration: ?number, seconds_left: ?number}} Worker
 * @typedef {{serving: boolean, campaigns: Campaign[], workers: Worker[], warnings: string[]}} Status
 * @typedef {{run_id: number, instance: string, label: string, seed: ?number, limit: ?number, rpd: ?number,
 *   cpu_ms: number}} Run
 */

const POLL_MS = 1000;
const token = new URLSearchParams(location.search).get("token") ?? "";

/** What the page shows. `counts` are the campaign's when its results were last fetched. */
const view = { campaign: "", counts: "", meansAreStale: false, before: 0, oldestListed: 0, run: 0 };

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/**
 * @param {string} tag
 * @param {(Node | string)[]} children
 */
function element(tag, children, className = "") {
  const made = document.createElement(tag);
  made.append(...children);
  if (className) made.className = className;
  return made;
}

/**
 * Leaves unchanged content alone, so that a selection or the focus survives a poll.
 * @param {string} id
 * @param {(Node | string)[]} children
 */
function fill(id, children) {
  const fresh = element("div", children);
  if (fresh.innerHTML !== byId(id).innerHTML) byId(id).replaceChildren(...fresh.childNodes);
}

/**
 * @param {string} caption
 * @param {string[]} columns
 * @param {Cell[][]} rows
 * @param {(column: number) => boolean} isNumeric
 */
function table(caption, columns, rows, isNumeric) {
  const classes = columns.map((_, column) => (isNumeric(column) ? "number" : ""));
  /** @type {(tag: string, cells: Cell[]) => HTMLElement} */
  const row = (tag, cells) =>
    element("tr", cells.map((cell, column) => element(tag, [String(cell ?? "-")], classes[column])));
  const parts = [element("thead", [row("th", columns)]), element("tbody", rows.map((cells) => row("td", cells)))];
  return element("table", caption ? [element("caption", [caption]), ...parts] : parts);
}

/**
 * @param {string} path
 * @param {Record<string, string>} parameters
 * @param {RequestInit} [request]
 */
async function api(path, parameters = {}, request) {
  const response = await fetch(`api/${path}?${new URLSearchParams({ ...parameters, token })}`, request);
  if (!response.ok) throw new Error(await response.text());
  return response.json();
}

/** @param {unknown} error */
function describe(error) {
  const gone = "flowfleet has stopped, or is out of reach. `flowfleet dashboard` shows the database afterwards.";
  return error instanceof Error && !(error instanceof TypeError) ? error.message : gone;
}

/** @param {unknown} error */
function showProblem(error) {
  fill("problem", [describe(error)]);
  byId("problem").hidden = false;
}

/** @param {number} count */
const grouped = (count) => Math.round(count).toLocaleString("en");

/** @param {?number} seconds */
function duration(seconds) {
  if (seconds === null) return "-";
  const whole = Math.ceil(seconds);
  const [days, hours, minutes] = [whole / 86400, (whole / 3600) % 24, (whole / 60) % 60].map(Math.floor);
  if (days) return `${days} d ${hours} h`;
  if (hours) return `${hours} h ${minutes} min`;
  return minutes ? `${minutes} min ${whole % 60} s` : `${whole} s`;
}

/**
 * @param {Status} status
 * @param {Campaign} campaign
 */
function showProgress(status, campaign) {
  const state = campaign.state === "active" && !status.serving ? "stopped" : campaign.state;
  const percent = Math.floor((100 * campaign.done) / Math.max(campaign.tasks, 1));
  document.title = `${percent}% ${campaign.name} · flowfleet`;
  fill("name", [campaign.name]);
  fill("state", [state]);
  byId("state").className = state;
  Object.assign(byId("progress"), { max: campaign.tasks, value: campaign.done });
  const figures = {
    [`done (${percent}%)`]: `${grouped(campaign.done)} of ${grouped(campaign.tasks)}`,
    "time left": duration(campaign.seconds_left),
    "CPU time left": duration(campaign.remaining_ms / 1000),
    running: grouped(campaign.running),
    queued: grouped(campaign.queued),
    failed: grouped(campaign.failed),
    ...(campaign.cancelled ? { cancelled: grouped(campaign.cancelled) } : {}),
  };
  /** @type {(figure: [string, string]) => HTMLElement} */
  const tile = ([name, value]) => element("div", [element("dt", [name]), element("dd", [value])]);
  fill("figures", Object.entries(figures).map(tile));

  // The tables repeat some of the campaign's warnings.
  const told = byId("means").textContent ?? "";
  const waiting = campaign.unservable.map(({ tasks, reason }) => `${grouped(tasks)} tasks wait: ${reason}.`);
  const warnings = [...status.warnings, ...waiting, ...campaign.warnings].filter((text) => !told.includes(text));
  fill("warnings", warnings.map((text) => element("p", [text], "warning")));
}

/** @param {Worker[]} workers */
function showWorkers(workers) {
  const columns = ["worker", "host", "CPU", "kernel", "busy slots", "runs", "calibration", "ends in"];
  const rows = workers.map((worker) => [
    worker.name,
    worker.host,
    worker.cpu_model,
    worker.kernel,
    `${worker.running} of ${worker.slots}`,
    grouped(worker.runs),
    worker.calibration === null ? null : grouped(worker.calibration),
    duration(worker.seconds_left),
  ]);
  byId("workers").hidden = !rows.length;
  fill("workers", [table(`Workers (${rows.length})`, columns, rows, (column) => column > 3)]);
}

/** @param {Campaign} campaign */
function showFailures({ failures, failed }) {
  const columns = ["task", "instance", "algorithm", "seed", "state", "attempts", "error"];
  const rows = failures.map((it) => [it.task_id, it.instance, it.label, it.seed, it.state, it.attempts, it.error]);
  const caption = failed > rows.length ? `Failures (${rows.length} of ${grouped(failed)}; see the tasks view)` : "Failures";
  byId("failures").hidden = !rows.length;
  fill("failures", [table(caption, columns, rows, () => false)]);
}

async function loadMeans() {
  const { campaign } = view;
  /** @type {{html: string, stale: boolean}} */
  const { html, stale } = await api("means", { campaign });
  if (campaign !== view.campaign) return;
  view.meansAreStale = stale;
  const fresh = Object.assign(element("div", []), { innerHTML: html });
  fill("means", [...fresh.childNodes]);
}

function runsWanted() {
  const page = view.before ? { before: String(view.before) } : undefined;
  return { campaign: view.campaign, find: field("find").value, ...page };
}

async function loadRuns() {
  const wanted = runsWanted();
  /** @type {{runs: Run[], has_older: boolean}} */
  const { runs, has_older } = await api("runs", wanted);
  if (JSON.stringify(wanted) !== JSON.stringify(runsWanted())) return;
  const columns = ["run", "instance", "algorithm", "seed", "limit", "RPD", "CPU ms"];
  const rows = runs.map((run) => [
    run.run_id,
    run.instance,
    run.label,
    run.seed,
    run.limit,
    run.rpd?.toFixed(3) ?? null,
    run.cpu_ms.toFixed(1),
  ]);
  const list = table("", columns, rows, (column) => column > 2);
  list.querySelectorAll("tbody tr").forEach((row) => row.setAttribute("tabindex", "0"));
  fill("runs", [list]);
  view.oldestListed = runs.at(-1)?.run_id ?? 0;
  field("older").disabled = !has_older;
  field("newest").disabled = !view.before;
  if (!view.run && runs[0]) await showRun(runs[0].run_id);
  markRun();
}

function markRun() {
  for (const row of byId("runs").querySelectorAll("tbody tr")) {
    row.setAttribute("aria-current", String(Number(row.firstChild?.textContent) === view.run));
  }
}

/** @param {number} run */
async function showRun(run) {
  view.run = run;
  markRun();
  /** @type {Record<string, string>} */
  const plots = await api(`runs/${run}`);
  if (run !== view.run) return;
  for (const id of ["gantt", "convergence"]) Object.assign(byId(id), { innerHTML: plots[id], hidden: false });
}

/**
 * The one in the address; else the one shown so far, the newest that is active, or the newest.
 * @param {Campaign[]} campaigns
 */
function chosen(campaigns) {
  const asked = new URLSearchParams(location.hash.slice(1)).get("campaign") ?? view.campaign;
  const named = campaigns.find(({ name }) => name === asked);
  return named ?? campaigns.findLast(({ state }) => state === "active") ?? campaigns.at(-1);
}

/** @param {string} name */
function campaignLink(name) {
  const link = element("a", [name]);
  link.setAttribute("href", `#${new URLSearchParams({ campaign: name })}`);
  link.setAttribute("aria-current", String(name === view.campaign));
  return link;
}

async function refresh() {
  /** @type {Status} */
  const status = await api("status");
  const campaign = chosen(status.campaigns);
  byId("problem").hidden = true;
  byId("empty").hidden = Boolean(campaign);
  byId("overview").hidden = !campaign;
  fill("connection", [status.serving ? "live" : "no coordinator is running"]);
  if (!campaign) return;
  if (campaign.name !== view.campaign) {
    Object.assign(view, { campaign: campaign.name, counts: "", before: 0, run: 0 });
    field("find").value = "";
    byId("gantt").hidden = byId("convergence").hidden = true;
    fill("means", []);
  }
  fill("campaigns", status.campaigns.map(({ name }) => campaignLink(name)));
  showProgress(status, campaign);
  showWorkers(status.workers);
  showFailures(campaign);

  const counts = [campaign.name, campaign.tasks, campaign.done, campaign.failed].join();
  const changed = counts !== view.counts;
  // A list that is being searched, paged or pointed at holds still.
  const follows = !view.before && !field("find").value && !byId("runs").matches(":hover, :focus-within");
  await Promise.all([(changed || view.meansAreStale) && loadMeans(), changed && (follows || !view.run) && loadRuns()]);
  view.counts = counts;
}

async function poll() {
  if (!document.hidden || !view.counts) {
    await refresh().catch((error) => {
      fill("connection", ["not connected"]);
      showProblem(error);
    });
  }
  setTimeout(poll, POLL_MS);
}

/** @param {Event} event */
async function runQuery(event) {
  event.preventDefault();
  field("execute").disabled = true;
  try {
    /** @type {{columns: string[], rows: Cell[][], truncated: boolean}} */
    const { columns, rows, truncated } = await api("sql", {}, { method: "POST", body: field("sql").value });
    const count = `${rows.length} ${rows.length === 1 ? "row" : "rows"}`;
    fill("result", [table("", columns, rows, (column) => rows.some((row) => typeof row[column] === "number"))]);
    fill("outcome", [truncated ? `The first ${count}; \`flowfleet sql\` gives them all.` : count]);
    byId("outcome").classList.remove("error");
  } catch (error) {
    fill("result", []);
    fill("outcome", [describe(error)]);
    byId("outcome").classList.add("error");
  }
  field("execute").disabled = false;
}

/** @param {number} before */
function turnTo(before) {
  view.before = before;
  loadRuns().catch(showProblem);
}

/** @param {Event} event */
function pickRun({ target }) {
  const row = target instanceof Element ? target.closest("tbody tr") : null;
  if (row) showRun(Number(row.firstChild?.textContent)).catch(showProblem);
}

let typing = 0;
addEventListener("hashchange", () => refresh().catch(showProblem));
byId("find").addEventListener("input", () => {
  // A search may read every run, so it waits for a pause in the typing.
  clearTimeout(typing);
  typing = setTimeout(() => turnTo(0), 200);
});
byId("newest").addEventListener("click", () => turnTo(0));
byId("older").addEventListener("click", () => turnTo(view.oldestListed));
byId("runs").addEventListener("click", pickRun);
byId("runs").addEventListener("keydown", (event) => event.key === "Enter" && pickRun(event));
byId("query").addEventListener("submit", runQuery);
byId("sql").addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) byId("execute").click();
});
poll();
