// `guard` against git itself, and `run --redact` against a plain copy.

import { CLI, Folder, lines, ROOT } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";
import { figure, printTable, race } from "./measure.ts";
import { build, run } from "./processes.ts";

const random = new Random(1);
const token = (length: number) =>
  Array.from({ length }, () => random.below(36).toString(36)).join("");
const SECRETS = lines(50, (i) => `S${i}_TOKEN=${token(8 + i)}`);

const logLine = (i: number) =>
  `12:00:00 INFO request ${token(12)} for /api/items/${i} took ${i % 97} ms`;

export function guard(): void {
  using dir = new Folder({
    ".env": SECRETS,
    ".gitignore": ".env",
    "empty/.env": SECRETS,
  });
  for (let i = 0; i < 5000; i++) {
    dir.write(`src/${i % 50}/${i}.txt`, lines(40, logLine));
  }
  run(dir, ["sh", "-c", "git init -q && git add src && git -C empty init -q"]);
  const quiet = (...words: string[]) => () =>
    run(dir, ["sh", "-c", '"$@" >/dev/null', "sh", ...words]);
  const { git, all, none } = race({
    git: quiet("git", "diff", "--cached"),
    all: quiet(...CLI, "guard"),
    none: quiet("env", "-C", "empty", ...CLI, "guard"),
  }, 15);
  printTable("guard, with 5,000 staged files and 50 secrets", [
    "",
    "ms",
    "ratio",
  ], [
    ["git diff --cached", figure(git!), "1"],
    [
      "guard, beyond its start-up",
      figure(all! - none!),
      figure((all! - none!) / git!),
    ],
  ]);
}

export function redact(): void {
  const log = lines(
    100_000,
    (i) => i % 1000 ? logLine(i) : SECRETS.split("\n")[i / 2000 | 0]!,
  );
  using dir = new Folder({
    ".env": SECRETS,
    log: log.repeat(40),
    none: "",
    "copy.mjs": `import { spawn } from "node:child_process";
      const [, , file] = process.argv;
      if (!globalThis.Deno) spawn("cat", [file]).stdout.pipe(process.stdout);
      else await new Deno.Command("cat", { args: [file], stdout: "piped" }).spawn().stdout.pipeTo(Deno.stdout.writable);`,
  });
  build();
  const runtimes = {
    Deno: [CLI, [Deno.execPath(), "run", "-A"]],
    Node: [[`${ROOT}dist/bin.js`], ["node"]],
  };
  const rows = Object.entries(runtimes).map(([name, [cli, runtime]]) => {
    const speeds = [[...runtime!, "copy.mjs"], [
      ...cli!,
      "run",
      "--redact",
      "cat",
    ]].map((words) => {
      const on = (file: string) => () =>
        run(dir, ["sh", "-c", '"$@" | cat >/dev/null', "sh", ...words, file]);
      const { full, empty } = race({ full: on("log"), empty: on("none") }, 7);
      return log.length * 40 / 1000 / (full! - empty!);
    });
    return [name, ...speeds.map(figure), figure(speeds[1]! / speeds[0]!)];
  });
  printTable("run --redact, with 50 secrets (MB/s)", [
    "",
    "a plain copy",
    "--redact",
    "ratio",
  ], rows);
}
