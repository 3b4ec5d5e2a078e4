// Whole processes, as a user starts them: their time, and their peak memory.

import { Folder, lines, ROOT } from "../../testdata/helpers.ts";
import { installed } from "../project.ts";
import { figure, median, printTable, race } from "./measure.ts";
import { sample } from "./sample.ts";

const DENO = Deno.execPath();
const MIB = 1024 * 1024;

/** NODE_EXTRA_CA_CERTS alone would add some 40 ms to every Node. */
const BARE = Object.fromEntries(
  Object.entries(Deno.env.toObject()).filter(([name]) =>
    ["PATH", "HOME", "DENO_DIR"].includes(name)
  ),
);

export function run(dir: Folder, [command, ...args]: string[]): string {
  const { success, stdout, stderr } = new Deno.Command(command!, {
    args,
    cwd: dir.root,
    clearEnv: true,
    env: BARE,
  }).outputSync();
  if (!success) throw new Error(new TextDecoder().decode(stderr));
  return new TextDecoder().decode(stdout);
}

/** With this machine's own settings, which npm may need. */
export function build(): void {
  const args = ["task", "--config", `${ROOT}deno.json`, "build"];
  if (!new Deno.Command(DENO, { args }).outputSync().success) {
    throw new Error("Cannot build the npm package");
  }
}

function project(files: Record<string, string>): Folder {
  const dir = new Folder({ "deno.json": "{}", ...files });
  run(dir, [DENO, "link", ROOT]);
  return dir;
}

/** Each time is also given against that of the first command. */
function compare(
  title: string,
  dir: Folder,
  commands: Record<string, string[]>,
  rounds: number,
): void {
  const actions = Object.entries(commands).map((
    [name, command],
  ) => [name, () => run(dir, command)]);
  const times = Object.entries(race(Object.fromEntries(actions), rounds));
  const rows = times.map((
    [name, time],
  ) => [name, figure(time), figure(time / times[0]![1])]);
  printTable(title, ["", "ms", "ratio"], rows);
}

/** The same calls to the runtime, with no grammar and no checks. */
const LEAST = `Deno.permissions.querySync({ name: "env" });
try { Deno.readFileSync(".env.defaults"); } catch { /* There is none. */ }
for (const line of new TextDecoder().decode(Deno.readFileSync(".env")).split("\\n")) {
  const [key, value] = line.split("=");
  if (value !== undefined && !Deno.env.has(key)) Deno.env.set(key, value); }
addEventListener("unload", () => {});`;

/** `BASE=REVISION` adds the side-effect import as it was in that commit. */
export function startUp(): void {
  const importing = (url: string | URL) => `import "${url}";`;
  using dir = project({
    ".env": sample(50),
    "empty.ts": "",
    "ours.ts": importing("jsr:@x/dotenv/load"),
    "config.ts": importing("jsr:@x/dotenv/config"),
    "least.ts": importing("./lines.ts"),
    "lines.ts": LEAST,
    "modules.ts": importing(
      new URL("../../loader/pipeline.ts", import.meta.url),
    ),
    "peer.ts": importing(import.meta.resolve("dotenv/config")),
    "base.ts": importing("./base/load.ts"),
  });
  const base = Deno.env.get("BASE");
  if (base) {
    const tar = dir.path("base.tar");
    run(dir, ["git", "-C", ROOT, "archive", "--prefix=base/", "-o", tar, base]);
    run(dir, ["tar", "-xf", tar]);
  }
  compare("Start-up with 50 keys", dir, {
    "an empty program": [DENO, "run", "-RE", "empty.ts"],
    "@x/dotenv/load": [DENO, "run", "-RE", "ours.ts"],
    ...base && { [`the same at ${base}`]: [DENO, "run", "-RE", "base.ts"] },
    "@x/dotenv/config": [DENO, "run", "-RE", "config.ts"],
    "dotenv/config": [DENO, "run", "-A", "peer.ts"],
    "for scale: only our calls to Deno": [DENO, "run", "-RE", "least.ts"],
    "for scale: our modules, not run": [DENO, "run", "-RE", "modules.ts"],
  }, 200);
}

export async function onNode(): Promise<void> {
  using dir = await installed();
  Deno.removeSync(dir.path(".env.defaults"));
  run(dir, ["cp", "-R", `${ROOT}tools/node_modules/dotenv`, "node_modules"]);
  dir.write(".env", sample(50));
  dir.write("empty.js", "");
  dir.write("ours.mjs", 'import "@x/dotenv/load";');
  dir.write("peer.mjs", 'import "dotenv/config";');
  const pairs = {
    "`node -r`, against dotenv/config": [
      ["-r", "@x/dotenv/load", "empty.js"],
      ["-r", "dotenv/config", "empty.js"],
    ],
    "the same with @x/dotenv/config": [
      ["-r", "@x/dotenv/config", "empty.js"],
      ["-r", "dotenv/config", "empty.js"],
    ],
    "`import`, against dotenv/config": [["ours.mjs"], ["peer.mjs"]],
    "`dotenv -- true`, against dotenv-cli": [
      ["node_modules/.bin/dotenv", "--", "true"],
      [`${ROOT}tools/node_modules/dotenv-cli/cli.js`, "--", "true"],
    ],
  };
  const node = (args: string[]) => () => run(dir, ["node", ...args]);
  const rows = Object.entries(pairs).map(([name, [a, b]]) => {
    const { ours, peer, empty } = race(
      { ours: node(a!), peer: node(b!), empty: node(["empty.js"]) },
      100,
    );
    return [name, ...[empty!, ours!, peer!, ours! / peer!].map(figure)];
  });
  const head = ["", "an empty program", "ours", "the peer", "ratio"];
  printTable("Start-up on Node, with 50 keys (ms)", head, rows);
}

