// Drawing the page. Each section is listed with the reader's choices that redraw it.

import { showBank } from "#bank/page.js";
import { draw } from "#data/choices.js";
import { facts, periodByEnd } from "#data/figures.js";
import { showCapital } from "#sections/capital.js";
import { showChanges } from "#sections/changes.js";
import { showCoverage } from "#sections/coverage.js";
import { showDeterminants } from "#sections/determinants.js";
import { showFailures } from "#sections/failures.js";
import { showGroups } from "#sections/groups.js";
import { showHeatMap } from "#sections/heat_map.js";
import { showLeague } from "#sections/league.js";
import { showOutlook } from "#sections/outlook.js";
import { showQuality } from "#sections/quality.js";
import { showSector } from "#sections/sector.js";
import { showSoundness } from "#sections/soundness.js";
import { showValidation } from "#sections/validation.js";
import { showWatchlist } from "#sections/watchlist.js";
import { fitCharts } from "#widgets/charts.js";
import { empty, fill, heading } from "#widgets/elements.js";
import { offerFinder } from "#widgets/finder.js";
import { offerPeriods } from "#widgets/period_picker.js";

function setPrinting(isPrinting) {
  document.body.classList.toggle("printing", isPrinting);
  fitCharts();
}

document.body.classList.add("drawn");
if (periodByEnd.has(facts.opening_period)) {
  offerPeriods();
  offerFinder();
  draw(showCoverage);
  draw(showWatchlist, "period");
  draw(showChanges, "period");
  draw(showSector, "period", "sector", "sectorMeasure");
  draw(showCapital, "period");
  draw(showSoundness, "period", "soundnessSector");
  draw(showHeatMap, "period", "heatMeasure", "heatSpan", "mapsAllBanks");
  draw(showBank, "period", "bankId", "distanceView", "curve", "returnsSpan");
  draw(showFailures);
} else {
  document.querySelector("header .controls").remove();
  fill("#watchlist", heading("Watchlist"), empty("No bank has a published period yet. Add prices or statements to the feeds, and run again."));
}
draw(showOutlook);
draw(showLeague, "leagueLevel", "leagueSplit");
draw(showGroups, "grouping", "groupMeasure");
draw(showDeterminants);
draw(showValidation);
draw(showQuality);

new ResizeObserver(() => requestAnimationFrame(fitCharts)).observe(document.querySelector("main"));
addEventListener("beforeprint", () => setPrinting(true));
addEventListener("afterprint", () => setPrinting(false));
document.body.dataset.ready = "true";
