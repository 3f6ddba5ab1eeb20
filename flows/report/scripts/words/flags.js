// Flags and statuses in the words of mart.dim_flag.

import { distinct } from "#data/lists.js";
import { tables } from "#data/unpack.js";

const declared = new Map(tables.flags.rows().map((row) => [row.flag, row]));

// Any other text is shown as it is.
export const flagInWords = (code) => declared.get(code)?.label ?? code;
export const flagsInWords = (...lists) => distinct(lists.flatMap((flags) => flags?.split(",") ?? [])).map(flagInWords).join(", ");
export const remedyFor = (code) => declared.get(code).remedy;
