// The packed module in Cloudflare's real workerd, bundled as Wrangler does it.

import assert from "node:assert/strict";
import { encrypt, generateKeyPair } from "../secrets/mod.ts";
import { BIN, commandOf, ESBUILD, installed, setUp } from "./project.ts";

const { publicKey, privateKey } = generateKeyPair();

const WORKER = `import "@x/dotenv/load";
  import "@x/dotenv/config";
  import { load, loadSync, parse } from "@x/dotenv";
  import { loadConfig, validate } from "@x/dotenv/schema";
  import { decrypt } from "@x/dotenv/secrets";
  const schema = { RETRIES: { type: Number, default: 1 }, LIMITS: "json", NAME: String };
  export default {
    async test(_, env) {
      const failure = (action) => Promise.resolve().then(action).catch((error) => error);
      const { code, message } = await failure(() =>
        decrypt("${encrypt("a", publicKey)}", "${privateKey}"));
      console.log("RESULT", JSON.stringify([
        await load({ export: true, findUp: true, mode: true }),
        loadSync({ path: "*.env" }),
        parse("A=1"),
        validate(schema, env),
        await loadConfig(schema, { env }),
        [code, /cannot decrypt/.test(message)],
        (await failure(() => load({ mustExist: true }))).code,
      ]));
    },
  };`;

function settings(date: string, flags: string[]): string {
  return `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (services = [(name = "main", worker = (
      modules = [(name = "out.js", esModule = embed "out.js")],
      compatibilityDate = "${date}",
      compatibilityFlags = ${JSON.stringify(flags)},
      bindings = [
        (name = "NAME", text = "n"),
        (name = "RETRIES", json = "5"),
        (name = "LIMITS", json = "[1]"),
      ],
    ))]);`;
}

Deno.test("it works in a Cloudflare Worker", async (test) => {
  using dir = await installed();
  dir.write("in.js", WORKER);
  await setUp(
    dir,
    ESBUILD,
    "--bundle",
    "--format=esm",
    "--conditions=workerd,worker,browser",
    "--outfile=out.js",
    "in.js",
  );
  const config = { RETRIES: 5, LIMITS: [1], NAME: "n" };
  const older = await commandOf("workerd@1.20250927.0");
  const hosts = [
    ["newer", `${BIN}/workerd`, "2024-09-23"],
    ["newer", `${BIN}/workerd`, "2025-09-20"],
    ["newer", `${BIN}/workerd`, "2026-12-01"],
    ["older", older, "2025-09-20"],
  ] as const;
  for (const [age, workerd, date] of hosts) {
    for (const flags of [[], ["nodejs_compat"]]) {
      await test.step(`${age} ${date} ${flags}`, async () => {
        dir.write("settings.capnp", settings(date, flags));
        const { code, stdout, stderr } = await dir.run([
          workerd,
          "test",
          "settings.capnp",
        ]);
        assert.equal(code, 0, stdout + stderr);
        assert.deepEqual(JSON.parse(/RESULT (.*)/.exec(stdout + stderr)![1]!), [
          {},
          {},
          { A: "1" },
          config,
          config,
          ["unsupported", true],
          "missing-file",
        ]);
      });
    }
  }
});
