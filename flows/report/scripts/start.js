// The page's first module. The others read the tables as they load, so they are imported once those are unpacked.
// Awaiting the tables in a shared module would be plainer, but Safari may then run its importers too soon (WebKit bug 242740).

import { unpackTables } from "#data/unpack.js";

unpackTables(document.getElementById("tables").textContent).then(() => import("#main.js"));
