// Each release, taken from git history, writes files. Today's code must read them.

import assert from "node:assert/strict";
import { loadSync } from "../mod.ts";
import { collector, DENO_RUN, Folder, ROOT } from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";
import { blockWith, sh } from "./manual.ts";
import { installed, setUp } from "./project.ts";

const RELEASES = [
  "68086df",
  "1b87264",
  "3ddfb0f",
  "15021c6",
  "139dacb",
  "fa2940e",
  "3363421",
];

const QUOTES = ["'", '"', "`"];

/** As typed between quotes, or bare. */
const TYPED = ["s3cret", "two words", "x\ny", "ab\nY2Q==", "${FIRST}/x", ""];

const VALUES = [
  ...["plain", "", " two words ", "it's", 'say "hi"', "`a` 'b' \"c\""],
  ...["#fff", "a'#b'", 'a"#b"', "pa$s ${X}", "C:\\new\\", "é€", "a\r\nb"],
  ...["x\ny", "x\n", "a=1\nb=2", "#!/bin/sh\necho", "it's\ntwo", "x\nCOLOR="],
  ...[
    "ab\nY2Q==",
    "QUJD\nREVGRw=",
    "QUJD\nREVGRUU=",
    "QUJD\nQQ==",
    "a+/b\nQUE=",
  ],
];

/** A `'` stands for any kind of quote. */
const COMMENTS = [
  ...["#", "#note", "# note", "#it's", "#it's Al's", "#a='b' c", "#('a')"],
  ...["#for 'prod'", "#@sensitive see 'docs'", "# 'a' or 'b'", "#or\t'a' # b"],
  ...["#9fLq'", "#'a'", "#it's 'a'", "#a' # b"],
];

/** The forms that are ambiguous (see syntax/doubts_test.ts), by the samples that make them. */
const AMBIGUOUS = {
  comments: ["#9fLq'", "#'a'", "#it's 'a'", "#a' # b"],
  values: ["x\nCOLOR="],
};

type Values = Record<string, string>;

interface Job {
  /** The file's text before the command; or the values to stringify. */
  start: string | Values;
  command?: string[];
  /** What the command sets `KEY` to, if it is `set`. */
  value?: string;
}

interface Reading {
  values: Values;
  warned: boolean;
}

interface Result {
  /** How the release read the file before and after the command. */
  before: Reading;
  after: Reading;
}

/** Does every job with the release that is beside it, each in a numbered folder. */
const WRITER = `
  import { loadSync, stringify } from "./mod.ts";
  import { main } from "./cli/main.ts";
  function read() {
    let warned = false;
    const values = loadSync({ env: {}, onWarning: () => warned = true });
    return { values, warned };
  }
  const root = Deno.cwd();
  const results = [];
  for (const { start, command } of JSON.parse(Deno.readTextFileSync("jobs.json"))) {
    const dir = root + "/files/" + results.length;
    Deno.mkdirSync(dir, { recursive: true });
    Deno.chdir(dir);
    Deno.writeTextFileSync(".env", command ? start : stringify(start));
    const before = read();
    if (command) await main(command);
    results.push({ before, after: read() });
  }
  Deno.writeTextFileSync(root + "/results.json", JSON.stringify(results));`;

/** A file in which `comment` follows the value of `KEY`. */
function fileWith(random: Random, quote: string, comment: string): string {
  const value = quote ? random.pick(TYPED) : random.pick(["v", "$FIRST", ""]);
  return [
    "FIRST=1",
    random.pick(["", "# it's", '# "open', "ABOVE='a' # 'b'"]),
    random.pick(["KEY=", "export KEY=", "  KEY = "]) + quote + value + quote +
    comment,
    random.pick(["", "BELOW='#b'", 'BELOW="#b"', "BELOW='\nb'", "# 5'"]),
    "",
  ].join("\n").replaceAll("\n", random.pick(["\n", "\r\n"]));
}

