// Holds the notes of `dotenv check` to what the real loaders do.

import assert from "node:assert/strict";
import peer from "dotenv";
import { parse } from "../mod.ts";
import { dotenv, Folder } from "../testdata/helpers.ts";

const VALUES = String.raw`plain
two words
a#b
a #b
#fff
pa$sword
a$H.b
$H_x
$H$H
a$$H
$1x
$(x)
5$
\$H
"\$H"
'$H'
"$H"
~$H~
@{H}x
"@{H}x"
@{N:-d}
@{H:-d}
@{N}x
@{H
"a\nb"
"a\rb"
"a\tb"
"a\"b"
"a\\b"
"a\\nb"
"a\'b"
'a\nb'
a\nb
a\\b
"a#b" # c
'x'#c
"x" y
"x
'it's'
"{"k":"v"}"
"C:\dir\"
{"a": "b"}
“x”
~a b~
""`.replaceAll("~", "`").replaceAll("@{", "${").split("\n");

const LINES = [
  ...VALUES.map((value) => `A=${value}`),
  ...[
    "A=",
    "A: 1",
    "A = 1",
    "export A=1",
    "A=x\u00a0",
    "A='a\r\nb'",
    'A="a\nb"',
  ],
];

Deno.test("check names exactly the loaders that read a line differently", async () => {
  const show = "console.log(JSON.stringify([process.env.A]))";
  const wrong: string[] = [];
  for (const line of LINES) {
    const text = `H=h\n${line}\n`;
    using dir = new Folder({ ".env": text });
    const [notes, node, deno] = await Promise.all([
      dotenv(dir, "check"),
      dir.run(["node", "--env-file=.env", "-e", show]),
      dir.run([Deno.execPath(), "eval", "--env-file=.env", show]),
    ]);
    const values = {
      "dotenv for Node": peer.parse(text).A,
      "node --env-file": JSON.parse(node.stdout)[0],
      "deno --env-file": JSON.parse(deno.stdout)[0],
    };
    for (const [name, value] of Object.entries(values)) {
      if (notes.stdout.includes(name) !== (value !== parse(text).A)) {
        wrong.push(`${name}: ${line}`);
      }
    }
  }
  assert.deepEqual(wrong, []);
});

Deno.test("deno --env-file takes the first of two assignments, as check says", async () => {
  using dir = new Folder({ ".env": "A=1\nA=2\n" });
  const show = "console.log(Deno.env.get('A'))";
  const { stdout } = await dir.run([
    Deno.execPath(),
    "eval",
    "--env-file=.env",
    show,
  ]);
  assert.equal(stdout, "1\n");
  assert.match(
    (await dotenv(dir, "check")).stdout,
    /deno --env-file takes the first/,
  );
});
