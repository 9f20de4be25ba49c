// A depot's days, with the schedule kept in one JSON file. docs/api.md walks through it.
import { readFile, rename, writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import * as schedules from "./schedules.js";
import { ADDRESS_OPTIONS, connect } from "./services.js";

const USAGE = `usage: node depot.js SCHEDULE.json COMMAND [--tasklist-service HOST:PORT]
commands: publish PLAN.json FROM TO | sick DRIVER DATE | swap DRIVER DATE | revise | next FROM TO`;

const CHANGES = new Map([
  ["sick", schedules.sickCall],
  ["swap", schedules.swap],
  ["revise", schedules.revise],
  ["next", schedules.nextPeriod],
]);

const readJson = async (path) => JSON.parse(await readFile(path));

/** Gives the new schedule, and the changes to what had been handed out. */
async function run(lists, file, command, words) {
  if (command === "publish" && words.length === 3) {
    const [planFile, from, to] = words;
    const { request, answer } = await readJson(planFile);
    return schedules.publish(lists, request.duties, answer, from, to);
  }
  if (!CHANGES.has(command) || words.length !== (command === "revise" ? 0 : 2)) throw new Error(USAGE);
  return CHANGES.get(command)(lists, await readJson(file), ...words);
}

/** Prints who must be told what. Gives the exit status: 3 if a duty is open or a rule is broken. */
async function main() {
  const { values: options, positionals } = parseArgs({ options: ADDRESS_OPTIONS, allowPositionals: true });
  const [file, command, ...words] = positionals;
  const { lists } = connect(options["pattern-service"], options["tasklist-service"]);
  const { schedule, changes } = await run(lists, file, command, words);
  const { violations = [] } = await schedules.measure(lists, schedule);
  await writeFile(`${file}.new`, JSON.stringify(schedule));
  await rename(`${file}.new`, file);

  for (const { date, driver, before, after, far_start: isFar } of changes) {
    console.log(`${date}, driver ${driver}: ${after} instead of ${before}${isFar ? ", a far start" : ""}`);
  }
  for (const { date, description } of violations) console.error(`${date}: ${description}`);
  return violations.length ? 3 : 0;
}

process.exitCode = await main().catch((error) => {
  console.error(error.message);
  return 1;
});
