"use strict";
// Names reach the page as text nodes only, never as markup.
const MOST_MATCHES = 40;
const data = JSON.parse(document.getElementById("lookup").textContent);
const drivers = data.drivers.map(([name, kind, list, subset, paid, deviation, weekends, weeks]) => (
  { name, kind, list, subset, paid, deviation, weekends, weeks }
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

function dayCell([name, colour, times, marks]) {
  return element("td", [name, element("small", [times, element("b", [marks])])], { className: colour });
}

// The roster's weeks begin on Monday, and those that are shown on the day that the rules give.
function weekRows(driver) {
  const cells = driver.weeks.flatMap((week) => data.weeks[week].map((cell) => data.cells[cell]));
  cells.unshift(...cells.splice(cells.length - (7 - data.weekStart) % 7));
  return driver.weeks.map((_, index) => {
    const week = cells.slice(7 * index, 7 * index + 7);
    const paid = week.reduce((sum, cell) => sum + cell[4], 0);
    return element("tr", [element("th", [index + 1]), ...week.map(dayCell), element("td", [clock(paid)])]);
  });
}

function card(driver) {
  const work = driver.list ? `Holds ${driver.kind} list ${driver.list}` : "Works relief";
  const where = ["", "all"].includes(driver.subset) ? "" : `, mostly in ${driver.subset}`;
  const facts = `${work}${where}. In ${counted(data.horizon, "week")}: ${driver.paid}, which is ${driver.deviation} `
    + `from the target, and ${counted(driver.weekends, "weekend")} off.`;
  const head = element("tr", ["Week", ...data.days, "Hours"].map((text) => element("th", [text])));
  const rows = [element("thead", [head]), element("tbody", weekRows(driver))];
  return [
    element("h2", [`Driver ${driver.name}`]),
    element("p", [facts]),
    element("div", [element("table", rows, { className: "data work" })], { className: "wide" }),
    document.querySelector("#lists .legend").cloneNode(true),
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
  const isDuty = data.cells.map(([id, colour]) => colour !== "off" && id.toLowerCase() === query);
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

const subsets = [...document.querySelectorAll("#lists details")];
const openAll = () => subsets.forEach((each) => { each.open = true; });

function follow(hash) {
  const name = new URLSearchParams(hash.slice(1)).get("driver");
  const driver = drivers.find((each) => each.name === name);
  if (driver) show(driver);
  else document.body.classList.toggle("bidding", hash === "#bid-sheet");
  if (hash === "#bid-sheet" && !subsets.some((each) => each.open)) openAll();
  // What the link leads to may have been hidden until now.
  document.getElementById(hash.slice(1))?.scrollIntoView();
}

function watchChart() {
  const chart = document.querySelector("#hours-plot svg");
  const byName = new Map(drivers.map((driver) => [driver.name, driver]));
  const ranked = data.bars.map((name) => byName.get(name));
  const at = (event) => {
    const box = chart.getBoundingClientRect();
    const place = Math.floor((event.clientX - box.left) / box.width * ranked.length);
    return ranked[Math.max(0, Math.min(ranked.length - 1, place))];
  };
  chart.onclick = (event) => show(at(event));
  chart.onmousemove = (event) => {
    const { name, paid, deviation } = at(event);
    document.getElementById("pointed").textContent = `Driver ${name}: ${paid} (${deviation}). Click for the weeks.`;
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
  if (target.id === "print-lists") window.print();
  if (target.id === "open-all") openAll();
};
watchChart();
follow(location.hash);
