// Duties in, roster out, through fairrota's two services. docs/api.md walks through it.
import { readFile, writeFile } from "node:fs/promises";
import { parseArgs } from "node:util";
import { readDuties, rosterCsv, savedPlan } from "./files.js";
import { planRoster } from "./planning.js";
import { ADDRESS_OPTIONS, connect } from "./services.js";

const USAGE = `usage: node plan.js DUTIES.csv [--style fixed|rotating] [--drivers N] [--seed N] [--work N]
         [--save PLAN.json] [--pattern-service HOST:PORT] [--tasklist-service HOST:PORT] > roster.csv`;

const OPTIONS = {
  style: { type: "string", default: "fixed" },
  drivers: { type: "string", default: "0" },
  seed: { type: "string", default: "0" },
  work: { type: "string", default: "0" },
  save: { type: "string" },
  ...ADDRESS_OPTIONS,
};
const STYLES = { fixed: "LIST_STYLE_FIXED", rotating: "LIST_STYLE_ROTATING" };

/** Gives the exit status: 3 if there is no roster that keeps every rule. */
async function main() {
  const { values: options, positionals } = parseArgs({ options: OPTIONS, allowPositionals: true });
  const areNumbers = [options.drivers, options.seed, options.work].every((text) => /^\d{1,9}$/.test(text));
  if (positionals.length !== 1 || !STYLES[options.style] || !areNumbers) throw new Error(USAGE);

  const request = {
    duties: readDuties(await readFile(positionals[0])),
    style: STYLES[options.style],
    drivers: Number(options.drivers),
    search: { seed: options.seed, work: Number(options.work) },
  };
  const services = connect(options["pattern-service"], options["tasklist-service"]);
  const answer = await planRoster(services, request, show);
  const { summary, no_plan: noPlan } = answer.at(-1);
  if (noPlan) {
    console.error(noPlan.description);
    return 3;
  }

  process.stdout.write(rosterCsv(answer));
  if (options.save) await writeFile(options.save, savedPlan(request, answer));
  console.error([...(summary.notices ?? []), summary.claim, summary.stop_reason].join("\n"));
  return summary.status === "RESULT_STATUS_RULES_BROKEN" ? 3 : 0;
}

function show({ step, progress }) {
  if (step) console.error(step);
  else if (progress.place_in_queue) console.error(`Number ${progress.place_in_queue} in the queue`);
  else console.error(`${Math.round(100 * (progress.fraction_done ?? 0))}%`);
}

process.exitCode = await main().catch((error) => {
  console.error(error.message);
  return 1;
});