/** A program that imports the loader, and must get each value. */
export async function decrypting(): Promise<void> {
  using dir = await installed();
  Deno.removeSync(dir.path(".env.defaults"));
  const text = lines(50, (i) => `K${i}=value-${i}`);
  dir.write(".env", text);
  run(dir, ["node", "node_modules/.bin/dotenv", "encrypt"]);
  dir.write("plain/.env", text);
  const check = 'if (process.env.K49 !== "value-49") process.exit(1);';
  const peer = import.meta.resolve("@dotenvx/dotenvx/config");
  dir.write("ours.mjs", `import "@x/dotenv/load"; ${check}`);
  dir.write("peer.mjs", `import "${peer}"; ${check}`);
  const runtimes = { Deno: [DENO, "run", "-A"], Node: ["node"] };
  const rows = Object.entries(runtimes).map(([name, runtime]) => {
    const start = (folder: string, program: string) => () =>
      run(dir, ["env", "-C", folder, ...runtime, dir.path(program)]);
    const { plain, ours, peer } = race({
      plain: start("plain", "ours.mjs"),
      ours: start(".", "ours.mjs"),
      peer: start(".", "peer.mjs"),
    }, 20);
    return [name, ...[plain!, ours!, peer!, ours! / peer!].map(figure)];
  });
  const head = ["", "ours, not encrypted", "ours", "dotenvx", "ratio"];
  printTable("Start-up with 50 encrypted values (ms)", head, rows);
}

export function running(): void {
  using dir = new Folder({
    ".env": sample(50),
    "large.env": lines(1000, (i) => `K${i}=${i}`),
    "large.example": lines(
      1000,
      (i) => `# Number ${i}\n# @type=number(min=0) @public\nK${i}=`,
    ),
  });
  run(dir, [
    DENO,
    "install",
    "-g",
    "-A",
    "-n",
    "dotenv",
    "--root",
    dir.root,
    `${ROOT}cli/mod.ts`,
  ]);
  build();
  const args = ["run", "--", "true"];
  compare("run -- true, with 50 keys", dir, {
    "dotenv, on Deno": [dir.path("bin/dotenv"), ...args],
    "dotenv, on Node": [`${ROOT}dist/bin.js`, ...args],
    "dotenvx, on Node": [`${ROOT}tools/node_modules/.bin/dotenvx`, ...args],
    "on Deno, 1,000 keys": [
      dir.path("bin/dotenv"),
      "run",
      "-f",
      "large.env",
      "true",
    ],
    "on Deno, 1,000 keys, --schema": [
      dir.path("bin/dotenv"),
      "run",
      "-f",
      "large.env",
      "--schema",
      "large.example",
      "true",
    ],
    "an empty Deno program": [DENO, "eval", ""],
    "an empty Node program": ["node", "-e", ""],
  }, 40);
}

/** Linux only: the peak is read from /proc. */
export function memory(): void {
  const peak =
    'console.log(/VmHWM:\\s*(\\d+)/.exec(Deno.readTextFileSync("/proc/self/status"))[1]);';
  using dir = project({
    "empty.js": peak,
    "parse.js":
      `import { parse } from "jsr:@x/dotenv"; parse(Deno.readFileSync(".env")); ${peak}`,
    "load.js": `import { load } from "jsr:@x/dotenv"; await load(); ${peak}`,
  });
  const bytes = (name: string) =>
    1024 *
    median(
      [1, 2, 3, 4, 5].map(() => Number(run(dir, [DENO, "run", "-A", name]))),
    );
  const empty = bytes("empty.js");
  const rows = [false, true].map((references) => {
    const text = sample(200_000, references);
    const cut = text.slice(0, text.lastIndexOf("\n", 10 * MIB));
    dir.write(".env", cut);
    const ratios = ["parse.js", "load.js"].map((name) =>
      figure((bytes(name) - empty) / cut.length)
    );
    return [
      `${figure(cut.length / MIB)} MiB, ${
        references ? "with" : "without"
      } references`,
      ...ratios,
    ];
  });
  printTable("Peak memory above an empty program (times the file)", [
    "",
    "parse",
    "load",
  ], rows);
}
