import assert from "node:assert/strict";
import { everything, failure, Folder } from "../testdata/helpers.ts";
import {
  defineSchema,
  loadConfig,
  parseSchema,
  template,
  validate,
} from "./mod.ts";

Deno.test("validate() reads a Worker's numbers, booleans and JSON", () => {
  const config = validate({
    RETRIES: { type: Number, default: 1 },
    CACHE: { type: Boolean, default: true },
    ZERO: String,
    LIMITS: "json",
    NOTHING: "json",
  }, [{ ZERO: "1" }, {
    RETRIES: 5,
    CACHE: false,
    ZERO: 0,
    LIMITS: { a: [1] },
    NOTHING: null,
  }]);
  assert.deepEqual(config, {
    RETRIES: 5,
    CACHE: false,
    ZERO: "0",
    LIMITS: { a: [1] },
    NOTHING: null,
  });
});

const NOT_READABLE = [
  [String, { a: "hunter2" }],
  [String, null],
  [Number, [1]],
  ["json", new Map()],
  ["json", () => {}],
] as const;

for (const [type, A] of NOT_READABLE) {
  Deno.test(`validate() never takes ${Deno.inspect(A)} for unset`, async () => {
    const schema = { A: { type, optional: true } };
    const error = await failure(() => validate(schema, { A }));
    assert.match(error.message, /A must be/);
    assert.doesNotMatch(everything(error), /hunter/);
  });
}

Deno.test("loadConfig() ranks a number in env as it does text", async () => {
  using dir = new Folder({ ".env": "A=1" });
  const read = async (options: object) =>
    (await loadConfig({ A: Number }, {
      dir: dir.root,
      env: { A: 2 },
      ...options,
    })).A;
  assert.equal(await read({}), 2);
  assert.equal(await read({ override: true }), 1);
  assert.equal(await read({ restrictEnvAccessTo: [] }), 1);
});

const CONNECTIONS = [
  "mongodb://u:p@h1:27017,h2:27017/db",
  "postgresql://u:p@/db?host=/run/pg",
  "sqlserver://host:1433;database=x;password=a@b c",
  "redis+sentinel://[::1]:26379,b:26379",
];

for (const A of CONNECTIONS) {
  Deno.test(`"url" takes ${A}, and URL says why it cannot`, () => {
    const protocols = [A.split(":")[0]!];
    assert.equal(validate({ A: { type: "url", protocols } }, { A }).A, A);
    assert.equal(validate(parseSchema("A= # @type=url"), { A }).A, A);
    assert.throws(() => validate({ A: URL }, { A }), /use the type "url"/);
  });
}

for (
  const A of [
    "https://a:1,b:2/",
    "http://u@/x",
    "pg://h:x/d",
    "pg://a:1,b:70000",
  ]
) {
  Deno.test(`"url" refuses ${A}, and does not blame its scheme`, () => {
    assert.throws(() => validate({ A: "url" }, { A }), /valid host and port/);
  });
}

Deno.test("a message that does not depend on the value is shown, unless it holds it", async () => {
  const refuse = (message: string) => () => {
    throw new Error(message);
  };
  const said = async (message: string) =>
    (await failure(() => validate({ A: refuse(message) }, { A: "prod" })))
      .message;
  assert.match(await said("use production"), /use production/);
  assert.doesNotMatch(await said('no "prod" here'), /prod/);
});

Deno.test("requiredWhen makes a field required by the other variables", async () => {
  const schema = defineSchema({
    HOST: { type: String, requiredWhen: (env) => env.MAIL === "smtp" },
  });
  assert.deepEqual(validate(schema, { MAIL: "log" }), { HOST: undefined });
  using dir = new Folder({ ".env": "MAIL=smtp\nHOST=" });
  const error = await failure(() =>
    loadConfig(schema, { dir: dir.root, env: {} })
  );
  assert.match(error.message, /\.env:2: HOST is empty.*make it required/);
  assert.match(template(schema), /^HOST= # optional$/m);
  const async = { A: { type: String, requiredWhen: () => Promise.resolve() } };
  assert.throws(() => validate(async as never, {}), /must not be async/);
});
