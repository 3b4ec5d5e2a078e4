import assert from "node:assert/strict";
import config from "../deno.json" with { type: "json" };
import { LOAD_RULES } from "../loader/rules.ts";
import { parse } from "../mod.ts";
import {
  CLI,
  dotenv,
  Folder,
  latin1,
  printed,
  success,
  utf8,
  WINDOWS,
} from "../testdata/helpers.ts";
import { checkEnding, checkRun } from "../testdata/run_checks.ts";
import { LOAD_FLAGS, optionsOf } from "./call/command.ts";

Deno.test("dotenv has help with an example for everything", async () => {
  using dir = new Folder();
  assert.deepEqual(
    await dotenv(dir, "--version"),
    success(`${config.version}\n`),
  );
  const { stdout } = await dotenv(dir, "--help");
  const names = [...stdout.matchAll(/^ {2}(\w+) {2}/gm)].map((match) =>
    match[1]
  );
  assert.ok(names.length >= 8);
  for (const name of names) {
    const help = await dotenv(dir, name === "run" ? "help run" : `${name} -h`);
    assert.doesNotMatch(help.stdout, /--cache/);
    assert.match(help.stdout, new RegExp(`Example:\n.*dotenv ${name}`));
  }
});

Deno.test("dotenv has a flag for each option of load", () => {
  const flags = Object.fromEntries(
    Object.keys(LOAD_FLAGS).map((name) => [name, "x"]),
  );
  const codeOnly = /^(?:configFromEnv|curve|env|export|onWarning)$|Path$/;
  assert.deepEqual(
    Object.keys(optionsOf(flags)).sort(),
    Object.keys(LOAD_RULES).filter((name) => !codeOnly.test(name)).sort(),
  );
});

/** The arguments, the exit status, and what is said. */
const REFUSALS: [string, number, RegExp][] = [
  ["", 2, /start with a command/],
  ["prnt", 2, /did you mean "print"/],
  ["node app.js", 2, /^(?!.*mean).*dotenv run -- node app\.js$/ms],
  ["add KEY hunter2", 2, /dotenv run -- add \.\.\./],
  ["run --env-file=a true", 2, /use --file/],
  ["-c prod -- true", 2, /use --mode/],
  ["run --silent true", 2, /unknown flag --silent\n/],
  ["set A hunter2 --plain --encrypt", 2, /not both/],
  ["--no-override true", 2, /^(?!.*mean).*Leave it out/s],
  ["run --expand true", 2, /^(?!.*no-expand)/s],
  ["-f a.env node app.js", 2, /dotenv run -f a\.env -- node app\.js/],
  ["--private-key hunter2 node a.js", 2, /dotenv run FLAGS -- node a\.js/],
  ["-f a.env get A", 2, /command first: dotenv get/],
  ["print --format fish", 2, /"fish" is not a format/],
  ["get", 2, /usage: dotenv get KEY/],
  ["run --", 2, /usage: dotenv run/],
  ["get --overide A", 2, /did you mean --override/],
  ["get A -f --safe", 2, /--file needs a value/],
  ["get A -f", 2, /--file needs a value/],
  ["get A -x", 2, /unknown flag/],
  ["run -fk keys true", 2, /--keys-file/],
  ["get A --safe=no", 2, /takes no value/],
  ["print --format xml", 2, /dotenv\|json\|shell/],
  ["print --encoding klingon", 2, /TextDecoder label/],
  ["set A --hunter2", 2, /Put -- before/],
  ["set A=hunter2", 2, /put a space/],
  ["set A/B hunter2", 2, /a key may hold only/],
  ["set A 1 -f *.env", 2, /one file/],
  ["set A 1 --file=-", 2, /one file/],
  ["-e a -e b$ -- true", 2, /dotenv run -f 'b\$' -f a -- COMMAND/],
  ["-e a true", 2, /dotenv run -f a -- COMMAND/],
  ["run -e A=hunter2 -e a true", 2, /-e takes KEY=VALUE/],
  ["run -e =hunter2 true", 2, /needs a key/],
  ["set A 1 --mode true", 2, /name of a mode/],
  ["example --schema empty.js", 2, /no default export/],
  ["example --schema absent.js", 1, /cannot import/],
  ["check --schema mapped.js", 1, /import map.*deno run/],
  ["run --schema - true", 1, /no such file/],
  ["example -f absent", 1, /no such file/],
  ["print", 1, /^dotenv: \.env:1: A needs a value/],
];

