import assert from "node:assert/strict";
import { failure, Folder, printed } from "../testdata/helpers.ts";
import { type InvalidEnvError, loadConfig, loadConfigSync } from "./mod.ts";

for (const load of [loadConfig, loadConfigSync]) {
  Deno.test(`${load.name}() exports only a valid configuration`, async () => {
    using dir = new Folder({ ".env": "X=x\nA=one\nB=2" });
    const schema = { A: Number, B: Number, C: Number };
    const env: Record<string, string> = { B: "two" };
    const options = { dir: dir.root, env, export: true };
    const error = await failure(() => load(schema, options)) as InvalidEnvError;
    assert.deepEqual(
      error.issues.map(({ key, path, line }) => [key, path, line]),
      [
        ["A", dir.path(".env"), 2],
        ["B", undefined, undefined],
        ["C", undefined, undefined],
      ],
    );
    assert.deepEqual(Object.keys(env), ["B"]);

    Object.assign(env, { A: "1", B: "2", C: "3" });
    assert.deepEqual(await load(schema, options), { A: 1, B: 2, C: 3 });
    assert.equal(env.X, "x");
    await assert.rejects(
      async () => await load({}, { mutabel: true } as never),
      /did you mean "mutable"/,
    );
  });
}

Deno.test("an async validator needs loadConfig()", async () => {
  const schema = {
    A: (text: string) =>
      text === "ok" ? Promise.resolve(1) : Promise.reject(text),
  };
  assert.deepEqual(await loadConfig(schema, { env: { A: "ok" } }), { A: 1 });
  const env = { A: "no" };
  assert.equal(
    (await failure(() => loadConfig(schema, { env }))).code,
    "invalid-env",
  );
  assert.throws(
    () => loadConfigSync(schema, { env }),
    /TypeError.*"A".*use loadConfig/,
  );
});

Deno.test("loadConfig() needs permission only for what it reads", async () => {
  using dir = new Folder();
  const code = `import { loadConfig } from "@x/dotenv/schema";
    console.log(JSON.stringify(await loadConfig({ PORT: "port", STAGE: ["dev"] })
      .catch((error) => error.message)));`;
  const run = async (flag: string, env = {}) =>
    printed(await dir.deno(code, [flag], env));
  const env = { PORT: "80", STAGE: "dev" };
  assert.deepEqual(await run("--allow-env=PORT,STAGE", env), {
    PORT: 80,
    STAGE: "dev",
  });
  assert.match(
    String(await run("--allow-env=PORT,STAGE")),
    /only with --allow-read/,
  );
  assert.match(
    String(await run("--allow-env=PORT", env)),
    /env access to "STAGE"/,
  );
  dir.write(".env", "PORT=1\nSTAGE=dev");
  assert.deepEqual(await run("--allow-read=.env"), { PORT: 1, STAGE: "dev" });
});

Deno.test("loadConfig() exports over a value that is not text only with override", async () => {
  using dir = new Folder({ ".env": "PORT=80" });
  const env: Record<string, unknown> = { PORT: 9 };
  const options = { dir: dir.root, env, export: true };
  const ports = async (override: boolean) => [
    (await loadConfig({ PORT: Number }, { ...options, override })).PORT,
    env.PORT,
  ];
  assert.deepEqual(await ports(false), [9, 9]);
  assert.deepEqual(await ports(true), [80, "80"]);
  dir.write(".env", "");
  assert.deepEqual(await ports(true), [9, 9]);
});
