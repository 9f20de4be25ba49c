// The life of a schedule. Each answer holds one that goes into the next request unchanged.
import { promisify } from "node:util";
import { patiently } from "./services.js";

/** Lays the answer of `planRoster` on real dates. */
export function publish(lists, duties, plan, firstDate, lastDate) {
  return publishSchedule(lists, {
    duties,
    rules: plan.at(-1).summary.rules,
    roster: { drivers: plan.flatMap((response) => response.roster_chunk?.drivers ?? []) },
    first_date: firstDate,
    last_date: lastDate,
  });
}

/** Looks for the fewest changes that cover the duties and keep the rules: none, if they already do. */
export function revise(lists, schedule) {
  return publishSchedule(lists, { schedule, revise: true });
}

/** Begins the next period. The service carries on the hours, the rules and the days worked. */
export function nextPeriod(lists, schedule, firstDate, lastDate) {
  return publishSchedule(lists, { schedule, first_date: firstDate, last_date: lastDate });
}

/** Records a sick call, and covers the duty with the drivers who are at work. */
export function sickCall(lists, schedule, driver, date) {
  const absence = { driver, first_date: date, last_date: date, kind: "sickness", unforeseen: true };
  return edit(lists, { schedule, edits: [{ add_absence: absence }], repair: true });
}

/** Swaps a driver's date with the best partner that the rules allow. */
export async function swap(lists, schedule, driver, date) {
  const { options } = await unary(lists, "FindSwaps", { schedule, driver, dates: [date], count: 1 });
  if (!options) throw new Error(`nobody can swap with driver ${driver} on ${date}`);
  return edit(lists, { schedule, edits: options[0].edits });
}

/** Gives the state of every rule, the open duties and each driver's hours. */
export async function measure(lists, schedule) {
  const { report } = await unary(lists, "MeasureSchedule", { schedule, skip_measures: true });
  return report;
}

async function publishSchedule(lists, request) {
  const responses = await patiently(() => lists.PublishSchedule(request).toArray());
  const { schedule, changes = [] } = responses.at(-1).published;
  return { schedule, changes };
}

async function edit(lists, request) {
  const { schedule, effect } = await unary(lists, "EditSchedule", request);
  return { schedule, changes: effect.changes ?? [] };
}

function unary(lists, method, request) {
  return patiently(() => promisify(lists[method]).call(lists, request));
}
