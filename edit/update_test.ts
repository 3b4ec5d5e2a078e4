import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import { parse } from "../parse.ts";
import {
  failure,
  Folder,
  latin1,
  outcome,
  printed,
  utf16,
  WINDOWS,
} from "../testdata/helpers.ts";
import { update, updateSync } from "./mod.ts";

const IMPORT = 'import { update, updateSync } from "@x/dotenv/edit";';
const names = (dir: Folder) =>
  [...Deno.readDirSync(dir.root)].map(({ name }) => name).filter((name) =>
    !name.endsWith(".js")
  ).sort();

for (const write of [update, updateSync]) {
  Deno.test(`${write.name}() keeps the encoding, the mark and the line ends`, async () => {
    using dir = new Folder();
    const path = dir.path(".env");
    const cases: [(text: string) => Uint8Array, string, string?][] = [
      [(text) => utf16(`\ufeff${text}`), "é"],
      [(text) => utf16(text, false), "😀"],
      [(text) => latin1(`\xef\xbb\xbf${text}`), "x"],
      [(text) => latin1(text.replace("€", "\x80")), "€", "latin1"],
    ];
    for (const [bytes, value, encoding] of cases) {
      dir.write(".env", bytes("# caf\xe9\r\nA=1 # \xff\r\n"));
      await write(pathToFileURL(path), { A: value, B: 2 }, { encoding });
      assert.deepEqual(
        Deno.readFileSync(path),
        bytes(`# caf\xe9\r\nA=${value} # \xff\r\nB=2\r\n`),
      );
    }
    assert.deepEqual(names(dir), [".env"]);
  });

  Deno.test(`${write.name}() leaves a file alone if it cannot do it whole`, async () => {
    using dir = new Folder({ ".env": latin1("A=\xe9"), "folder/": "" });
    const path = dir.path(".env");
    const code = async (action: () => unknown) => (await failure(action)).code;
    assert.equal(await code(() => write(path, { B: 1 })), "encoding");
    assert.equal(
      await code(() => write(path, { B: "あ" }, { encoding: "latin1" })),
      "encoding",
    );
    assert.equal(
      await code(() => write(dir.path("folder"), { B: 1 })),
      "unwritable",
    );
    assert.equal(
      await code(() => write(dir.path("no/.env"), { B: 1 })),
      "unwritable",
    );
    await assert.rejects(
      async () => await write(path, { B: "\udce9" }),
      /"B".*surrogate/,
    );
    await assert.rejects(async () => await write("", {}), TypeError);
    await write(dir.path("absent"), { B: null });
    assert.deepEqual(Deno.readFileSync(path), latin1("A=\xe9"));
    assert.deepEqual(names(dir), [".env", "folder"]);
  });

  Deno.test(`${write.name}() keeps a link, the mode and the owner`, {
    ignore: WINDOWS,
  }, async () => {
    using dir = new Folder({ "real/old": "A=1\n" });
    Deno.chmodSync(dir.path("real/old"), 0o640);
    if (Deno.uid() === 0) Deno.chownSync(dir.path("real/old"), 1234, 4321);
    const before = Deno.statSync(dir.path("real/old"));
    for (const [name, mode] of [["old", 0o640], ["new", 0o600]] as const) {
      Deno.symlinkSync(`real/${name}`, dir.path(name));
      await write(dir.path(name), { A: 2 });
      assert.ok(Deno.lstatSync(dir.path(name)).isSymlink);
      assert.equal(dir.read(`real/${name}`), "A=2\n");
      assert.equal(Deno.statSync(dir.path(name)).mode! & 0o777, mode);
    }
    const { uid, gid } = Deno.statSync(dir.path("old"));
    assert.deepEqual([uid, gid], [before.uid, before.gid]);
  });
}

Deno.test("20 processes that write at once lose no key", async () => {
  using dir = new Folder();
  const program = dir.program(
    `${IMPORT} const [id] = Deno.args;
    await Promise.all([1, 2].map((n) => update(".env", { [id + n]: n })));
    updateSync(".env", { [id + 3]: 3 });
    console.log(1);`,
    ["--allow-read=.env,.env.lock", "--allow-write=.env,.env.lock"],
  );
  const results = await Promise.all(
    Array.from({ length: 20 }, (_, id) => dir.run([...program, `K${id}_`])),
  );
  results.forEach(printed);
  assert.equal(Object.keys(parse(dir.read(".env"))).length, 60);
  assert.deepEqual(names(dir), [".env"]);
});

/** Starts a writer of a large file, and stops it while it holds the lock. */
async function stoppedWriter(dir: Folder): Promise<Deno.ChildProcess> {
  dir.write(".env", `BIG=${"x".repeat(4_000_000)}\nEND=1\n`);
  const child = dir.spawn(dir.program(
    `${IMPORT} import { existsSync } from "node:fs";
    let n = 0; while (!existsSync("stop")) updateSync(".env", { ["N" + n++]: 1 });
    console.log(n);`,
    ["-RW"],
  ));
  const pause = () => new Promise((resolve) => setTimeout(resolve, 20));
  for (;; child.kill("SIGCONT")) {
    await pause();
    child.kill("SIGSTOP");
    await pause();
    const claims = await Array.fromAsync(Deno.readDir(dir.path(".env.lock")))
      .catch(() => []);
    if (claims.length > 0) return child;
  }
}

Deno.test("a killed writer leaves a whole file, and no lasting lock", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  const child = await stoppedWriter(dir);
  child.kill("SIGKILL");
  await outcome(child);
  await update(dir.path(".env"), { NEXT: 1 });
  const { BIG, END, NEXT } = parse(dir.read(".env"));
  assert.deepEqual([BIG!.length, END, NEXT], [4_000_000, "1", "1"]);
  assert.deepEqual(names(dir), [".env"]);
});

Deno.test(
  "a writer that was taken for dead loses nothing",
  { ignore: WINDOWS },
  async () => {
    using dir = new Folder();
    const child = await stoppedWriter(dir);
    await update(dir.path(".env"), { NEXT: 1 });
    dir.write("stop", "");
    child.kill("SIGCONT");
    const written = printed(await outcome(child)) as number;
    assert.equal(Object.keys(parse(dir.read(".env"))).length, written + 3);
  },
);

Deno.test(
  "a read-only folder gives a clear error",
  { ignore: WINDOWS },
  async () => {
    using dir = new Folder({ ".env": "A=1" });
    const program = dir.program(
      `${IMPORT} if (Deno.uid() === 0) process.setuid(65534); // root may write anywhere
    await update(".env", { A: 2 }).catch((e) => console.log(JSON.stringify(e.message)));`,
      ["-A"],
    );
    Deno.chmodSync(dir.root, 0o555);
    const { stdout } = await dir.run(program);
    Deno.chmodSync(dir.root, 0o700);
    assert.match(
      stdout,
      /^"\.env: cannot write it .*permission denied.*its folder/i,
    );
    assert.equal(dir.read(".env"), "A=1");
  },
);

Deno.test("a file in the place of the lock is a clear error", async () => {
  using dir = new Folder({ ".env": "A=1", ".env.lock": "mine" });
  await assert.rejects(update(dir.path(".env"), { A: 2 }), {
    code: "unwritable",
    message: /\.env\.lock is a file/,
  });
  assert.deepEqual([dir.read(".env"), dir.read(".env.lock")], ["A=1", "mine"]);
});
