import assert from "node:assert/strict";
import { dotenv, Folder } from "../../testdata/helpers.ts";
import type { Finding } from "./finding.ts";
import { SUSPICIONS } from "./suspects.ts";

async function suspectsIn(
  dir: Folder,
  env = {},
  flags = "",
): Promise<Finding[]> {
  const { code, stdout } = await dotenv(dir, `check --format json ${flags}`, {
    env,
  });
  assert.equal(code, 0, stdout);
  return JSON.parse(stdout).notes
    .filter(({ code }: Finding) => code === "suspect-value");
}

Deno.test("each rule notes the texts that it must, and no rule the others", async () => {
  const cases = SUSPICIONS.flatMap(({ quotes = ["'"], ...rule }) =>
    quotes.map((quote) => ({ quote, ...rule }))
  );
  for (const { quote, dialect, matches, spares } of cases) {
    assert.ok(matches.length > 0 && spares.length > 0);
    const text = Object.entries({ YES: matches, NO: spares }).flatMap((
      [name, texts],
    ) => texts.map((text, i) => `${name}_${i}=${quote}${text}${quote}`)).join(
      "\n",
    );
    using dir = new Folder({ ".env": `HOST=db\n${text}` });
    const found = await suspectsIn(dir, {}, dialect && `--dialect ${dialect}`);
    assert.deepEqual(found.map(({ key }) => key), text.match(/^YES\w+/gm));
  }
});

Deno.test("a backslash before a reference is in order where it keeps the text", async () => {
  using dir = new Folder({ ".env": "H=1\nK=a\\${H}\\'" });
  assert.equal(
    (await suspectsIn(dir, { DOTENV_CONFIG_DIALECT: "std" })).length,
    1,
  );
  for (const flags of ["", "--dialect dotenv", "--dialect std --no-expand"]) {
    assert.deepEqual(await suspectsIn(dir, {}, flags), []);
  }
});

Deno.test("a suspect value goes by its quotes, and is never shown", async () => {
  using dir = new Folder({
    ".env":
      "A=hunter\u200b\nB='hunter;'\nC='pw\\!x'\nD=op://hunter/db\nE=hunter;",
  });
  const found = await suspectsIn(dir);
  assert.deepEqual(found.map(({ key }) => key), ["A", "D", "E"]);
  assert.match(found[0]!.message, /U\+200B/);
  assert.doesNotMatch(JSON.stringify(found), /hunter/);
  const { stdout } = await dotenv(dir, "explain A --reveal");
  assert.match(stdout, /"hunter\\u200b"/);

  await dotenv(dir, "encrypt A");
  const resolved = await suspectsIn(dir, { D: "from the vault" });
  assert.deepEqual(resolved.map(({ key }) => key), ["A", "E"]);
});

Deno.test("a vault's reference is in order if a higher file has the value", async () => {
  using dir = new Folder({
    ".env.defaults": "A=op://a/b\nB=op://a/b",
    ".env": "A=1",
  });
  assert.deepEqual((await suspectsIn(dir)).map(({ key }) => key), ["B"]);
});

Deno.test("a PEM block is in order in double quotes", async () => {
  using dir = new Folder({ ".env": 'K="-----BEGIN THING-----\\nQUJD"' });
  assert.deepEqual(await suspectsIn(dir), []);
});

Deno.test("a reference that would change a URL's host gets a note, by its place", async () => {
  using dir = new Folder({
    ".env": [
      "SLASH=hunter/2\nQUERY=hunter?2\nHASH='hunter#2'\nFINE=hunter%2F2",
      "SCHEME=postgres\nBASE=https://example.com/a",
      "YES_1=postgres://app:${SLASH}@db",
      'YES_2="${SCHEME}://app:x$QUERY@db/shop"',
      "YES_3=https://${HASH}@example.com",
      "YES_4=redis://:${OUTSIDE:-x}@db",
      "NO_1=postgres://app:${FINE}@db/${SLASH}",
      "NO_2='postgres://app:${SLASH}@db'",
      "NO_3=${BASE}/@scope",
      "NO_4=https://example.com/${SLASH}@2x.png",
      "NO_5=postgres://app:hunter/2@db",
      "NO_7=https://example.com${SLASH}@3",
      "NO_6=postgres://app:${SLASH}@db",
    ].join("\n"),
  });
  const env = { OUTSIDE: "a/b", NO_6: "own@x" };
  const expected = ["YES_1", "YES_2", "YES_3", "YES_4"];
  const found = await suspectsIn(dir, env);
  assert.deepEqual(found.map(({ key }) => key), expected);
  assert.doesNotMatch(JSON.stringify(found), /hunter/);
  await dotenv(dir, "encrypt");
  assert.deepEqual(
    (await suspectsIn(dir, env)).map(({ key }) => key),
    expected,
  );
  assert.deepEqual(await suspectsIn(dir, env, "--no-decrypt"), []);
});

Deno.test("a secret that still has the example's value gets a note", async () => {
  const text =
    "API_TOKEN=hunter\nDB=db://u:hunter@h\nPORT=80\nUSE_TOKEN=true\n" +
    "LICENCE=hunter # @sensitive\nMAP_KEY=1 # @public\nEMPTY_KEY= # optional\nOWN_KEY=";
  using dir = new Folder({ ".env": `${text}own`, ".env.example": `${text}x` });
  const noted = async (env = {}, flags = "") =>
    (await suspectsIn(dir, env, flags)).map(({ key }) => key);
  assert.deepEqual(await noted(), ["API_TOKEN", "DB", "LICENCE"]);
  assert.doesNotMatch(JSON.stringify(await suspectsIn(dir)), /hunter/);
  assert.deepEqual(await noted({ API_TOKEN: "real" }), ["DB", "LICENCE"]);
  assert.deepEqual(await noted({}, "-f .env.example"), []);
  await dotenv(dir, "encrypt");
  assert.deepEqual(await noted(), ["API_TOKEN", "DB", "LICENCE"]);
});
