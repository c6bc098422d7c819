/** The script behind the filters. It only shows and hides existing elements, and writes only plain text. */
export const SCRIPT: string = `
"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);
const plural = (count, noun) => count.toLocaleString("en") + " " + noun + (count === 1 ? "" : "s");
const has = (words, word) => !word || words.split(" ").includes(word);
const shows = (selector, root) => root.querySelector(selector + ":not([hidden])") !== null;
const form = byId("filters");

function filterEntry(entry, { dataset, column, impact, since, until }) {
  const { day, last = day } = entry.dataset;
  const within = [dataset, column.split("-")[0]].every((id) => !id || entry.id.startsWith(id + "-"));
  const wanted = within && (!since || last >= since) && (!until || day <= until);
  for (const change of all(".change, .finding", entry))
    change.hidden = !(wanted && has(change.dataset.impact, impact) && has(change.dataset.columns, column));
  for (const group of all(".group", entry)) {
    group.hidden = !shows(".change", group);
    if (group.classList.contains("flat") !== Boolean(column))
      group.firstElementChild.open = group.classList.toggle("flat");
  }
  // A gap may hide a change of any column and any impact.
  entry.hidden = entry.classList.contains("unread") ? !wanted : !shows(":is(.change, .finding)", entry);
}

function apply() {
  const { dataset, column } = form.elements;
  if (dataset.value && !column.value.startsWith(dataset.value + "-")) column.value = "";
  for (const group of all("optgroup", form))
    group.hidden = group.disabled = !has(group.dataset.dataset, dataset.value);
  const chosen = Object.fromEntries(new FormData(form));
  const fields = all("select, input", form).filter((field) => field.value);
  for (const entry of all(".entry")) filterEntry(entry, chosen);
  for (const row of all("[data-column]")) row.hidden = !has(row.dataset.column, chosen.column);
  for (const step of all("[data-step]"))
    step.classList.toggle("match", fields.length > 0 && !byId(step.dataset.step).hidden);
  for (const section of all(".dataset")) section.hidden = fields.length > 0 && !shows(".entry", section);

  const count = all(".change:not([hidden])").length;
  const commits = new Set(all(".entry:not(.unread, .incident, [hidden])").map((entry) => entry.dataset.commit));
  const total = plural(all(".change").length, "change");
  const part = (some) => (fields.length > 0 ? some.toLocaleString("en") + " of " : "");
  const [incidents, allIncidents] = [all(".incident:not([hidden])").length, all(".incident").length];
  const text = part(count) + total + ", in " + plural(commits.size, "commit") +
    (allIncidents > 0 ? "; " + part(incidents) + plural(allIncidents, "incident") : "");
  byId("count").textContent = text;
  byId("empty").hidden = fields.length === 0 || count + incidents > 0;
  const terms = fields.map((field) => field.name + " " + (field.selectedOptions?.[0].text ?? field.value));
  byId("filtered").textContent = "Filtered by " + terms.join(", ") + ": " + text + ".";
  byId("filtered").hidden = fields.length === 0;
}

function clear() {
  for (const field of all("select, input", form)) field.value = "";
  apply();
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", apply);
  form.addEventListener("reset", clear);
  form.addEventListener("submit", (event) => event.preventDefault());
  // A link to something that a filter hides would lead nowhere.
  document.addEventListener("click", ({ target }) => {
    const link = target.closest("a");
    if (link && byId(link.getAttribute("href").slice(1)).closest("[hidden]")) clear();
  });
  apply();
}

// For browsers whose print styles cannot unfold.
let folded = [];
addEventListener("beforeprint", () => (folded = all("details:not([open])")).forEach((fold) => (fold.open = true)));
addEventListener("afterprint", () => folded.forEach((fold) => (fold.open = false)));
`;
