// `parse` against its peers, and against the least that any parser must do.

import assert from "node:assert/strict";
import { parseEnv } from "node:util";
import noshot from "@noshot/env";
import dotenv from "dotenv";
import { expand } from "dotenv-expand";
import { parse } from "../../parse.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { linesOf } from "../../syntax/scanner.ts";
import { figure, printTable, race } from "./measure.ts";
import { sample } from "./sample.ts";

type Parser = (text: string) => unknown;

const PLAIN: Record<string, Parser> = {
  "dotenv": (text) => dotenv.parse(text),
  "dotenv, fast": (text) => dotenv.parse(text, { fast: true }),
  "parseEnv": (text) => parseEnv(text),
  "@noshot/env": (text) => noshot.parse(text, true),
};

const EXPANDING: Record<string, Parser> = {
  "dotenv-expand": (text) =>
    expand({ parsed: dotenv.parse(text, { fast: true }), processEnv: {} })
      .parsed,
  "@noshot/env": PLAIN["@noshot/env"]!,
};

/** Builds the result from positions that are already known. */
function floor(text: string): () => unknown {
  const lines = [...linesOf(new SourceText(text), dialectOf({}))].filter((
    { kind },
  ) => kind === "assignment");
  return () => {
    const values = Object.create(null);
    for (const { start, valueStart, valueEnd } of lines) {
      values[text.slice(start, valueStart - 1)] = text.slice(
        valueStart,
        valueEnd,
      );
    }
    return Object.setPrototypeOf(values, Object.prototype);
  };
}

function compare(
  title: string,
  peers: Record<string, Parser>,
  references: boolean,
): void {
  const sizes = [50, 1000, 10_000];
  const results = sizes.map((keys) => {
    const text = sample(keys, references);
    const actions: Record<string, () => unknown> = {
      "@x/dotenv": () => parse(text),
    };
    const once: Record<string, number> = {};
    for (const [name, peer] of Object.entries(peers)) {
      const start = performance.now();
      // A peer that skipped the work would look fast.
      assert.equal(
        (peer(text) as Record<string, string>).SERVICE_42_URL,
        parse(text).SERVICE_42_URL,
      );
      const time = performance.now() - start;
      // One that takes seconds is not run again.
      if (time > 1000) once[name] = time;
      else actions[name] = () => peer(text);
    }
    return { ...once, ...race({ ...actions, floor: floor(text) }, 61, 10) };
  });
  const rows = Object.keys(results[0]!).map((
    name,
  ) => [name, ...results.map((r) => figure(r[name]! * 1000))]);
  const lead = results.map((r) =>
    Math.min(...Object.keys(peers).map((name) => r[name]!)) / r["@x/dotenv"]!
  );
  printTable(`${title} (µs a call)`, [
    "",
    ...sizes.map((keys) => `${figure(keys)} keys`),
  ], [
    ...rows,
    ["fastest peer ÷ ours", ...lead.map(figure)],
  ]);
}

export function parsing(): void {
  compare("Without references", PLAIN, false);
  compare("With references", EXPANDING, true);
}
