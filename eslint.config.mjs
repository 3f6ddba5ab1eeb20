import { readFileSync } from "node:fs";
import { basename } from "node:path";

import js from "@eslint/js";
import { defineConfig, globalIgnores } from "eslint/config";
import globals from "globals";

const SCRIPTS = "flows/report/scripts";

const read = (path) => readFileSync(new URL(path, import.meta.url), "utf8");
const countLines = (text) => text.split("\n").length;

function scriptOrder() {
  const [, list] = read("flows/report/page.py").match(/^SCRIPTS = \((.*?)^\)/ms);
  return Array.from(list.matchAll(/"([^"]+)"/g), ([, name]) => name);
}

// The page joins its scripts into one module, in which they share top-level names. So a script is linted in its
// place in that module, and is told of the faults on its own lines.
const places = new Map();
const joinedProgram = {
  meta: { name: "joined-program" },
  preprocess(text, path) {
    const order = scriptOrder();
    const index = order.indexOf(basename(path, ".js"));
    if (index < 0) return [];
    const texts = order.map((name, i) => (i === index ? text : read(`${SCRIPTS}/${name}.js`)));
    const offset = texts.slice(0, index).reduce((sum, earlier) => sum + countLines(earlier), 0);
    places.set(path, { offset, length: countLines(text) });
    return [texts.join("\n")];
  },
  postprocess([messages], path) {
    const fault = (message) => ({ ruleId: null, severity: 2, line: 1, column: 1, message });
    if (!messages) return [fault("The page leaves this script out. List it in SCRIPTS, in flows/report/page.py.")];
    const { offset, length } = places.get(path);
    return messages.flatMap((message) => {
      const line = message.line - offset;
      if (line >= 1 && line <= length) return [{ ...message, line, endLine: message.endLine && message.endLine - offset }];
      // A name that a later script declares again is reported there, and stops the whole page.
      return message.fatal ? [fault(`Joined with the other scripts: ${message.message}`)] : [];
    });
  },
};

export default defineConfig([
  globalIgnores([".venv/", "dist/"]),
  js.configs.recommended,
  { rules: { eqeqeq: ["error", "smart"], "no-var": "error", "prefer-const": "error" } },
  { files: ["*.mjs"], languageOptions: { globals: globals.node } },
  {
    files: [`${SCRIPTS}/**/*.js`],
    processor: joinedProgram,
    languageOptions: { globals: { ...globals.browser, Plotly: "readonly" } },
    rules: { "no-use-before-define": ["error", { functions: false, classes: false, variables: false }] },
  },
]);
