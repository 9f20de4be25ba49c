"use strict";
// Names reach the page as text nodes only, never as markup.
const DAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];
const MOST_MATCHES = 40;
const data = JSON.parse(document.getElementById("lookup").textContent);
const drivers = data.drivers.map(([name, kind, list, subset, paid, gap, minutes, weekends, weeks]) => (
  { name, kind, list, subset, paid, gap, minutes, weekends, weeks }
));
const found = document.getElementById("found");
const input = document.querySelector("#search input");

function element(tag, children = [], properties = {}) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

const button = (text, onclick) => element("button", [text], { type: "button", onclick });
const counted = (number, noun) => `${number} ${noun}${number === 1 ? "" : "s"}`;
const clock = (minutes) => `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;

function weekRow(week, index) {
  const cells = data.weeks[week].map((cell) => data.cells[cell]);
  const days = cells.map(([id, times, paid]) => element("td", [id, element("small", [times])], {
    className: paid === null ? "off" : id === "reserve" ? "reserve" : "",
  }));
  const total = cells.reduce((sum, cell) => sum + cell[2], 0);
  return element("tr", [element("th", [index + 1]), ...days, element("td", [clock(total)])]);
}

function card(driver) {
  const work = driver.list ? `Holds ${driver.kind} list ${driver.list}` : "Works relief";
  const where = ["", "all"].includes(driver.subset) ? "" : `, mostly in ${driver.subset}`;
  const facts = `${work}${where}. In ${counted(data.horizon, "week")}: ${driver.paid}, which is ${driver.gap} `
    + `from the target, and ${counted(driver.weekends, "weekend")} off.`;
  const head = element("tr", ["Week", ...DAYS, "Paid"].map((text) => element("th", [text])));
  const rows = [element("thead", [head]), element("tbody", driver.weeks.map(weekRow))];
  return [
    element("h2", [`Driver ${driver.name}`]),
    element("p", [facts]),
    element("div", [element("table", rows, { className: "data" })], { className: "wide" }),
  ];
}

function printDriver() {
  document.body.classList.add("one-driver");
  window.print();
}

function dismiss() {
  input.value = "";
  found.hidden = true;
}

function present(children, actions = []) {
  const buttons = element("div", [...actions, button("Close", dismiss)], { className: "actions" });
  found.replaceChildren(buttons, ...children);
  found.hidden = false;
  found.scrollTop = 0;
}

const show = (driver, more = []) => present([...card(driver), ...more], [button("Print", printDriver)]);

function choices(words, matches) {
  const buttons = matches.slice(0, MOST_MATCHES).map((driver) => button(driver.name, () => show(driver)));
  const rest = matches.length > MOST_MATCHES ? `and ${matches.length - MOST_MATCHES} more` : "";
  return matches.length ? [element("p", [`${words} `, ...buttons, rest], { className: "small screen" })] : [];
}

function workersOf(query) {
  const isDuty = data.cells.map(([id, , paid]) => paid !== null && id.toLowerCase() === query);
  const hasDuty = data.weeks.map((week) => week.some((cell) => isDuty[cell]));
  return drivers.filter((driver) => driver.weeks.some((week) => hasDuty[week]));
}

function search(text) {
  const query = text.trim().toLowerCase();
  found.hidden = true;
  if (!query) return;
  const named = drivers.filter((driver) => driver.name.toLowerCase().includes(query));
  const exact = named.find((driver) => driver.name.toLowerCase() === query) ?? (named.length === 1 && named[0]);
  const workers = choices(`Duty ${text.trim()} is worked by`, workersOf(query));
  if (exact) return show(exact, workers);
  const matches = [...choices("Drivers", named), ...workers];
  present(matches.length ? matches : [element("p", [`No driver or duty is called “${text.trim()}”.`])]);
}

function follow(hash) {
  const name = new URLSearchParams(hash.slice(1)).get("driver");
  const driver = drivers.find((each) => each.name === name);
  if (driver) show(driver);
}

function watchChart() {
  const chart = document.querySelector("#hours-plot svg");
  const ranked = [...drivers].sort((a, b) => !a.list - !b.list || a.minutes - b.minutes);
  const at = (event) => {
    const box = chart.getBoundingClientRect();
    const place = Math.floor((event.clientX - box.left) / box.width * ranked.length);
    return ranked[Math.max(0, Math.min(ranked.length - 1, place))];
  };
  chart.onclick = (event) => show(at(event));
  chart.onmousemove = (event) => {
    const { name, paid, gap } = at(event);
    document.getElementById("pointed").textContent = `Driver ${name}: ${paid} (${gap}). Click for the weeks.`;
  };
}

input.oninput = () => search(input.value);
input.form.onsubmit = (event) => event.preventDefault();
document.onkeydown = ({ key }) => { if (key === "Escape") dismiss(); };
document.onpointerdown = ({ target }) => { if (!target.closest("#found, #search")) dismiss(); };
window.onhashchange = () => follow(location.hash);
window.onafterprint = () => document.body.classList.remove("one-driver");
document.onclick = ({ target }) => {
  // A link to the driver already in the address changes no hash.
  if (target.hash && target.hash === location.hash) follow(target.hash);
  if (target.id === "open-all") document.querySelectorAll("#lists details").forEach((each) => { each.open = true; });
};
watchChart();
follow(location.hash);
