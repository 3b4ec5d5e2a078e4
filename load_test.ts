import assert from "node:assert/strict";
import { Folder, printed } from "./testdata/helpers.ts";

const SHOW =
  'console.log(JSON.stringify(["A", "B"].map((k) => Deno.env.get(k))));';

Deno.test("/load sets variables before the next import, with narrow permissions", async () => {
  using dir = new Folder({
    ".env": "A=1\nB=2",
    ".env.defaults": "C=3",
    "next.js": SHOW,
  });
  const code = 'import "@x/dotenv/load"; import "./next.js";';
  for (const env of ["--allow-env", "--allow-env=A,B"]) {
    const result = await dir.deno(code, ["--allow-read=.env", env], { B: "e" });
    assert.deepEqual(printed(result), ["1", "e"]);
  }
});

Deno.test("/load reaches no node: module on Deno", async () => {
  using dir = new Folder({
    ".env": "A=1\nB=${A}",
    "trap.js": `Object.defineProperty(globalThis, "process", {
      get() { throw new Error("process was read"); } });`,
  });
  const code = `import "./trap.js"; import "@x/dotenv/load"; ${SHOW}`;
  assert.deepEqual(printed(await dir.deno(code, ["-RE"])), ["1", "1"]);
});

Deno.test("/load and mod.ts reach no module that they cannot use", async () => {
  using dir = new Folder();
  const reach = async (entry: string): Promise<string> => {
    const info = await dir.run([
      Deno.execPath(),
      "info",
      "--json",
      new URL(entry, import.meta.url).href,
    ]);
    const { roots, modules } = JSON.parse(info.stdout);
    const reached = new Set<string>(roots);
    for (const url of reached) {
      const { dependencies = [] } = modules.find((
        each: { specifier: string },
      ) => each.specifier === url);
      for (const { code } of dependencies) {
        if (code) reached.add(code.specifier);
      }
    }
    assert.ok(reached.size > 10);
    return [...reached].join("\n").replaceAll(
      new URL(".", import.meta.url).href,
      "/",
    );
  };
  const features =
    /^node:|\/(schema|edit|watch|cli)\/|\/secrets\/(?!ecies|curve)/m;
  assert.doesNotMatch(await reach("mod.ts"), features);
  const load = await reach("load.ts");
  assert.doesNotMatch(load, features);
  assert.doesNotMatch(
    load,
    /commands|substitution|remote|spawn|write|crypt|quote|curve/,
  );
});

Deno.test("/load takes its options from variables, never arguments", async (test) => {
  using dir = new Folder({
    ".env": "A=1",
    ".env.prod": "A=prod",
    x: "A=x#y\nB=x",
    y: "B=y",
    odd: "oops",
    latin: new Uint8Array([0x41, 0x3d, 0xe9]),
    "env.config.json": '{ "p": { "paths": "x,y", "override": true } }',
  });
  const program = dir.program(`import "@x/dotenv/load"; ${SHOW}`, ["-RE"]);
  const run = (
    short: Record<string, string>,
    env: Record<string, string> = {},
  ) => {
    for (const name in short) env[`DOTENV_CONFIG_${name}`] = short[name]!;
    return dir.run([...program, "dotenv_config_path=x"], { env });
  };
  const works: [unknown[], Record<string, string>, Record<string, string>?][] =
    [
      [["1", null], { PATH: "", SAFE: "Off", MODE: "no", PROFILE: "0" }],
      [["x#y", "y"], { PATH: "x, y" }],
      [["x", "x"], { PATH: "x", DIALECT: "std" }],
      [["é", null], { PATH: "latin", ENCODING: "latin1" }],
      [["1", null], { OVERRIDE: "1" }, { A: "e" }],
      [["prod", null], { MODE: "prod" }],
      [["prod", null], { MODE: "true" }, { NODE_ENV: "prod" }],
      [["x#y", "y"], {}, { LOAD_CONFIG: "p", A: "e" }],
      [["e", "y"], { PROFILE: "p", OVERRIDE: "false" }, {
        LOAD_CONFIG: "q",
        A: "e",
      }],
    ];
  for (const [values, short, env] of works) {
    await test.step(JSON.stringify({ ...short, ...env }), async () => {
      assert.deepEqual(printed(await run(short, env)), values);
    });
  }
  const says: [Record<string, string>, RegExp][] = [
    [{ DEBUG: "yes" }, /\.env: read/],
    [{ SAFE: "true" }, /\.env\.example: safe mode needs/],
    [
      { MUST_EXIST: "1", PATH: "sub/no" },
      /no such file; create it in \S+.sub,/,
    ],
    [{ DEBUG: "1", PATH: "sub/no" }, /no: not found in \S+.sub$/m],
    [{ STRICT: "on", PATH: "odd" }, /DotenvError: odd:1/],
    [{ DIALECT: "x" }, /Cannot use DOTENV_CONFIG_DIALECT/],
  ];
  for (const [short, message] of says) {
    await test.step(JSON.stringify(short), async () => {
      assert.match((await run(short)).stderr, message);
    });
  }
});

Deno.test("/load in safe mode refuses an empty variable in the std dialect", async () => {
  using dir = new Folder({ ".env": "TOKEN=t", ".env.example": "TOKEN" });
  const { code, stderr } = await dir.deno('import "@x/dotenv/load";', ["-RE"], {
    TOKEN: "",
    DOTENV_CONFIG_SAFE: "1",
    DOTENV_CONFIG_DIALECT: "std",
  });
  assert.deepEqual([code, /no value for TOKEN/.test(stderr)], [1, true]);
});
