import assert from "node:assert/strict";
import {
  dotenv,
  failure,
  Folder,
  printed,
  ROOT,
  success,
  WINDOWS,
} from "../../testdata/helpers.ts";
import cases from "../../testdata/schema_cases.json" with { type: "json" };
import { loadConfig, parseSchema, template, validate } from "../mod.ts";

for (const { name, schema, env, valid, A } of cases) {
  Deno.test(`parseSchema() case: ${name}`, async () => {
    using dir = new Folder({ ".env": env, ".env.schema": schema });
    const load = () =>
      loadConfig(parseSchema(schema), {
        dir: dir.root,
        defaults: ".env.schema",
        env: {},
      });
    if (valid) assert.equal((await load()).A, A);
    else assert.equal((await failure(load)).code, "invalid-env");
  });
}

Deno.test("parseSchema() gives each key its marks and description", () => {
  const text = `# Our settings
# @defaultRequired=infer @defaultSensitive

# -----
# Where to listen,
# @type=number(isInt=true, min=-1.5) @public # why
# @alice knows, and so does ops@example.com
A=1

# Not about B

B # optional @sensitive=false
# --- Storage ---
# @docs(it's here) @type=enum(1, 01, "2",)
__proto__= # @optional=false`;
  for (const eol of ["\n", "\r\n", "\r"]) {
    assert.deepEqual(Object.entries(parseSchema(text.replaceAll("\n", eol))), [
      ["A", {
        type: "integer",
        min: -1.5,
        secret: false,
        description:
          "Where to listen,\n@alice knows, and so does ops@example.com",
      }],
      ["B", { type: String, optional: true, secret: false }],
      ["__proto__", { type: [1, "01", "2"], secret: true }],
    ]);
  }
  const own = template({ A: { type: "port", default: 1, group: "G" } });
  assert.ok(parseSchema(own).A!.optional);
});

Deno.test("parseSchema() types take and refuse what they should", () => {
  const types: [string, string, ...refused: string[]][] = [
    ["string(maxLength=3, endsWith=', x')", ", x", "a, x", "x"],
    [String.raw`string(matches=/^(a|b),\d$/i)`, "A,1", "c,1"],
    [String.raw`string(matches="^\d\"$")`, '1"', "1"],
    ["number(isInt=true, max=5)", "5", "6", "1.5"],
    ["url(allowedProtocols=[HTTPS:])", "https://h", "http://h", "h:80"],
    ["email", "a.b+c@d.example", "a@b", "a..b@c.de", "a b@c.de"],
    [
      "uuid",
      "123E4567-e89b-72d3-a456-426614174000",
      "123e4567e89b12d3a456426614174000",
    ],
  ];
  for (const [type, good, ...refused] of types) {
    const schema = parseSchema(`# @type=${type}\nA=`);
    assert.equal(String(validate(schema, { A: good }).A), good);
    for (const A of refused) {
      assert.throws(() => validate(schema, { A }), /A must be/, `${type} ${A}`);
    }
  }
  assert.throws(
    () => validate({ A: { type: Boolean, min: 1 } }, {}),
    /takes no "min"/,
  );
});

Deno.test("parseSchema() names what it does not support, and where", async () => {
  const faults: [string, RegExp][] = [
    ["# @import(./hunter2)\n# ---", /@import is not/],
    ["# @plugin(x)\nA=", /@plugin is not/],
    ["# @currentEnv=$A\n# ---", /@currentEnv is not/],
    ["# @required=forEnv(hunter2)\nA=", /condition in @required/],
    ["# @defaultSensitive=inferFromPrefix(P_)\n# ---", /condition in/],
    ['A=exec("hunter2")', /A has a function call/],
    ["A= # @type=prot", /did you mean "port"/],
    ["A= # @type=string(toUpperCase=true)", /"toUpperCase" is not supported/],
    ["A= # @type=number(min=hunter2)", /"min" must be a number/],
    ["A= # @type=string(matches='(hunter2')", /regular expression/],
    ["A= # @type=enum()", /needs its choices/],
    ["A= # @type=enum(a hunter2)", /commas/],
    ["A= # @type=enum($B)", /reference/],
    ["A= # @type=enum(a,", /close its quotes/],
    ["A= # @type", /name of a type/],
    ["A= # @requird", /did you mean @required/],
    ["A= # @requird in production", /did you mean @required/],
    ["A= # @optional in hunter2", /before any prose/],
    ["A= # @required @optional", /contradicts/],
    ["# @type=port\n\nA=", /above no key/],
    ["# @sensitive\n# ---\nA=", /above no key/],
    ["# @defaultRequired=false\nA=", /belongs in the header/],
    ["A= # @sensitive: hunter2", /what follows @sensitive/],
    ["# @public\n#### Title\nA=", /above no key/],
    ["A=undefined", /"undefined" as its value/],
    ["A=[a, hunter2]", /a list/],
    ["A= # @type=enum(true, false)", /@type=boolean/],
    ['A= # @type=string(startsWith="${X}")', /reference/],
    ["hunter2 hunter2", /not KEY=value/],
  ];
  for (const [text, message] of faults) {
    const error = await failure(() => parseSchema(`\n${text}`, { path: "x" }));
    assert.deepEqual([text, error.code, error.path, error.line], [
      text,
      "invalid-schema",
      "x",
      2,
    ]);
    assert.match(error.message, message);
    assert.doesNotMatch(error.message, /hunter/);
  }
});

