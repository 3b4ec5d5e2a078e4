import assert from "node:assert/strict";
import { load, type LoadOptions, loadSync } from "../mod.ts";
import { loadConfig } from "../schema/mod.ts";
import { collector, Folder, printed, WINDOWS } from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";
import { watch } from "../watch/mod.ts";

const pause = (time: number) =>
  new Promise((resolve) => setTimeout(resolve, time));

const FILES = {
  a: "A=a\nP=bin:${P}\nFROM_B=${B-none}",
  b: "B=b\nP=lib:${P}\nFROM_A=${A-none}",
  c: "A=c\nNODE_ENV=dev\nC=${A}${B-}",
  "a.dev": "DEV=1",
  "b.dev": "B=dev",
  ".env.example": "P",
};

/** Each way to load. `delay` is how long a validator keeps it from its export. */
const LOADERS: Record<
  string,
  (options: LoadOptions, delay: number) => Promise<unknown>
> = {
  load: (options) => load(options),
  loadSync: (options) => Promise.try(() => loadSync(options)),
  loadConfig: (options, delay) =>
    loadConfig({ P: (text: string) => pause(delay).then(() => text) }, options),
  async watch(options) {
    for await (const _ of watch(options)) break;
  },
};

function orders<T>(items: T[]): T[][] {
  if (items.length === 0) return [[]];
  return items.flatMap((first, index) =>
    orders(items.toSpliced(index, 1)).map((rest) => [first, ...rest])
  );
}

const show = (env: object) => JSON.stringify(Object.entries(env).sort());

Deno.test("overlapping exports leave the environment as some order of them would", async () => {
  using dir = new Folder(FILES);
  for (let seed = 1; seed <= 120; seed++) {
    const random = new Random(seed);
    const loads = Array.from({ length: 2 + random.below(3) }, () => ({
      loader: random.pick(Object.keys(LOADERS)),
      start: random.below(3),
      delay: random.below(4),
      options: {
        path: random.pick(["a", "a", "b", "c"]),
        override: random.below(2) === 0,
        safe: random.below(2) === 0,
        mode: random.below(4) === 0,
      },
    }));
    const common = { dir: dir.root, export: true, onWarning() {} };
    const inTurn = orders(loads).map((order) => {
      const env = { P: "e" };
      for (const { options } of order) loadSync({ ...common, ...options, env });
      return show(env);
    });
    const env = { P: "e" };
    await Promise.all(loads.map(async ({ loader, start, delay, options }) => {
      if (start > 0) await pause(start - 1);
      await LOADERS[loader]!({ ...common, ...options, env }, delay);
    }));
    assert.ok(
      inTurn.includes(show(env)),
      `seed ${seed}: ${JSON.stringify(loads)} left ${show(env)}`,
    );
  }
});

Deno.test("two modules that each export the same file keep its variables", async () => {
  const module = `import { load } from "@x/dotenv";
    await load({ safe: true, export: true });`;
  using dir = new Folder({
    ".env": "A=1",
    ".env.example": "A",
    "a.js": module,
    "b.js": module,
  });
  const main = `import "./a.js"; import "./b.js";
    console.log(Deno.env.get("A"));`;
  assert.equal(printed(await dir.deno(main, ["-RE"])), 1);
});

Deno.test("a load that starts again runs each command once, and warns once", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ other: "X=1" });
  const count = `$(echo >>${dir.path("log")}; wc -l <${dir.path("log")})`;
  dir.write(".env", `N=${count}${count}\nSEEN=\${X-}\nW=#fff`);
  const env = {};
  const { warnings, onWarning } = collector();
  const options = { dir: dir.root, env, export: true, onWarning };
  // The validator's own load lands between the first one's values and its export.
  const N = (text: string) =>
    load({ ...options, path: "other" }).then(() => text);
  await loadConfig({ N }, { ...options, commands: true });
  assert.deepEqual(env, { X: "1", N: "12", SEEN: "1", W: "#fff" });
  assert.deepEqual([dir.read("log"), warnings.length], ["\n\n", 1]);
});

