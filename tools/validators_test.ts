// Schemas with real Zod, Valibot and ArkType validators: values and types.

import assert from "node:assert/strict";
import { type } from "arktype";
import * as v from "valibot";
import { z } from "zod";
import {
  defineSchema,
  type InvalidEnvError,
  loadConfig,
  template,
  validate,
} from "../schema/mod.ts";
import { everything, failure } from "../testdata/helpers.ts";

type Exact<A, B> = (<T>() => T extends A ? 1 : 2) extends
  <T>() => T extends B ? 1 : 2 ? true : false;

Deno.test("validators give their values and their types", () => {
  const config = validate({
    Z: z.coerce.number().int(),
    V: v.pipe(v.string(), v.transform(Number)),
    A: type("string.integer.parse"),
    ZD: z.enum(["a", "b"]).default("a"),
    VO: v.optional(v.string()),
    AO: { type: type("'x' | 'y'"), optional: true },
    LIST: { type: z.coerce.number(), list: true, default: [1] },
  }, { Z: "1", V: "2", A: "3", LIST: "4,5" });
  true satisfies Exact<typeof config, {
    Z: number;
    V: number;
    A: number;
    ZD: "a" | "b";
    VO: string | undefined;
    AO: "x" | "y" | undefined;
    LIST: number[];
  }>;
  assert.deepEqual(config, {
    Z: 1,
    V: 2,
    A: 3,
    ZD: "a",
    VO: undefined,
    AO: undefined,
    LIST: [4, 5],
  });
  // @ts-expect-error: the validator gives a number
  validate({ Z: { type: z.coerce.number(), default: "1" } }, {});
});

Deno.test("validators say what they expected, and never the value", async () => {
  const validators = [
    [z.email(), /email/],
    [
      z.string().refine(() => false, { error: (i) => `no ${i.input}` }),
      /custom/,
    ],
    [z.string().transform((text) => JSON.parse(text)), /./],
    [v.pipe(v.string(), v.email()), /email/],
    [v.picklist(["a", "b"]), /Expected \("a" \| "b"\)$/],
    [type("string.email"), /email/],
    [type("'a' | 'b'"), /"a" or "b"$/],
    [type("string.json.parse"), /JSON/],
  ] as const;
  for (const [A, expected] of validators) {
    for (const value of ["hunter2", 'hunter2\n"hunter3"'.repeat(20)]) {
      const error = await failure(() =>
        loadConfig({ A }, { env: { A: value } })
      );
      assert.doesNotMatch(everything(error), /hunter/);
      assert.match((error as InvalidEnvError).issues[0]!.message, expected);
    }
    assert.match(
      (await failure(() => validate({ A }, {}))).message,
      /A is not set/,
    );
  }
});

Deno.test("async validators work in loadConfig() only", async () => {
  const yes = () => Promise.resolve(true);
  for (
    const A of [
      z.string().refine(yes),
      v.pipeAsync(v.string(), v.checkAsync(yes)),
    ]
  ) {
    assert.deepEqual(await loadConfig({ A }, { env: { A: "x" } }), { A: "x" });
    assert.throws(() => validate({ A }, { A: "x" }), /"A".*async/);
  }
});

Deno.test("template() asks a validator whether its key is optional", () => {
  const schema = {
    A: z.string().default("hunter2"),
    B: v.string(),
    C: type("string | undefined"),
  };
  assert.equal(template(schema), "A= # optional\n\nB=\n\nC= # optional\n");
});

Deno.test("a list of choices is shown, though the value is part of one", async () => {
  const validators = [
    z.enum(["development", "production"]),
    v.picklist(["development", "production"]),
    type("'development' | 'production'"),
  ];
  for (const STAGE of validators) {
    const { message } = await failure(() =>
      validate({ STAGE }, { STAGE: "prod" })
    );
    assert.match(message, /"development".*"production"/);
    assert.doesNotMatch(message, /prod\b/);
  }
});

Deno.test("requiredWhen adds undefined to a type, and outranks an optional validator", () => {
  const schema = defineSchema({
    HOST: { type: String, requiredWhen: (env) => env.MAIL === "smtp" },
    PORT: { type: "port", default: 25, requiredWhen: () => true },
    USER: { type: z.string().optional(), requiredWhen: (env) => "HOST" in env },
  });
  const config = validate(schema, {});
  true satisfies Exact<
    typeof config,
    { HOST: string | undefined; PORT: number; USER: string | undefined }
  >;
  assert.throws(() => validate(schema, { HOST: "h" }), /USER is not set/);
});

Deno.test("the types take the env of a Worker", async () => {
  interface Env {
    RETRIES: number;
    STORE: { get(key: string): Promise<string> };
  }
  const env: Env = { RETRIES: 5, STORE: { get: Promise.resolve } };
  assert.equal(validate({ RETRIES: Number }, env).RETRIES + 1, 6);
  assert.equal((await loadConfig({ RETRIES: Number }, { env })).RETRIES, 5);
});

Deno.test("a whole z.object() is refused, and its .shape is taken", () => {
  const object = z.object({ A: z.coerce.number() }).refine(() => false);
  assert.throws(
    () => validate(object as never, {}),
    { name: "TypeError", message: /\.shape.*refinements are then not run/ },
  );
  assert.deepEqual(validate(object.shape, { A: "1" }), { A: 1 });
});
