import assert from "node:assert/strict";
import { inspect } from "node:util";
import { InvalidEnvError, loadConfig, validate } from "./mod.ts";

Deno.test("with partial, an unset field throws only when it is read", async () => {
  const schema = {
    PORT: { type: "port", default: 80 },
    N: Number,
    KEY: { type: String, secret: true },
  } as const;
  const options = {
    path: null,
    env: { N: "1", KEY: "" },
    partial: true,
    strictKeys: true,
  };
  const config = await loadConfig(schema, options);
  assert.deepEqual([config.PORT, config.N], [80, 1]);
  assert.throws(() => config.KEY, /KEY is empty/);
  assert.throws(() => ({ ...config }), InvalidEnvError);
  assert.throws(() => config.KEY = "x", TypeError);
  assert.match(inspect(config), /KEY: undefined/);
  assert.throws(
    () => validate(schema, { N: "x" }, { partial: true }),
    /^(?!.*KEY).*N must be/s,
  );

  const open = validate(schema, { N: "1" }, { partial: true, mutable: true });
  open.KEY = "later";
  assert.deepEqual({ ...open }, { PORT: 80, N: 1, KEY: "later" });
});
