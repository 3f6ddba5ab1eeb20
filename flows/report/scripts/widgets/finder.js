// Finding a bank by typing its name or id: a combobox that the keyboard can work alone.

import { openBank } from "#data/choices.js";
import { banks, exitInWords, facts } from "#data/figures.js";
import { sortedBy } from "#data/lists.js";
import { el, small, withProperties } from "#widgets/elements.js";
import { inCurrency, whole } from "#words/formats.js";
import { counted, periodName } from "#words/phrases.js";

const [MOST_MATCHES, MOST_NAMESAKES] = [30, 500];
const searchable = (text) => text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s.,'’]+/g, " ").trim();
const searchIndex = [...banks.values()].map((bank) => ({ bank, id: searchable(bank.bank_id), name: searchable(bank.name ?? "") }));

// Every word must be in the name or the id. The closest come first, and among those the largest.
function matchingBanks(typed) {
  const text = searchable(typed);
  const words = text.split(" ");
  const matches = searchIndex.filter(({ id, name }) => words.every((word) => name.includes(word) || id.includes(word)));
  const ranked = sortedBy(matches, ({ bank, id, name }) => [
    bank.bank_id !== typed,
    id !== text,
    name !== text,
    !words.includes(id),
    !name.startsWith(text),
    -(bank.total_assets ?? 0),
  ]);
  // No more typing of a name could tell its namesakes apart, so they are all offered.
  const nNamesakes = Math.min(matches.filter(({ id, name }) => name === text || id === text).length, MOST_NAMESAKES);
  return { offered: ranked.slice(0, Math.max(MOST_MATCHES, nNamesakes)).map(({ bank }) => bank), nMatches: matches.length };
}

function matchOption(bank, i) {
  const about = [
    bank.bank_id,
    bank.country,
    bank.total_assets !== null && `assets ${inCurrency(bank.total_assets, bank.currency)}`,
    exitInWords(bank.bank_id) || (bank.last_period < facts.opening_period && `until ${periodName(bank.last_period)}`),
  ];
  const option = el("li", bank.name ?? bank.bank_id, small(about.filter(Boolean).join(" · ")));
  option.setAttribute("role", "option");
  return withProperties(option, { id: `bank-match-${i}`, bankId: bank.bank_id });
}

export function offerFinder() {
  const [input, popup, list, status] = ["search", "popup", "matches", "count"].map((part) => document.getElementById(`bank-${part}`));
  let active = 0;

  function setOpen(isOpen) {
    popup.hidden = !isOpen;
    input.setAttribute("aria-expanded", isOpen);
    if (!isOpen) input.removeAttribute("aria-activedescendant");
  }

  function activate(place) {
    const options = [...list.children];
    active = (place + options.length) % options.length;
    options.forEach((option, i) => option.setAttribute("aria-selected", i === active));
    input.setAttribute("aria-activedescendant", options[active]?.id ?? "");
    list.scrollTop = options[active] ? options[active].offsetTop - list.clientHeight / 2 : 0;
  }

  function search() {
    const typed = input.value.trim();
    setOpen(typed !== "");
    if (!typed) return;
    const { offered, nMatches } = matchingBanks(typed);
    list.replaceChildren(...offered.map(matchOption));
    status.textContent =
      offered.length < nMatches
        ? `The first ${whole(offered.length)} of ${whole(nMatches)}. Type more of the name, or add the id.`
        : nMatches ? `${counted(nMatches, "bank")} found.` : "No bank has that name or id.";
    activate(0);
  }

  function open(option) {
    if (!option) return;
    setOpen(false);
    input.select();
    openBank(option.bankId);
  }

  const keys = {
    ArrowDown: () => (popup.hidden ? search() : activate(active + 1)),
    ArrowUp: () => (popup.hidden ? search() : activate(active - 1)),
    Enter: () => (popup.hidden ? search() : open(list.children[active])),
    Escape: () => setOpen(false),
  };
  input.oninput = search;
  input.onblur = () => setOpen(false);
  input.onkeydown = (event) => {
    if (!Object.hasOwn(keys, event.key) || event.isComposing) return;
    event.preventDefault();
    keys[event.key]();
  };
  // The box keeps the focus, or it would close the list before the click arrived.
  popup.onmousedown = (event) => event.preventDefault();
  list.onclick = (event) => open(event.target.closest("li"));
}
