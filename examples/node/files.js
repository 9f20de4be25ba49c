// The files: a clean duty table in; the roster, and the plan for `fairrota report`, out.
import { parse } from "csv-parse/sync";

const DAYS = ["mon", "tue", "wed", "thu", "fri", "sat", "sun"];
const DAY_TYPES = { weekday: "mon-fri", weekend: "sat-sun", daily: "mon-sun" };

/** `Duty` messages from a table as `fairrota import` prints it. */
export function readDuties(text) {
  const toDuty = (row, { lines }) => {
    try {
      return duty(row);
    } catch (error) {
      throw new Error(`line ${lines}: ${error.message}`);
    }
  };
  return parse(text, { columns: true, bom: true, skip_empty_lines: true, on_record: toDuty });
}

function duty(row) {
  if (row.season) throw new Error("a plan is for one season: keep its duties, and drop the season column");
  return {
    id: row.duty,
    day_type: row.day_type,
    days: weekdays(row.day_type),
    depot: row.depot,
    paid_minutes: minutes(row.hours),
    start_minute: row.start ? minutes(row.start) : undefined,
    end_minute: row.end ? minutes(row.end) : undefined,
    shift: row.shift,
    subset: row.subset,
    needs: row.needs?.match(/\S+/g) ?? [],
  };
}

/** "saturday", "mon-thu" or "weekday", as `Weekday` numbers. Monday is 1. */
function weekdays(dayType = "") {
  const ends = (DAY_TYPES[dayType] ?? dayType).split("-");
  const [first, last = first] = ends.map((day) => DAYS.indexOf(day.slice(0, 3)));
  if (!/^[a-z]+(-[a-z]+)?$/.test(dayType) || first < 0 || last < 0) {
    throw new Error(`day_type "${dayType}" is no day or range of days`);
  }
  return Array.from({ length: ((last - first + 7) % 7) + 1 }, (_, n) => ((first + n) % 7) + 1);
}

function minutes(time) {
  const [, h, mm] = /^(\d+):([0-5]\d)$/.exec(time) ?? [];
  if (!h) throw new Error(`"${time}" is not H:MM`);
  return 60 * Number(h) + Number(mm);
}

export function rosterCsv(answer) {
  const rows = answer
    .flatMap((response) => response.roster_chunk?.drivers ?? [])
    .flatMap(({ driver, kind, subcycle, weeks }) => {
      const who = [driver, kind.replace("DRIVER_KIND_", "").toLowerCase(), subcycle];
      return weeks.map((week, index) => [...who, index + 1, ...week.days]);
    });
  const quoted = (cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  const header = ["driver", "kind", "subcycle", "week", ...DAYS];
  return [header, ...rows].map((row) => `${row.map(quoted).join(",")}\n`).join("");
}

/** Protobuf JSON differs from these messages only in writing a Duration as "1.5s". */
export function savedPlan(request, answer) {
  const duration = ({ seconds = 0, nanos = 0 }) => `${seconds}.${String(nanos).padStart(9, "0")}s`;
  const durations = (key, value) => (["elapsed", "time_limit"].includes(key) ? duration(value) : value);
  return JSON.stringify({ request, answer }, durations);
}
