import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { explain, explainSync } from "../mod.ts";
import { collector, failure, Folder, testBoth } from "../testdata/helpers.ts";

/** Files that each add their name to SEEN, which so shows their order. */
function trail(...names: string[]): Folder {
  const line = (name: string) => `SEEN=\${SEEN:+$SEEN }${name}`;
  return new Folder(Object.fromEntries(names.map((n) => [n, line(n)])));
}

testBoth("takes every match of a *, in order", async (load) => {
  using dir = trail(
    ...["c/b.env", "c/a.env", "c/api-keys.env", "c/example.env", "c/a.txt"],
    ...[".env", ".env.local", ".env.defaults", ".env.example", ".env.keys"],
  );
  dir.write("c/folder.env/", "");
  const seen = async (path: string, more = {}) =>
    (await load({ dir: dir.root, path, ...more })).SEEN;
  const bare = { defaults: null };
  assert.equal(await seen("c/*.env", bare), "c/a.env c/api-keys.env c/b.env");
  assert.equal(await seen("c/a*-*.env", bare), "c/api-keys.env");
  assert.equal(await seen("c/*.env", { ...bare, pick: "first" }), "c/a.env");
  assert.equal(await seen("c/a.*.env", bare), undefined);
  assert.equal(await seen(".env*"), ".env.defaults .env .env.local");
  await failure(() => seen("none/*.env", { mustExist: true }));
  await assert.rejects(seen("*/a.env"), /only in a file's name/);
});

testBoth("searches folders in order", async (load) => {
  using dir = trail("a/.env", "a/x", "b/.env", "b/.env.defaults", "b/y");
  const folders = [
    dir.path("none"),
    pathToFileURL(dir.path("a/")),
    dir.path("b"),
  ];
  const seen = async (more = {}) =>
    (await load({ dir: folders, ...more })).SEEN;
  assert.equal(await seen(), "b/.env.defaults a/.env b/.env");
  assert.equal(await seen({ pick: "first" }), "b/.env.defaults a/.env");
  const both = { defaults: null, mustExist: true };
  assert.equal(await seen({ ...both, path: ["y", "x"] }), "a/x b/y");
  assert.equal(await seen({ ...both, path: ["z", "y"], pick: "first" }), "b/y");
  await failure(() => seen({ ...both, path: ["z", "y"] }));
  const twice = { ...both, dir: dir.path("a"), path: ["x", ".env", "./x"] };
  assert.equal(await seen(twice), "a/.env a/x");
});

testBoth("reads the files of a mode", async (load) => {
  using dir = trail(
    ...["", ".local", ".prod", ".prod.local", ".test", ".test.local"]
      .map((ending) => `.env${ending}`),
  );
  const seen = async (mode: string | boolean, env = {}) =>
    (await load({ dir: dir.root, mode, env })).SEEN;
  const prod = ".env .env.prod .env.local .env.prod.local";
  assert.equal(await seen("prod"), prod);
  assert.equal(await seen("test"), ".env .env.test .env.test.local");
  assert.equal(await seen(true, { DENO_ENV: "prod", NODE_ENV: "test" }), prod);
  assert.equal(await seen(true, { NODE_ENV: "prod" }), prod);
  assert.equal(await seen(true), ".env .env.local");
  assert.equal(await seen(false, { NODE_ENV: "prod" }), ".env");
  await assert.rejects(seen("../x"), /path separator/);
  await assert.rejects(seen(true, { NODE_ENV: "a\\b" }), /path separator/);
});

testBoth("lets references cross files", async (load) => {
  using dir = new Folder({
    ".env": "HOST=a\nURL=${HOST}/v1\nN=1\nOLD=$N\nN=2",
    ".env.local": "HOST=b\nN=3",
  });
  assert.deepEqual(await load({ dir: dir.root, mode: "x" }), {
    HOST: "b",
    URL: "b/v1",
    N: "3",
    OLD: "1",
  });
});

testBoth("finds the nearest folder upward, within bounds", async (load) => {
  using dir = trail(".env", "home/.env", "home/w/.env", "home/w/.env.defaults");
  const seen = async (from: string, home = "home") => {
    const env = { HOME: dir.path(home), USERPROFILE: dir.path(home) };
    return (await load({ dir: dir.path(from), findUp: true, env })).SEEN;
  };
  assert.equal(await seen("home/w/a/b"), "home/w/.env.defaults home/w/.env");
  assert.equal(await seen("home/other"), undefined);
  assert.equal(await seen("beside/home"), undefined);
  assert.equal(await seen("home"), "home/.env");
  dir.write("home/w/a/.git", "gitdir: elsewhere");
  assert.equal(await seen("home/w/a/b"), undefined);
  dir.write("home/.git/", "");
  assert.equal(await seen("home/other"), "home/.env");
});

testBoth("reads a file once with cache", async (load) => {
  using dir = new Folder({ ".env": "A=1$X" });
  const cached = (X: string) =>
    load({ dir: dir.root, cache: true, env: { X } });
  (await cached("x")).A = "changed";
  dir.write(".env", "A=2");
  assert.deepEqual(await cached("y"), { A: "1y" });
  assert.deepEqual(await load({ dir: dir.root }), { A: "2" });
});

testBoth("puts a file above what it extends, and a base once", async (load) => {
  using dir = new Folder({
    "app/.env": "S=$S:app\n! ../x/one, ../two # why\nQ='\n! no\n# extends: no'",
    "x/one": "# extends: ../base.env\nS=$S:one",
    "two": "!./base.env\nS=$S:two",
    "base.env": "S=${S}:base",
  });
  const options = {
    path: dir.path("app/.env"),
    env: { S: "" },
    override: true,
  };
  assert.equal(
    (await load({ ...options, strict: true })).S,
    ":base:one:two:app",
  );
});

testBoth("warns of a missing base, and refuses a loop", async (load) => {
  using dir = new Folder({ a: "A=1\n! b", b: "\n! ./a", c: "! gone.env\nC=1" });
  const { warnings, onWarning } = collector();
  assert.deepEqual(await load({ dir: dir.root, path: "c", onWarning }), {
    C: "1",
  });
  assert.equal(warnings[0]!.code, "missing-extends");
  assert.match(warnings[0]!.message, /c:1: .*gone\.env/);

  const env = {};
  const error = await failure(() =>
    load({ dir: dir.root, path: "a", env, export: true })
  );
  assert.deepEqual([error.code, error.path, error.line], [
    "cycle",
    dir.path("b"),
    2,
  ]);
  assert.match(error.message, /a -> .*b -> .*a\)/);
  assert.deepEqual(env, {});
});

