import assert from "node:assert/strict";
import {
  dotenv,
  Folder,
  lines,
  success,
  utf8,
  WINDOWS,
} from "../../testdata/helpers.ts";

Deno.test(
  "dotenv run -e is literal, above everything, and seen by references",
  { ignore: WINDOWS },
  async () => {
    using dir = new Folder({ ".env": "A=${A}:file\nB=${A}/${C}" });
    const flags = [
      "",
      "--override",
      "--dialect std",
      "--dialect shell --override",
      "--restrict-env-access-to Z",
    ];
    await Promise.all(flags.map(async (each) => {
      const args =
        `run ${each} -e A=1 -e A=$x='#' -e C=encrypted:c printenv A B C`;
      assert.deepEqual(
        await dotenv(dir, args, { env: { A: "env" } }),
        success("$x='#'\n$x='#'/encrypted:c\nencrypted:c\n"),
        each,
      );
    }));
  },
);

Deno.test("dotenv -- COMMAND runs it", { ignore: WINDOWS }, async () => {
  using dir = new Folder({ ".env": "A=1" });
  assert.deepEqual(await dotenv(dir, "-- printenv A"), success("1\n"));
  assert.deepEqual(
    await dotenv(dir, "--cache -e A=2 -- printenv A"),
    success("2\n"),
  );
});

Deno.test("dotenv mentions a named file that is missing, and goes on", async () => {
  using dir = new Folder({ "b/here": "A=1" });
  for (const command of ["get A", "print", "explain", "check"]) {
    const { code, stderr } = await dotenv(
      dir,
      `${command} --dir a --dir b -f gone -f here`,
    );
    assert.equal(code, 0);
    assert.match(stderr, /^dotenv: a.gone: there is no such file;.*\n$/);
  }
  assert.match(
    (await dotenv(dir, "unset A -f gone")).stderr,
    /gone: there is no such file/,
  );
  assert.deepEqual(await dotenv(dir, "print"), success());
  assert.deepEqual(
    await dotenv(dir, "get A --pick first -f gone -f b/here"),
    success("1\n"),
  );
});

Deno.test("dotenv --file=- is stdin, as a layer like any other", async () => {
  using dir = new Folder({ ".env": "A=1\nB=$A", "sub/": "" });
  const input = utf8("A=2\n");
  const piped = (args: string) => dotenv(dir, args, { input });
  assert.deepEqual(await piped("get B -f .env --file=-"), success("2\n"));
  assert.deepEqual(await piped("get B -f - -f .env"), success("1\n"));
  assert.deepEqual(
    await piped("print -f - --dir sub --mode x --must-exist"),
    success("A=2\n"),
  );
  assert.deepEqual(await piped("example -f -"), success("A=\n"));
  assert.match((await piped("explain -f -")).stdout, /stdin:1/);
});

Deno.test("warnings have one prefix, and come in line order", async () => {
  using dir = new Folder({
    ".env": lines(12, (i) => i % 2 ? "no good" : `K${i}=$unset`),
  });
  for (const [command, count] of [["print", 10], ["explain", 12]] as const) {
    const { stderr } = await dotenv(dir, command);
    assert.doesNotMatch(stderr, /^(?!dotenv: )./m);
    assert.deepEqual(
      stderr.match(/(?<=\.env:)\d+/g)!.map(Number),
      Array.from({ length: count }, (_, i) => i + 1),
    );
  }
});

Deno.test("run --schema counts a private key in the file as set", async () => {
  using dir = new Folder({
    ".env": "DOTENV_PRIVATE_KEY=abc",
    ".env.example": "DOTENV_PRIVATE_KEY=",
  });
  for (const flags of ["--schema .env.example", "--safe"]) {
    const { code, stderr } = await dotenv(dir, `run ${flags} -- true`);
    assert.deepEqual([code, stderr], [0, ""]);
  }
});
