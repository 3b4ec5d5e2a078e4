import assert from "node:assert/strict";
import { load, type LoadOptions } from "../mod.ts";
import { loadConfig } from "../schema/mod.ts";
import { dotenv, failure, Folder } from "../testdata/helpers.ts";

Deno.test("a listed variable that Deno has not granted gets one notice", async () => {
  using dir = new Folder({ ".env": "PORT=8000\nHOST=h\nOTHER=1" });
  const run = async (options: string, flags: string[]) => {
    const { stdout, stderr } = await dir.deno(
      `import { load } from "@x/dotenv";
      const how = { restrictEnvAccessTo: ["PORT", "HOST", "UNUSED"], strict: true, ${options} };
      console.log((await Promise.all([load(how), load(how)]))[0].PORT);`,
      ["-R", ...flags],
      { PORT: "9" },
    );
    return [
      stdout.trim(),
      /^(?:dotenv: .* grant --allow-env=(.*)\n)?$/.exec(stderr)![1],
    ];
  };
  assert.deepEqual(await run("", []), ["8000", "PORT,HOST"]);
  assert.deepEqual(await run("", ["-E=PORT"]), ["9", "HOST"]);
  assert.deepEqual(await run("", ["-E=PORT,HOST"]), ["9", undefined]);
  assert.deepEqual(await run("", ["--deny-env=PORT"]), ["8000", "HOST"]);
  for (
    const [options, flags] of [["", ["--deny-env"]], ["", ["--ignore-env"]], [
      "override: true",
      [],
    ], ["restrictEnvAccessTo: undefined", []]] as const
  ) {
    assert.deepEqual(await run(options, [...flags]), ["8000", undefined]);
  }
});

Deno.test("a schema has no use for a key that none of its values needs", async () => {
  using dir = new Folder({ ".env": "PORT=1\nHOST=h\nURL=${HOST}\nOTHER=1" });
  const { stderr } = await dir.deno(
    `import { loadConfig } from "@x/dotenv/schema";
    await loadConfig({ PORT: String, URL: String }, { restrictEnvAccessTo: ["PORT", "HOST", "OTHER"] });`,
    ["-R"],
  );
  assert.match(stderr, /--allow-env=PORT,HOST\n$/);
});

Deno.test("a message names restrictEnvAccessTo where that leaves the variable out", async () => {
  using dir = new Folder({
    ".env.example": "TOKEN=",
    braced: "A=${TOKEN}",
    demanded: "A=${TOKEN:?}",
  });
  const read: string[] = [];
  const env = { get: (name: string) => void read.push(name) };
  const calls = [
    (how: LoadOptions) => load({ ...how, safe: true }),
    (how: LoadOptions) => load({ ...how, required: ["TOKEN"] }),
    (how: LoadOptions) => load({ ...how, path: "braced", strict: true }),
    (how: LoadOptions) => load({ ...how, path: "demanded" }),
    (how: LoadOptions) => loadConfig({ TOKEN: String }, how),
  ];
  for (const call of calls) {
    const messageWith = async (...restrictEnvAccessTo: string[]) =>
      (await failure(() => call({ dir: dir.root, env, restrictEnvAccessTo })))
        .message;
    read.length = 0;
    const message = await messageWith("PORT");
    assert.match(message, /TOKEN.*"restrictEnvAccessTo"/);
    assert.doesNotMatch(message, /in the environment/);
    assert.ok(!read.includes("TOKEN"));
    assert.doesNotMatch(await messageWith("TOKEN"), /restrictEnvAccessTo/);
  }
  const mixed = {
    dir: dir.root,
    env,
    restrictEnvAccessTo: ["A"],
    required: ["A", "B"],
  };
  assert.match(
    (await failure(() => load(mixed))).message,
    /in the environment; .* not list B,/,
  );

  const check = async (flag: string) =>
    (await dotenv(dir, `check -f braced ${flag}`)).stdout;
  assert.equal(
    (await check("--restrict-env-access-to A")).match(/restrictEnvAccessTo/g)
      ?.length,
    2,
  );
  assert.doesNotMatch(await check("--ignore-env"), /restrictEnvAccessTo/);
});