testBoth("follows a chain of 32 files, and no more", async (load) => {
  using dir = new Folder({ f33: "A=1" });
  for (let i = 1; i < 33; i++) dir.write(`f${i}`, `! f${i + 1}`);
  assert.deepEqual(await load({ path: dir.path("f2") }), { A: "1" });
  assert.equal(
    (await failure(() => load({ path: dir.path("f1") }))).code,
    "limit",
  );
});

testBoth("takes options from a profile, under those in code", async (load) => {
  using dir = trail("a", "b");
  const profiles = {
    text: { paths: "a, b", override: true },
    list: { paths: ["b", "a"], override: true },
  };
  dir.write("env.config.json", `\ufeff${JSON.stringify(profiles)}`);
  const seen = async (profile: string, more = {}) =>
    (await load({ dir: dir.root, profile, env: { SEEN: "e" }, ...more })).SEEN;
  assert.equal(await seen("text", { override: undefined }), "e a b");
  assert.equal(await seen("list"), "e b a");
  assert.equal(await seen("list", { envPath: "a" }), "e a");
  assert.equal(await seen("list", { override: false, onWarning() {} }), "e");
});

testBoth("names the file and the cause of a bad profile", async (load) => {
  using dir = new Folder();
  const run = () => load({ dir: dir.root, profile: "p" });
  await assert.rejects(run(), /env\.config\.json: there is no such file/);
  for (
    const [json, message] of [
      ['{\n"p": "hunter2",\n}', /json:3: this is not a valid JSON/],
      ["hunter2", /json: this is not a valid JSON/],
      ["[]", /not a valid JSON object/],
      ['{"a": {}, "b": {}}', /json: there is no profile "p".*: a, b$/],
      ['{"p": 1}', /json: it must be an object/],
      ['{"p": {"overide": true}}', /json: unknown .* "override"/],
      ['{"p": {"env": {}}}', /json: "env" can be set only in code/],
      ['{"p": {"path": "a", "paths": "b"}}', /two names/],
    ] as const
  ) {
    dir.write("env.config.json", json);
    await assert.rejects(run(), { message });
    await assert.rejects(run(), /^(?!.*hunter)/);
  }
});

for (const why of [explain, explainSync]) {
  Deno.test(`${why.name}() tells what won and what it hid`, async () => {
    using dir = new Folder({
      ".env": "# extends: base\nA=2\nA=3\nB=1\noops",
      base: "A=1",
    });
    const at = (name: string, line: number) => ({ path: dir.path(name), line });
    const env = { B: "e", R: "r" };
    const options = { dir: dir.root, env, export: true, required: ["R"] };
    const { files, keys, diagnostics } = await why(options);
    assert.deepEqual(files, [
      { path: dir.path(".env.defaults"), found: false },
      { path: dir.path("base"), found: true },
      { path: dir.path(".env"), found: true },
    ]);
    assert.deepEqual(keys, {
      A: {
        value: "3",
        source: at(".env", 3),
        shadowed: [at(".env", 2), at("base", 1)],
      },
      B: { value: "e", source: "environment", shadowed: [at(".env", 4)] },
      R: { value: "r", source: "environment", shadowed: [] },
    });
    assert.deepEqual(diagnostics.map(({ line }) => line), [5]);
    assert.deepEqual(env, { B: "e", R: "r" });
    assert.deepEqual((await why({ ...options, override: true })).keys.B, {
      value: "1",
      source: at(".env", 4),
      shadowed: ["environment"],
    });
  });
}

testBoth("skips examples in a pattern, but no file of a site", async (load) => {
  const read = ["api.example.com.env", "dist.env", "email-template.env"];
  const skipped = ["example.env", "a.sample.env", "a.env.dist", "env-example"];
  using dir = new Folder(Object.fromEntries(
    [...read, ...skipped].map((name) => [`c/${name}`, `${name}=1`]),
  ));
  const values = await load({ dir: dir.root, path: "c/*", mode: "dev" });
  assert.deepEqual(Object.keys(values), read);
});

testBoth("says that a pattern names no example", async (load) => {
  using dir = new Folder({ "a.example": "A" });
  const error = await failure(() =>
    load({ dir: dir.root, example: "*.example" })
  );
  assert.equal(error.code, "missing-file");
  assert.match(error.message, /^\*\.example: .*its full name/);
});

testBoth("says that a path is a folder, under mustExist", async (load) => {
  using dir = new Folder({ "config/.env": "A=1" });
  const error = await failure(() =>
    load({ dir: dir.root, path: "config", mustExist: true })
  );
  assert.equal(error.code, "missing-file");
  assert.match(error.message, /config: this is a folder; .*"dir"/);
});