Deno.test(
  "of two loads whose commands read each other's keys, one goes first",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder({
      a: 'A=$(sleep .1; echo "a$B")',
      b: 'B=$(sleep .1; echo "b$A")',
    });
    const env: Record<string, string> = {};
    await Promise.all(
      ["a", "b"].map((path) =>
        load({ dir: dir.root, path, env, export: true, commands: true })
      ),
    );
    assert.match(`${env.A} ${env.B}`, /^(?:a ba|ab b)$/);
  },
);

Deno.test("two URLs that differ in the query are two files", async () => {
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    ({ url }) => new Response(`${url.at(-1)}=1`),
  );
  const env = {};
  for (const key of ["A", "B"]) {
    const path = `http://127.0.0.1:${server.addr.port}/env?app=${key}`;
    await load({ path, env, export: true, remote: true });
  }
  assert.deepEqual(env, { A: "1", B: "1" });
});

Deno.test("of two loads of one URL, the later request counts", async () => {
  const arrived = Promise.withResolvers<void>();
  const released = Promise.withResolvers<void>();
  let requests = 0;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    async () => {
      if (++requests > 1) return new Response("V=new");
      arrived.resolve();
      await released.promise;
      return new Response("V=old\nGONE=1");
    },
  );
  const env = {};
  const path = `http://127.0.0.1:${server.addr.port}/env`;
  const options = { path, env, export: true, remote: true };
  const older = load(options);
  await arrived.promise;
  await load(options);
  released.resolve();
  assert.deepEqual([await older, env, requests], [
    { V: "new" },
    { V: "new" },
    2,
  ]);
});

for (const path of [".env", "other"]) {
  Deno.test(`a validator that keeps exporting ${path} is called a few times`, async () => {
    using dir = new Folder({ ".env": "N=${COUNT}${M+}", other: "M=${COUNT}" });
    const env: Record<string, string> = { COUNT: "0" };
    const options = { dir: dir.root, env, export: true };
    const N = async (text: string) => {
      env.COUNT = String(Number(env.COUNT) + 1);
      await load({ ...options, path });
      return text;
    };
    await loadConfig({ N }, options);
    assert.deepEqual([env.COUNT, env[path === ".env" ? "N" : "M"]], ["4", "4"]);
    assert.ok(env.N);
  });
}

Deno.test("each of many loads at once adds its part", async () => {
  using dir = new Folder();
  const env = { P: "" };
  await Promise.all([..."abcdefghijkl"].map((path) => {
    dir.write(path, `P=\${P}${path}`);
    const P = (text: string) => pause(1).then(() => text);
    const options = { dir: dir.root, path, env, export: true, override: true };
    return loadConfig({ P }, options);
  }));
  assert.equal([...env.P].sort().join(""), "abcdefghijkl");
});

Deno.test("a load starts again only for a variable that it has read", async () => {
  using dir = new Folder({ ".env": "URL=${HOST}/x\nHOST=own" });
  const env: Record<string, string> = {};
  const options = { dir: dir.root, env, export: true };
  let calls = 0;
  const URL = (text: string) => {
    dir.write("other", `HOST=other\nCOUNT=${++calls}`);
    loadSync({ ...options, path: "other" });
    return text;
  };
  await loadConfig({ URL }, options);
  assert.deepEqual(env, { URL: "other/x", HOST: "other", COUNT: "2" });
});

Deno.test("a load overrides, though a later one of its files has changed nothing", async () => {
  using dir = new Folder({ ".env": "A=file" });
  const options = { dir: dir.root, env: { A: "outer" }, export: true };
  const A = (text: string) => load(options).then(() => text);
  await loadConfig({ A }, { ...options, override: true });
  assert.deepEqual(options.env, { A: "file" });
});
