// The packed module in Next's edge runtime, and under Vercel's tracer.

import assert from "node:assert/strict";
import deno from "../deno.json" with { type: "json" };
import { printed, screenOf, until } from "../testdata/helpers.ts";
import { BIN, installed, setUp } from "./project.ts";

const ENTRIES = Object.keys(deno.exports).map((name) =>
  `@x/dotenv${name.slice(1)}`
);
const SIDE_EFFECTS = ["@x/dotenv/load", "@x/dotenv/config"];

Deno.test("where every function of process throws, there are no files", async () => {
  using dir = await installed();
  const pure = ENTRIES.filter((name) => !SIDE_EFFECTS.includes(name));
  const program = `const calls = [];
    const own = { env: {} };
    for (const name of Object.keys(process)) {
      if (typeof process[name] !== "function") continue;
      own[name] = () => { calls.push(name); throw new Error("not supported"); };
    }
    globalThis.process = own;
    for (const name of ${JSON.stringify(pure)}) await GET(name);
    const onImport = [...calls];
    for (const name of ${JSON.stringify(SIDE_EFFECTS)}) await GET(name);
    const values = await (await GET("@x/dotenv")).load({ export: true });
    const { error } = (await GET("@x/dotenv/compat")).config();
    console.log(JSON.stringify([onImport, values, error.code, own.env]));`;
  dir.write(
    "a.cjs",
    `(async () => {${program.replaceAll("GET", "require")}})()`,
  );
  dir.write("a.mjs", program.replaceAll("GET", "import"));
  for (const args of [["a.cjs"], ["a.mjs"], ["--conditions=module", "a.mjs"]]) {
    const result = printed(await dir.run(["node", ...args]));
    assert.deepEqual(result, [[], {}, "ENOENT", {}]);
  }
});

const ON_THE_EDGE = `import "@x/dotenv/load";
  import "@x/dotenv/config";
  import { load } from "@x/dotenv";
  import * as compat from "@x/dotenv/compat";
  import { validate } from "@x/dotenv/schema";
  const answer = async () => Response.json([
    typeof EdgeRuntime,
    validate({ PORT: "port" }, { PORT: "80" }),
    await load(),
    compat.config().error.code,
  ]);`;

for (const version of ["15.5.31", "16.5.2"]) {
  Deno.test(`it works in the middleware and an edge route of Next ${version}`, async () => {
    using dir = await installed();
    const packages = [`next@${version}`, "react@19.3.1", "react-dom@19.3.1"];
    const flags = ["--no-audit", "--prefer-offline"];
    await setUp(dir, "npm", "install", ...flags, ...packages);
    dir.write(
      "middleware.js",
      `${ON_THE_EDGE} export default answer;
      export const config = { matcher: "/middle" };`,
    );
    dir.write(
      "app/edge/route.js",
      `${ON_THE_EDGE} export const runtime = "edge"; export const GET = answer;`,
    );
    const env = { NEXT_TELEMETRY_DISABLED: "1" };
    const next = ["node", "node_modules/next/dist/bin/next"];
    const built = await dir.run([...next, "build"], { env });
    assert.equal(built.code, 0, built.stdout + built.stderr);
    assert.doesNotMatch(built.stdout + built.stderr, /dotenv|Node\.js API/);

    const start = ["start", "--hostname", "127.0.0.1", "--port", "0"];
    const server = dir.spawn([...next, ...start], { env });
    const screen = screenOf(server);
    try {
      await until(() => screen.text.includes("Ready"));
      const [origin] = /http:\/\/127\.0\.0\.1:\d+/.exec(screen.text)!;
      for (const path of ["/middle", "/edge"]) {
        const text = await (await fetch(origin + path)).text();
        assert.equal(text, '["string",{"PORT":80},{},"ENOENT"]', screen.text);
      }
    } finally {
      server.kill("SIGKILL");
      await server.status;
    }
  });
}

Deno.test("Vercel's tracer ships .env for /compat and /config alone", async () => {
  using dir = await installed();
  dir.write(".env.local", "");
  const shipsEnv = async (names: string[]) => {
    dir.write("a.cjs", names.map((name) => `require("${name}");`).join(""));
    dir.write("a.mjs", names.map((name) => `import "${name}";`).join(""));
    const traces = await Promise.all(
      ["a.cjs", "a.mjs"].map((file) => setUp(dir, `${BIN}/nft`, "print", file)),
    );
    return traces.map((files) => files.match(/^\.env.*/gm));
  };
  const asDotenv = ["@x/dotenv/compat", "@x/dotenv/config"];
  for (const name of asDotenv) {
    assert.deepEqual(await shipsEnv([name]), [[".env"], [".env"]], name);
  }
  const others = ENTRIES.filter((name) => !asDotenv.includes(name));
  assert.deepEqual(await shipsEnv(others), [null, null]);
});
