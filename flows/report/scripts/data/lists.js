// Grouping, sorting and summarising any rows.

export function groupBy(rows, keyOf) {
  const groups = new Map();
  for (const row of rows) {
    const key = keyOf(row);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key).push(row);
  }
  return groups;
}

export const distinct = (values) => [...new Set(values)].filter((value) => value !== null);

// Sorts by each key in turn, with nulls last.
export function sortedBy(rows, keysOf) {
  const compare = (a, b) => (a === b ? 0 : a === null ? 1 : b === null ? -1 : a < b ? -1 : 1);
  return rows
    .map((row) => ({ row, keys: keysOf(row) }))
    .sort((a, b) => a.keys.reduce((order, key, i) => order || compare(key, b.keys[i]), 0))
    .map(({ row }) => row);
}

export function quantile(values, share) {
  const sorted = Float64Array.from(values).sort();
  const place = share * (sorted.length - 1);
  const below = sorted[Math.floor(place)];
  return sorted.length ? below + (place % 1) * (sorted[Math.ceil(place)] - below) : null;
}
