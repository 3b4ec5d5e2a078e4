// Shapes of input that make parsers quadratic. Ten times as much of each
// should take about ten times as long.

import { inspect } from "../../cli/check/inspect.ts";
import { Loader } from "../../cli/loading/loading.ts";
import { edit } from "../../edit/mod.ts";
import { runSync } from "../../host/task.ts";
import { parse } from "../../parse.ts";
import { Folder, lines } from "../../testdata/helpers.ts";
import { figure, printTable, race } from "./measure.ts";

const SMALL = 40_000;

const SHAPES: Record<string, (n: number) => string> = {
  "blank lines": (n) => "\n".repeat(n) + "A=1",
  "runs of blanks": (n) =>
    ["", "A", "=", "x", "y", '\nB="x"', "z\nC", "!"].join(" ".repeat(n)),
  "stray quotes": (n) => lines(n, (i) => `K${i}=${"\"'`"[i % 3]}x`),
  "quotes on one line": (n) => 'A="' + '" x\\\\'.repeat(n),
  "unclosed `${`": (n) => "A=" + "${B:-".repeat(n),
  "a warning on every line": (n) =>
    lines(n, (i) => i % 2 ? "oops" : `K${i}=$x`),
  "one key, many times": (n) => lines(n, (i) => i % 2 ? "B=$A" : "A=1"),
  "a chain of references": (n) =>
    `A=$K${n}\nK0=x\n` + lines(n, (i) => `K${i + 1}=$K${i}`),
  "a chain of self references": (n) => "A=x\n" + "A=$A\n".repeat(n),
  "many references in a value": (n) => "B=x\nA=" + "${N:-$B}".repeat(n),
  "hashes and backslashes": (n) =>
    `A=${"x#".repeat(n)}\nB="${"\\\\".repeat(n)}$A"`,
  "strings and hashes": (n) => `A=x${' "a #b"c'.repeat(n)}`,
  "joined apostrophes": (n) => lines(n, (i) => `K${i}='"'"'"'"'`),
  "CR line ends": (n) => lines(n, (i) => `K${i}=1`).replaceAll("\n", "\r"),
};

/** No parsing at all: what the engine's caches and collector add by themselves. */
function fill(count: number): unknown {
  const values = Object.create(null);
  for (let i = 0; i < count; i++) values[`K${i}`] = `${i}`;
  return values;
}

function cell({ small, large }: Record<string, number>): string {
  return `${figure(small!)} ms, ×${(large! / small!).toFixed(0)}`;
}

export async function hostile(): Promise<void> {
  const loader = await Loader.of({
    flags: {},
    operands: [],
    options: {},
    variables: {},
  });
  using dir = new Folder();
  const quiet = { onWarning() {} };
  const jobs: Record<string, (text: string, path: string) => unknown> = {
    parse: (text) => parse(text, quiet),
    edit: (text) => edit(text, { A: null, B: "#'\"", NEW: 1 }),
    check: (_, path) =>
      runSync(
        inspect({ path, env: {} }, loader, undefined, { decrypts: true }),
      ),
  };
  const rows = Object.entries(SHAPES).map(([name, shape]) => {
    dir.write("small", shape(SMALL));
    dir.write("large", shape(SMALL * 10));
    const [small, large] = [dir.read("small"), dir.read("large")];
    const cells = Object.values(jobs).map((job) => {
      const times = race(
        {
          small: () => job(small, dir.path("small")),
          large: () => job(large, dir.path("large")),
        },
        3,
        30,
      );
      return cell(times);
    });
    return [name, ...cells];
  });
  const objects = race(
    {
      small: () => fill(SMALL),
      large: () => fill(SMALL * 10),
    },
    3,
    30,
  );
  rows.push(["for scale: filling a plain object", cell(objects), "", ""]);
  const title = `Hostile input (the time for ${
    figure(SMALL)
  } repeats, and the growth at ten times that)`;
  printTable(title, ["", ...Object.keys(jobs)], rows);
}