const EXAMPLE = `# Where */ to listen @ts-nocheck
# @type=port
PORT=1
# @type=url(allowedProtocols=[postgres]) @sensitive @example="postgres://u:hunter2@h"
DB=
STAGE= # @type=enum(dev, 'a"b') @optional @example=dev
a.b= # @optional @type=string(matches="/")
`;

Deno.test("--schema checks a program's variables before it starts", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({
    ".env.example": EXAMPLE,
    ".env.schema": EXAMPLE,
    ".env": "STAGE=hunter2",
  });
  for (
    const command of [
      "run --schema .env.example echo ran",
      "get DB --schema .env.example",
      "print --schema .env.example",
    ]
  ) {
    const { code, stdout, stderr } = await dotenv(dir, command);
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(
      stderr,
      /PORT is not set.*\n.*DB is not set.*\n.*\.env:1: STAGE must/,
    );
  }
  dir.write(".env", "DB=postgres://h:${PORT}");
  assert.deepEqual(
    await dotenv(dir, [
      "run",
      "--schema",
      ".env.schema",
      "sh",
      "-c",
      "echo $DB ${STAGE-unset}",
    ]),
    success("postgres://h:1 unset\n"),
  );
  assert.equal((await dotenv(dir, "check --schema .env.schema")).code, 0);
  const env = { PORT: "2" };
  assert.equal(
    (await dotenv(dir, "check --schema .env.example", { env })).code,
    0,
  );
  assert.match(
    (await dotenv(dir, "check", { env })).stdout,
    /STAGE is required/,
  );
});

Deno.test("dotenv types gives the same schema, with exact types", async () => {
  using dir = new Folder({ ".env.example": EXAMPLE });
  dir.write("env.ts", (await dotenv(dir, "types")).stdout);
  assert.match(
    dir.read("env.ts"),
    /\/\*\* Where \*\\\/ to listen \\@ts-nocheck \*\//,
  );
  dir.write(
    "main.ts",
    `import { loadConfig, parseSchema } from "@x/dotenv/schema";
    import assert from "node:assert/strict";
    import schema from "./env.ts";
    const parsed = parseSchema(Deno.readFileSync(".env.example"));
    assert.deepEqual<unknown>(schema, parsed);
    const env = { PORT: "80", DB: "postgres://h" };
    await loadConfig(parsed, { env });
    const config = await loadConfig(schema, { env });
    const exact: { PORT: number; DB: string; STAGE: "dev" | 'a"b' | undefined } = config;
    // @ts-expect-error: it may be undefined
    const _stage: string = config.STAGE;
    console.log(exact.PORT);`,
  );
  const flags = ["--quiet", "--check", "-R", "--config", `${ROOT}deno.json`];
  assert.equal(
    printed(await dir.run([Deno.execPath(), "run", ...flags, "main.ts"])),
    80,
  );
});

Deno.test("dotenv example keeps decorators, but no example of a secret", async () => {
  using dir = new Folder({
    ".env":
      `${EXAMPLE}# @sensitive @example=hunter2 hunter2\n# @was=hunter2\nK=1 # @docs(x) # K=hunter2\n`,
    all: "# @defaultSensitive\n# ---\nA=1 # @example=hunter2 @type=port\n",
  });
  const { stdout } = await dotenv(dir, "example");
  assert.equal(
    stdout,
    EXAMPLE.replace("PORT=1", "PORT=").replace(/ @example=".*/, "") +
      "# @sensitive\n#\nK= # @docs(x) # K=\n",
  );
  assert.deepEqual(
    await dotenv(dir, "example -f all"),
    success("# @defaultSensitive\n# ---\nA= # @type=port\n"),
  );
  assert.match(
    (await dotenv(dir, "example --schema all")).stdout,
    /^# @type=port @sensitive\n.*\nA=\n$/,
  );
});
