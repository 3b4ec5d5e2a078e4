import assert from "node:assert/strict";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { dotenv, Folder } from "../../testdata/helpers.ts";
import { blank } from "./blank.ts";

const BEGIN = "-----BEGIN THING-----";
const END = "-----END THING-----";
const FULL_LINE = "QUJD".repeat(16);

function blanked(text: string): string {
  return blank(new SourceText(text), dialectOf({})).text;
}

Deno.test("an example holds no line of a value that is not closed", () => {
  const starts = [
    ...['"', "'", "`", ""].map((quote) => quote + BEGIN),
    `"${BEGIN}\nProc-Type: 4,ENCRYPTED\nDEK-Info: AES,00\n\n${FULL_LINE}`,
    `${BEGIN}\nVersion: 2\n`,
    '"QUJD\n#hunter2',
    '"QUJD\nYQ==',
    `\n${BEGIN}\n${FULL_LINE}`,
    `"{"a":"${FULL_LINE}"`,
    '"{"a":"QUJD',
    '"a\\"QUJD',
    `${FULL_LINE}\n${FULL_LINE}`,
  ];
  for (const start of starts) {
    for (const last of ["REVGRUU=", "REVGRw==", "QQ==", "a_b-cde=", "123="]) {
      for (const end of ["", `\n${END}`]) {
        for (const eol of ["\n", "\r\n"]) {
          const text = `K=${start}\n${last}${end}\nA=1\nB=\n`;
          const result = blanked(text.replaceAll("\n", eol));
          assert.equal(result.replace("\n\n", "\n"), "K=\nA=\nB=\n", text);
        }
      }
    }
  }
});

Deno.test("below one line of base64, a name is a key, and padding is not", () => {
  for (const key of ["TIMEOUT", "PROFILE", "DSN", "Timeout"]) {
    assert.equal(blanked(`K=${FULL_LINE}\n${key}=`), `K=\n${key}=\n`);
  }
  // `openssl rand -base64 64` ends in the first two ways.
  for (
    const rest of [
      `${"A".repeat(22)}==`,
      "REVGRw==",
      "RevGRUU=",
      "WIY=",
      "K7Q2MZ4=",
    ]
  ) {
    assert.equal(blanked(`K=${FULL_LINE}\n${rest}\nA=1`), "K=\nA=\n");
  }
});

Deno.test("padding is a rest below a long run, however that is wrapped or ended", () => {
  const starts = [
    `${FULL_LINE}\\`,
    `${FULL_LINE}\\n`,
    `"${FULL_LINE}"\\`,
    "QUJD".repeat(5),
  ];
  for (const start of starts) {
    assert.equal(blanked(`K=${start}\nREVGRw==\nA=1`), "K=\nA=\n", start);
  }
});

Deno.test("an example keeps the keys and comments that are plainly no value", () => {
  for (
    const [text, expected] of [
      ['N="Acme\nDB_URL=\n# Note\nB=', "N=\nDB_URL=\n# Note\nB=\n"],
      ['N="Acme\nPORT=80\nB=""', "N=\nPORT=\nB=\n"],
      [`K="${BEGIN}\nQQ==\n${END}\n# Note\nB=`, "K=\n# Note\nB=\n"],
      ['J="{"k":"v"}"\n# Note\nB=', "J=\n# Note\nB=\n"],
      [`K=${"0f".repeat(32)}\nTIMEOUT=`, "K=\nTIMEOUT=\n"],
      [`K=${FULL_LINE}\n\nDSN=`, "K=\n\nDSN=\n"],
      ["set -a\nPORT=\n[db]\nHOST=", "PORT=\nHOST=\n"],
      ["A=1\nSEP==", "A=\nSEP=\n"],
      [`A=${"0f".repeat(32)}\nSEP==`, "A=\nSEP=\n"],
      ["[section]\nhttp_proxy=", "http_proxy=\n"],
      [`${"-".repeat(60)}\nhttp_proxy=`, "http_proxy=\n"],
      ['A="x";\nhttp_proxy=\n# Note\nDSN=', "A=\nhttp_proxy=\n# Note\nDSN=\n"],
      [`K=${FULL_LINE}\nDEBUG=`, "K=\nDEBUG=\n"],
    ] as const
  ) assert.equal(blanked(text), expected);
});

Deno.test("dotenv example shows warnings, but none that names part of a value", async () => {
  for (const last of ["HUNTER2=", 'HUNTER2=", x', "HUNTER2='", "HUNTER2=\\"]) {
    using dir = new Folder({ ".env": `K="${BEGIN}\nQUJD\n${last}\nA=#fff\n` });
    const { code, stdout, stderr } = await dotenv(dir, "example");
    assert.deepEqual([code, stdout], [0, "K=\nA=\n"]);
    assert.match(
      stderr,
      /:1: K .*quote.*\n.*:4: A .*\n.*:2: left.*\n.*:3: left/,
    );
    assert.doesNotMatch(stderr, /HUNTER2/);
  }
});