function jobsFrom(random: Random): Job[] {
  const jobs: Job[] = [];
  const set = (start: string, value: string, ...flags: string[]) =>
    jobs.push({ start, value, command: ["set", "KEY", value, ...flags] });
  for (const value of VALUES) {
    const [FIRST, BELOW] = [random.pick(VALUES), random.pick(VALUES)];
    jobs.push({ start: { FIRST, KEY: value, BELOW } });
    for (const quote of QUOTES) set(fileWith(random, quote, "#note"), value);
  }
  for (const sample of COMMENTS) {
    for (const quote of [...QUOTES, ""]) {
      for (const inComment of new Set(["'", quote || '"'])) {
        const gap = random.pick(quote ? ["", "", "", " "] : ["", " "]);
        const comment = gap + sample.replaceAll("'", inComment);
        const file = () => fileWith(random, quote, comment);
        jobs.push({ start: file(), command: ["encrypt", "KEY"] });
        set(file(), random.pick(VALUES));
        if (quote === "'") set(file(), random.pick(VALUES), "--encrypt");
      }
    }
  }
  return jobs;
}

/** Whether `KEY` was written in a form that has two readings. Ciphertext never is. */
function isAmbiguous(written: string): boolean {
  const text = written.replaceAll("\r\n", "\n");
  const quote = /KEY *= *(['"`])(?!encrypted:)/.exec(text)?.[1];
  if (!quote) return false;
  return [
    ...AMBIGUOUS.comments.map((each) => `'${each}\n`),
    ...AMBIGUOUS.values.map((each) => `'${each}'#`),
  ].some((form) => text.includes(form.replaceAll("'", quote)));
}

/** What is wrong with today's reading of the file in `dir`, if anything. */
function faultIn(
  dir: string,
  written: Values,
  own: Reading,
): string | undefined {
  const { warnings, onWarning } = collector();
  try {
    const values = loadSync({ dir, env: {}, onWarning });
    for (const [key, value] of Object.entries(written)) {
      assert.equal(values[key], value);
    }
    if (own.warned) return;
    assert.deepEqual(warnings.map(({ code }) => code), []);
    assert.deepEqual(values, own.values);
  } catch (error) {
    return (error as Error).message;
  }
}

async function unpack(release: string, dir: Folder): Promise<void> {
  const archive = dir.path("release.tar");
  await setUp(dir, "git", "-C", ROOT, "archive", "-o", archive, release);
  await setUp(dir, "tar", "-xf", "release.tar");
}

/** The files of one release that today's code reads wrongly. */
async function faultsOf(release: string, seed: number): Promise<object[]> {
  const jobs = jobsFrom(new Random(seed));
  using dir = new Folder({
    "writer.js": WRITER,
    "jobs.json": JSON.stringify(jobs),
  });
  await unpack(release, dir);
  const writer = await dir.run([...DENO_RUN, "-A", "writer.js"]);
  assert.equal(writer.code, 0, writer.stderr);
  const results: Result[] = JSON.parse(dir.read("results.json"));

  const faults: object[] = [];
  let checked = 0;
  for (const [index, { start, value }] of jobs.entries()) {
    const { before, after } = results[index]!;
    const text = dir.read(`files/${index}/.env`);
    const wasRefused = text === start;
    if (wasRefused || isAmbiguous(text)) continue;
    checked++;
    const written = typeof start === "string"
      ? { KEY: value ?? before.values.KEY! }
      : start;
    const fault = faultIn(dir.path(`files/${index}`), written, after);
    if (fault) faults.push({ release, text, fault });
  }
  assert.ok(checked > jobs.length * 0.9, `${release}: only ${checked} files`);
  return faults;
}

Deno.test("what each release writes with stringify, set and encrypt opens whole", async () => {
  const faults = await Promise.all(
    RELEASES.map((release, index) => faultsOf(release, index + 1)),
  );
  assert.deepEqual(faults.flat(), []);
});

Deno.test("a text that fa2940e wrote bare for std gets a note, and the manual's step restores it", async () => {
  using old = new Folder({
    "writer.js": `import { stringify } from "./mod.ts";
      console.log(stringify({ H: 1, K: Deno.args[0] }, { dialect: "std" }));`,
  });
  await unpack("fa2940e", old);
  using dir = await installed();
  await sh(dir, "rm .env.example");
  const read = () => loadSync({ dir: dir.root, dialect: "std", env: {} }).K;
  const notes = () => sh(dir, "dotenv check --dialect std");
  for (const text of ["a\\${H}\\'", "\\${H:-x}\\'"]) {
    dir.write(".env", (await old.run([...DENO_RUN, "writer.js", text])).stdout);
    assert.notEqual(read(), text);
    assert.match(await notes(), /K has a backslash.*\[suspect-value\]/);
    await sh(dir, blockWith("docs/migrating.md", "--no-expand --ignore-env"));
    assert.equal(read(), text);
    assert.doesNotMatch(await notes(), /suspect-value/);
  }
});
