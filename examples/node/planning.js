// A whole plan. The task-list service decides everything; this only carries its messages.
import { promisify } from "node:util";
import { patiently } from "./services.js";

/** Gives the messages of the answer: lists, roster chunks and last the summary, or else `no_plan`. */
export async function planRoster({ patterns, lists }, asked, watch) {
  const request = { ...asked, checkpoint_interval: { seconds: 1 } };
  const goOn = () => patiently(() => oneCall(lists, request, watch));
  for (;;) {
    let answer = await goOn();
    if (answer.at(-1).summary?.stop_reason === "STOP_REASON_SHUTDOWN") {
      // This best so far will do if no other replica can finish the search.
      answer = await goOn().catch(() => answer);
    }
    const question = answer.at(-1).rotations_wanted;
    if (!question) return confirmed(patterns, answer);
    request.rotations_found = await patiently(() => findRotations(patterns, question));
  }
}

/** If the call breaks, its part of an answer is dropped, and the request keeps its last checkpoint. */
async function oneCall(lists, request, watch) {
  const answer = [];
  for await (const response of lists.PlanRoster(request)) {
    if (response.checkpoint) request.checkpoint = response.checkpoint;
    else if (response.step || response.progress) watch(response);
    else answer.push(response);
  }
  return answer;
}

async function findRotations(patterns, question) {
  const responses = await patterns.FindRotations(question).toArray();
  return responses.at(-1).found;
}

/** Where the search changed the days off, the pattern service checks them again. */
async function confirmed(patterns, answer) {
  const checkRotation = promisify(patterns.CheckRotation).bind(patterns);
  for (const { days_off_check: check } of answer) {
    const { breaches } = check ? await patiently(() => checkRotation(check)) : {};
    if (breaches) throw new Error(`the days off break a rule: ${breaches[0].description}`);
  }
  return answer;
}
