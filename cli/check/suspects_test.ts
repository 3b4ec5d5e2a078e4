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
  for (const { quote = "'", dialect, matches, spares } of SUSPICIONS) {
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
