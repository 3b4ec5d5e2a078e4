import assert from "node:assert/strict";
import { type DialectName, loadSync, parse } from "../../mod.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dotenv, Folder, success } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";
import { withValueForAll } from "./other_readers.ts";

const OTHERS = ["dotenv", "std"] as const;

function valuesIn(dir: Folder, dialect: DialectName): Record<string, string> {
  return loadSync({ dir: dir.root, dialect, env: {}, onWarning() {} });
}

const ORDINARY = [
  "# A comment",
  "PORT=3000 # http",
  "export HOST=db",
  "URL=postgres://${HOST}/shop",
  "PASSWORD='pa$sword#1'",
  'LINES="a\\nb"',
  'PEM="a',
  'b"',
  "EMPTY=",
  "a.b=1",
];

Deno.test("encrypt says nothing of other readers for an ordinary file", async () => {
  for (const text of [ORDINARY.join("\n"), `\ufeff${ORDINARY.join("\r\n")}`]) {
    using dir = new Folder({ ".env": text });
    assert.deepEqual(await dotenv(dir, "encrypt -q"), success());
  }
});

Deno.test("encrypt names just the keys whose values it changes for another reader", async () => {
  const odd = [
    "HASH=3000#hunter",
    "USES=${HASH}",
    'QUOTED="${HOST}/x"',
    'TAB="a\\tb"',
    'SLASH="a\\\\b"',
    "DOLLAR=a\\$b",
    "TICKS=`a`",
    "LOST=a#b\nLOST=c",
  ];
  using dir = new Folder({ ".env": [...ORDINARY, ...odd].join("\n") });
  const before = OTHERS.map((dialect) => valuesIn(dir, dialect));
  const { code, stderr } = await dotenv(dir, "encrypt -q");
  assert.equal(code, 0);
  assert.doesNotMatch(stderr, /hunter|3000/);
  for (const [index, dialect] of OTHERS.entries()) {
    const after = valuesIn(dir, dialect);
    const changed = Object.keys(before[index]!)
      .filter((key) => before[index]![key] !== after[key]);
    assert.ok(changed.includes("HASH"));
    const message = `for ${changed.join(", ")}\\. .*--dialect ${dialect} `;
    assert.match(stderr, new RegExp(message));
  }
});

Deno.test("the command that encrypt prints sets the value back", async () => {
  using dir = new Folder({ "my app/.env": "K=3000#http" });
  const { stderr } = await dotenv(dir, ["encrypt", "--dir", "my app"]);
  const [, flags] = /dotenv (set K .* dotenv) -f 'my app.\.env'\n/.exec(
    stderr,
  )!;
  await dotenv(dir, [...flags!.split(" "), "-f", "my app/.env", "3000"]);
  const values = loadSync({ dir: dir.path("my app"), dialect: "dotenv" });
  assert.equal(values.K, "3000");
  assert.doesNotMatch(dir.read("my app/.env"), /^K=.?3000/m);

  dir.write(".env", "K=3000#http");
  const named = await dotenv(dir, "encrypt --dialect dotenv");
  assert.doesNotMatch(named.stderr, /another value/);
});

Deno.test("set writes what every reader takes alike, or names the dialects that differ", () => {
  const random = new Random(31);
  const pieces = [..."a '\"\\n$#\n\t`\r"];
  const files = ["", "K=old", "K='old'", 'K="old" # it\'s', 'A="open\nK=1'];
  let [named, compared] = [0, 0];
  for (let round = 0; round < 1500; round++) {
    const length = random.below(5);
    const value = Array.from({ length }, () => random.pick(pieces)).join("");
    const file = random.pick(files);
    const { text, message } = withValueForAll(new SourceText(file), "K", value);
    assert.equal(parse(text).K, value);
    for (const dialect of OTHERS) {
      const isNamed = message?.includes(`--dialect ${dialect}`) ?? false;
      const { K } = parse(text, { dialect });
      const read = K ?? value;
      if (K !== undefined) compared++;
      assert.equal(isNamed, read !== value, JSON.stringify([text, dialect]));
    }
    if (message) named++;
  }
  assert.ok(named > 0 && named < 750);
  assert.ok(compared > 2500, `only ${compared} readings had the key`);
});

Deno.test("set requotes where that helps, and otherwise names --dialect", async () => {
  using dir = new Folder({ ".env": "A=a#b\nB='x'\n" });
  assert.deepEqual(await dotenv(dir, "set A a#b"), success());
  assert.deepEqual(await dotenv(dir, ["set", "B", "x\n"]), success());
  assert.equal(dir.read(".env"), `A='a#b'\nB="x\\n"\n`);

  const { code, stderr } = await dotenv(dir, ["set", "C", "it's $hunter"]);
  assert.equal(code, 0);
  assert.match(stderr, /C .*--dialect dotenv.*--dialect std\n$/);
  assert.doesNotMatch(stderr, /hunter/);
  assert.deepEqual(
    await dotenv(dir, ["set", "C", "it's $hunter", "--dialect", "dotenv"]),
    success(),
  );
  assert.equal(valuesIn(dir, "dotenv").C, "it's $hunter");
});
