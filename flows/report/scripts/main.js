// The reader's choices, and drawing the sections that depend on them.

const state = { period: periodByEnd.get(facts.opening_period) };
const [periodChoice, earlierButton, laterButton] = ["period", "earlier", "later"].map((id) => document.getElementById(id));

function choose(choices, ...sections) {
  Object.assign(state, choices);
  for (const show of sections) show(state);
}

function choosePeriod(period, choices = {}) {
  periodChoice.value = period.period_end;
  earlierButton.disabled = period === periods[0];
  laterButton.disabled = period === periods.at(-1);
  choose({ period, ...choices }, showWatchlist, showChanges, showSector, showCapital, showSoundness, showHeatMap, showBank);
}

function openBank(bankId, period = state.period) {
  if (period === state.period) choose({ bankId }, showBank);
  else choosePeriod(period, { bankId });
  document.getElementById("bank").scrollIntoView();
}

function offerPeriods() {
  for (const { period_end, is_complete } of [...periods].reverse()) {
    periodChoice.add(new Option(periodName(period_end) + (is_complete ? "" : " (incomplete)"), period_end));
  }
  const step = (by) => () => choosePeriod(periods[periods.indexOf(state.period) + by]);
  periodChoice.onchange = () => choosePeriod(periodByEnd.get(periodChoice.value));
  earlierButton.onclick = step(-1);
  laterButton.onclick = step(1);
}

function setPrinting(isPrinting) {
  document.body.classList.toggle("printing", isPrinting);
  fitCharts();
}

document.body.classList.add("drawn");
if (state.period) {
  offerPeriods();
  offerFinder();
  showCoverage();
  choosePeriod(state.period);
  showFailures();
} else {
  document.querySelector("header .controls").remove();
  fill("#watchlist", heading("Watchlist"), empty("No bank has a published period yet. Add prices or statements to the feeds, and run again."));
}
choose({}, showLeague, showGroups, showDeterminants, showValidation, showQuality);

new ResizeObserver(() => requestAnimationFrame(fitCharts)).observe(document.querySelector("main"));
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
document.body.dataset.ready = "true";
