// Building the page. Text goes in as text nodes and never as markup, whatever a feed calls a bank.

import { openBank } from "#data/choices.js";
import { bankName } from "#data/figures.js";
import { whole } from "#words/formats.js";
import { capitalised } from "#words/names.js";

// `tag` may carry classes, as in "p.quiet". Children that are null or false are left out.
export function el(tag, ...children) {
  const [name, ...classes] = tag.split(".");
  const element = document.createElement(name);
  element.classList.add(...classes);
  element.append(...children.flat(Infinity).filter((child) => child || child === 0));
  return element;
}

export const withProperties = Object.assign;
export const small = (text) => text && el("small", text);
export const quiet = (...text) => el("p.quiet", text);
export const hint = (text) => el("span.hint", ` ${text}`);
export const empty = (...text) => el("p.empty", text);
export const notice = (...text) => el("p.notice", text);
export const heading = (title, ...controls) => el("div.heading", el("h2", title), el("div.controls", controls));
export const tile = (label, value, ...notes) => el("div.tile", label, el("b", value), notes.map(small));
export const button = (tag, text, onclick) => withProperties(el(tag, text), { onclick });
export const folded = (summary, ...children) => el("details", el("summary", summary), children);

export function levelBadge(level) {
  if (level === null) return el("span.level", "Not tested");
  return el(`span.level.${level}`, level === "none" ? "No alert" : capitalised(level));
}

export const bankLink = (id) => button("button.link", bankName(id), () => openBank(id));

// `options` are [value, text] pairs.
export function chooser(id, label, options, value, onChoice) {
  const select = el("select", options.map(([value, text]) => withProperties(el("option", text), { value })));
  select.setAttribute("aria-label", label);
  return withProperties(select, { id, value, onchange: () => onChoice(select.value) });
}

export const textColumn = (title, cell) => ({ title, cell, kind: "text" });
export const numberColumn = (title, cell) => ({ title, cell, kind: "number" });
export const dateColumn = (title, cell) => ({ title, cell, kind: "unbroken" });

const PAGE_ROWS = 100;

// Rows past `limit` wait behind a button. They are built a page at a time, and those built are always printed.
// `detailOf` adds a full-width line to a row.
export function table(columns, rows, limit = Infinity, detailOf = null) {
  const shown = columns.filter(Boolean);
  const body = (row, i) =>
    el(
      i < limit ? "tbody" : "tbody.more",
      el("tr", shown.map(({ cell, kind }) => el(`td.${kind}`, cell(row)))),
      detailOf && el("tr.detail", withProperties(el("td", detailOf(row)), { colSpan: shown.length })),
    );
  const grid = el("table", el("thead", el("tr", shown.map(({ title, kind }) => el(`th.${kind}`, title)))));
  const [more, rest] = [button("button", "", showMore), el("p.quiet.more")];
  const frame = el(limit < PAGE_ROWS ? "div.scrolls.folded" : "div.scrolls", grid, rest, more);
  let nBuilt = 0;

  function show(nShown) {
    const page = rows.slice(nBuilt, Math.max(nShown, PAGE_ROWS));
    grid.append(...page.map((row, i) => body(row, nBuilt + i)));
    nBuilt += page.length;
    const nNext = nShown < nBuilt ? nBuilt : nBuilt + PAGE_ROWS;
    more.textContent = nNext < rows.length ? `Show ${whole(nNext)} of ${whole(rows.length)}` : `Show all ${whole(rows.length)}`;
    rest.textContent = `These are the first ${whole(nBuilt)} of ${whole(rows.length)}.`;
    if (nShown >= rows.length) more.remove();
    if (nBuilt === rows.length) rest.remove();
  }

  function showMore() {
    show(frame.classList.contains("folded") ? nBuilt : nBuilt + PAGE_ROWS);
    frame.classList.remove("folded");
  }

  show(Math.min(limit, PAGE_ROWS));
  return frame;
}

// Replaces what a part of the page holds, and draws its charts now that they have a width.
export function fill(selector, ...children) {
  const part = document.querySelector(selector);
  const focusedId = part.contains(document.activeElement) && document.activeElement.id;
  const old = [...part.querySelectorAll(".chart")];
  part.replaceChildren(...el("div", children).childNodes);
  old.forEach((chart) => Plotly.purge(chart));
  part.querySelectorAll(".chart").forEach((chart) => chart.draw());
  if (focusedId) document.getElementById(focusedId)?.focus({ preventScroll: true });
}

export const leftOut = (...text) => el("p.left-out", text);
export const explainCommand = (bankId, day) => el("code", `bankrisk explain DIR ${bankId} ${day}`);
