// The TextMate grammar, run by the engine that VS Code uses.

import assert from "node:assert/strict";
import * as fs from "node:fs";
import { test } from "node:test";
import * as oniguruma from "vscode-oniguruma";
import * as textmate from "vscode-textmate";

const GRAMMAR = "syntaxes/hsc.tmLanguage.json";

const grammar = new textmate.Registry({
  onigLib: oniguruma
    .loadWASM(fs.readFileSync(require.resolve("vscode-oniguruma/release/onig.wasm")))
    .then(() => oniguruma),
  loadGrammar: () =>
    Promise.resolve(textmate.parseRawGrammar(fs.readFileSync(GRAMMAR, "utf8"), GRAMMAR)),
}).loadGrammar("source.hsc");

/** The pieces of a line whose innermost scope matches, joined by spaces. */
async function scoped(line: string, scope: RegExp): Promise<string> {
  const tokens = (await grammar)?.tokenizeLine(line, textmate.INITIAL).tokens ?? [];
  const matching = tokens.filter((token) => scope.test(token.scopes.at(-1) ?? ""));
  return matching.map((token) => line.slice(token.startIndex, token.endIndex)).join(" ");
}

void test("a word is a keyword only where the language reads it as one", async () => {
  for (const [line, keywords] of [
    ["event high, low: high, unobservable;", "event high unobservable"],
    ["state initial { marked -> high if k < 3; in -> state; }", "state if"],
    ["plant P[i in 1..N] { initial marked; marked; }", "plant in initial marked"],
    ["allow go if Door.not or not évin.in;", "allow if or not"],
    ['import spec K from "if.gen"; // event', "import spec from"],
    ["#[allow(unused-event)] event `state x`;", "event"],
    ["enum Level = low, high; input var: 0..high_mark; let do = 1;", "enum input let"],
    ["var then: bool = any; do -> s do then := if x then high else low;", "var do if then else"],
    [
      "property U { possible always; always reachable P.reachable; }",
      "property possible always reachable",
    ],
    ["supervisor S { spec A; high auto; }", "supervisor spec high"],
  ] as const) {
    assert.equal(await scoped(line, /^(keyword\.control|storage)/), keywords);
  }
});

void test("comments, numbers and quoted names have their scopes", async () => {
  const line = "/* a */ state `x\\`//`[12] { e2 -> s; } /// b";
  assert.equal(await scoped(line, /^comment/), "/*  a  */ /// b");
  assert.equal(await scoped(line, /^constant/), "12");
  assert.equal(await scoped(line, /quoted/), "`x\\`//`");
});