for (const [args, status, message] of REFUSALS) {
  Deno.test(`"dotenv ${args}" exits with ${status}, and says why`, async () => {
    using dir = new Folder({
      ".env": "A=${A:?}",
      "empty.js": "",
      "mapped.js": 'import "mapped";',
    });
    const { code, stdout, stderr } = await dotenv(dir, args);
    assert.deepEqual([args, code, stdout], [args, status, ""]);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /hunter|\n\s+at /);
  });
}

Deno.test(
  "dotenv run stands in for its child",
  { ignore: WINDOWS },
  () => checkRun(CLI),
);

Deno.test("dotenv get and print give the values", async () => {
  using dir = new Folder({
    ".env": "A='x y'\nB=$A",
    ".env.prod": "A=p",
    ".env.defaults": "D=",
  });
  assert.deepEqual(await dotenv(dir, "get B --mode prod"), success("p\n"));
  assert.deepEqual(await dotenv(dir, "get D"), success("\n"));
  assert.deepEqual(
    await dotenv(dir, "get E", { env: { E: "e" } }),
    success("e\n"),
  );
  assert.equal((await dotenv(dir, "get toString")).code, 1);
  assert.deepEqual(
    await dotenv(dir, "print"),
    success("D=\nA='x y'\nB='x y'\n"),
  );
  const args =
    "print --format json -f.env --file=.env.prod --no-defaults --no-expand";
  assert.deepEqual(printed(await dotenv(dir, args)), { A: "p", B: "$A" });
});

Deno.test("dotenv set and unset edit in place", async () => {
  using dir = new Folder({ ".env": "# c\nA=1 # d\nB=2\nC=3\n", "sub/": "" });
  assert.deepEqual(await dotenv(dir, "set A -- -$x"), success());
  assert.deepEqual(await dotenv(dir, "unset B C NONE"), success());
  assert.deepEqual(
    await dotenv(dir, "set K", { input: utf8("a\nb\n\n") }),
    success(),
  );
  assert.equal((await dotenv(dir, "set K", { input: latin1("\xff") })).code, 1);
  assert.equal(dir.read(".env"), "# c\nA='-$x' # d\nK=\"a\\nb\\n\"\n");
  await dotenv(dir, ["set", "E", "", "--dir", "sub", "--mode", "prod"]);
  assert.deepEqual(parse(dir.read("sub/.env.prod")), { E: "" });
});

Deno.test("dotenv explain masks values unless told not to", async () => {
  using dir = new Folder({ ".env": "A=1\nA='x\x9b\n'\nPORT=1\nE=" });
  const env = { PORT: "9", OUT: "o" };
  assert.deepEqual(
    await dotenv(dir, "explain", { env }),
    success(`KEY   VALUE     FROM         HIDES
A     ********  .env:2       .env:1
PORT  ********  environment  .env:4
E     (empty)   .env:5

Files, lowest first: .env.defaults (not found), .env
`),
  );
  assert.match(
    (await dotenv(dir, "explain A --reveal")).stdout,
    /^A +"x\\u009b\\n" /m,
  );
  assert.match(
    (await dotenv(dir, "explain OUT", { env })).stdout,
    /^OUT .* environment$/m,
  );
  assert.equal((await dotenv(dir, "explain NONE")).code, 1);
});

Deno.test("dotenv example blanks every value, in comments too", async () => {
  using dir = new Folder({
    "schema.js": "export default { A: String };",
    ".env": `# Note: keep this
# uses: https://localhost/x aes-256-cbc hex utf8 hunter2 hunter2
## OLD = hunter2
# DB_PASS: hunter2
# pass: hunter2
# PEM="hunter2
# hunter2"

export A="hunter2
hunter2" # was A=hunter2
B=#hunter2 hunter2
C="hunter2 #hunter2
hunter2
hunter2==
D=hunter2 # optional
export D
`,
  });
  const { code, stdout, stderr } = await dotenv(dir, "example");
  assert.deepEqual([code, stdout], [
    0,
    "# Note: keep this\n# uses:\n## OLD =\n# DB_PASS:\n# pass:\n# PEM=\n\nexport A= # was A=\nB=\nC=\nD= # optional\nexport D\n",
  ]);
  assert.deepEqual(stderr.match(/\.env:\d+/g), [
    ".env:11",
    ".env:12",
    ".env:13",
    ".env:14",
  ]);
  assert.deepEqual(
    await dotenv(dir, "example --schema schema.js"),
    success("A=\n"),
  );
});

Deno.test(
  "dotenv run ends as its program did",
  { ignore: WINDOWS },
  () => checkEnding(CLI),
);
