// Reverses packing.py. Rows are made only when asked for: the daily table can have a million.

// A member for each SELECT in sql/report/tables/, once they are unpacked.
export const tables = {};

export async function unpackTables(base64) {
  const text = atob(base64);
  const deflated = new Uint8Array(text.length);
  for (let i = 0; i < text.length; i++) deflated[i] = text.charCodeAt(i);
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const bytes = new Uint8Array(await new Response(stream).arrayBuffer());

  let offset = 4 + new DataView(bytes.buffer).getUint32(0, true);
  const layout = JSON.parse(new TextDecoder().decode(bytes.subarray(4, offset)));
  for (const [tableName, { length, columns }] of Object.entries(layout)) {
    const readers = {};
    for (const [name, column] of Object.entries(columns)) {
      readers[name] = columnReader(column, joinBytes(bytes.subarray(offset), length));
      offset += 4 * length;
    }
    tables[tableName] = new Table(length, readers);
  }
}

function joinBytes(bytes, n) {
  const words = new Uint32Array(n);
  for (let i = 0; i < n; i++) {
    words[i] = bytes[i] | (bytes[n + i] << 8) | (bytes[2 * n + i] << 16) | (bytes[3 * n + i] << 24);
  }
  return words;
}

function columnReader({ kind, labels }, words) {
  if (kind === "float") {
    const floats = new Float32Array(words.buffer);
    return (i) => (Number.isNaN(floats[i]) ? null : floats[i]);
  }
  if (kind === "integer") return (i) => (words[i] ? ((words[i] - 1) >>> 1) ^ -((words[i] - 1) & 1) : null);
  for (let i = 1; i < words.length; i++) words[i] += words[i - 1];
  return (i) => labels[words[i]];
}

class Table {
  constructor(length, readers) {
    this.length = length;
    this.readers = readers;
  }

  // Every row, as an object that reads its columns when asked: far lighter than `rows`, but `...` cannot copy it.
  views() {
    class View {
      constructor(place) {
        this.place = place;
      }
    }
    for (const [name, read] of Object.entries(this.readers)) {
      Object.defineProperty(View.prototype, name, { get() { return read(this.place); } });
    }
    return Array.from({ length: this.length }, (_, place) => new View(place));
  }

  // Every row, or those in which a column has a value.
  rows(column, value) {
    const readers = Object.entries(this.readers);
    const key = this.readers[column];
    const rows = [];
    for (let i = 0; i < this.length; i++) {
      if (key && key(i) !== value) continue;
      const row = {};
      for (const [name, read] of readers) row[name] = read(i);
      rows.push(row);
    }
    return rows;
  }
}
