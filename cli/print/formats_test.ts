import assert from "node:assert/strict";
import { stringify } from "../../mod.ts";
import { dotenv, Folder, success, WINDOWS } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";

Deno.test(
  "dotenv print --format shell is safe to eval",
  { ignore: WINDOWS },
  async () => {
    const random = new Random(7);
    const values = [
      "'",
      '"',
      "$(touch x)",
      "`touch x`",
      "a\nb\n",
      "\\",
      "!!",
      "'; touch x; '",
    ];
    while (values.length < 200) values.push(random.text(12));
    const keys = values.map((_, i) => `K${i}`);
    const evaluated = "a[$(touch x)]";
    const odd = {
      "a.b": "1",
      "1A": "1",
      UID: "1",
      RANDOM: evaluated,
      OPTIND: evaluated,
    };
    using dir = new Folder({
      ".env": stringify({
        ...odd,
        ...Object.fromEntries(keys.map((key, i) => [key, values[i]])),
      }),
    });
    const { stdout, stderr } = await dotenv(dir, "print --format shell");
    assert.match(stderr, /cannot hold: a\.b, 1A, UID, RANDOM, OPTIND;/);
    const script = `eval "$1"; test -e x || printf '%s\\0' ${
      keys.map((key) => `"$${key}"`).join(" ")
    }`;
    for (const shell of ["sh", "bash"]) {
      const result = await dir.run([shell, "-c", script, shell, stdout]);
      assert.deepEqual(
        result,
        success(values.map((value) => `${value}\0`).join("")),
      );
    }
  },
);

Deno.test("dotenv print --format docker is literal, or prints nothing", async () => {
  using dir = new Folder({
    ".env": `A=' "x" #$y\\ '\nB=`,
    lf: 'C="a\\nb"',
    cr: 'D="a\\r"',
  });
  assert.deepEqual(
    await dotenv(dir, "print --format docker"),
    success('A= "x" #$y\\ \nB=\n'),
  );
  const { code, stdout, stderr } = await dotenv(
    dir,
    "print --format docker -f .env -f lf -f cr",
  );
  assert.deepEqual([code, stdout], [1, ""]);
  assert.match(stderr, /line break in C, D;/);
});

Deno.test("dotenv print --format github lets no value add a key", async () => {
  const values = { A: "x<<y", B: "1\nEND\nEVIL=1\n", C: "\rEVIL=1", D: "" };
  using dir = new Folder({ ".env": stringify(values) });
  const { stdout } = await dotenv(dir, "print --format github");
  const entries = stdout.matchAll(
    /(\w+)(?:=([^\r\n]*)|<<(\w+)\n(.*?)\n\3)\n/gsy,
  );
  assert.deepEqual(
    Object.fromEntries(
      Array.from(entries, ([, key, line, , lines]) => [key, line ?? lines]),
    ),
    values,
  );
  assert.notEqual((await dotenv(dir, "print --format github")).stdout, stdout);
});

Deno.test("dotenv print --format github has the runner mask secrets, and only there", async () => {
  using dir = new Folder({
    ".env":
      'TOKEN="hunter2%\\r\\nsecond line"\nSEALED=hunter3\nPLAIN=visible\nNODE_OPTIONS=-x',
  });
  await dotenv(dir, "encrypt SEALED");
  const print = async (format: string, GITHUB_ACTIONS: string) =>
    (await dotenv(dir, `print --format ${format}`, { env: { GITHUB_ACTIONS } }))
      .stderr;
  const note = await print("github", "false");
  assert.match(note, /^dotenv: .* drops NODE_OPTIONS.*\n$/);
  assert.equal(
    await print("github", "true"),
    ["hunter2%25%0D%0Asecond line", "hunter2%25", "second line", "hunter3"]
      .map((text) => `::add-mask::${text}\n`).join("") + note,
  );
  assert.equal(await print("json", "true"), "");
});

Deno.test("dotenv print --format docker refuses a line of 64 KiB", async () => {
  for (const [tail, status] of [["x", 0], ["é", 1]] as const) {
    using dir = new Folder({ ".env": `A=${"x".repeat(65532)}${tail}` });
    const { code, stdout } = await dotenv(dir, "print --format docker");
    assert.deepEqual([code, stdout === ""], [status, status === 1]);
  }
});
