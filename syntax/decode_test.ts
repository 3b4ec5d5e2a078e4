import assert from "node:assert/strict";
import { parse } from "../parse.ts";
import { failure, latin1, utf16, utf8 } from "../testdata/helpers.ts";
import { Random } from "../testdata/random.ts";

Deno.test("parse() detects UTF-8 and UTF-16, with a mark or without", () => {
  for (const text of ["A=é😀\r\nB=2", "\ufeffA=é😀\r\nB=2"]) {
    for (const bytes of [utf8(text), utf16(text), utf16(text, false)]) {
      assert.deepEqual(parse(bytes), { A: "é😀", B: "2" });
    }
  }
});

Deno.test("parse() takes an encoding, unless the file has a mark", () => {
  assert.equal(parse(latin1("A=\xe9\x80"), { encoding: "latin1" }).A, "é€");
  assert.equal(parse(latin1("A=\x82\xa0"), { encoding: "shift_jis" }).A, "あ");
  assert.equal(parse(utf8("\ufeffA=é"), { encoding: "latin1" }).A, "é");
});

Deno.test("parse() ignores bad bytes in comments only", async () => {
  const file = latin1("# caf\xe9\nA=\xc3\xa9\xef\xbf\xbd # \xff\nB='x'#\xe9");
  assert.deepEqual(parse(file), { A: "é\ufffd", B: "x" });
  const bad = [
    latin1("# \xe9\nA=caf\xe9"),
    latin1("A='\n# \xe9\n'"),
    latin1("A=1\nB=x#\xe9"),
    latin1("A=1\ncaf\xe9"),
    utf16("A=1\nB=\ud800x"),
    utf16("A=1\nB=2").slice(0, -1),
  ];
  for (const bytes of bad) {
    const { code, line, message } = await failure(() => parse(bytes));
    assert.deepEqual([code, line], ["encoding", 2]);
    assert.match(message, /"encoding" option/);
  }
});

Deno.test("parse() refuses UTF-16 that was appended to UTF-8", async () => {
  const bytes = new Uint8Array([...utf8("A=1\n"), ...utf16("B=2")]);
  const { code, line } = await failure(() => parse(bytes));
  assert.deepEqual([code, line], ["encoding", 2]);
});

Deno.test("parse() agrees with TextDecoder on what is UTF-8", () => {
  const random = new Random(1);
  const pieces = [
    ..."\x80\x8f\x90\x9f\xa0\xbf\xc0\xc2\xe0\xed\xf0\xf4\xf5\xffx",
  ];
  const attempt = (read: () => unknown) => {
    try {
      return read();
    } catch {
      return "refused";
    }
  };
  let accepted = 0;
  for (let i = 0; i < 5000; i++) {
    const value = `<${random.text(4, pieces)}>`;
    const read = attempt(() => parse(latin1(`#\xff\nA=${value}`)).A);
    const decoder = new TextDecoder("utf-8", { fatal: true });
    assert.equal(read, attempt(() => decoder.decode(latin1(value))));
    if (/\P{ASCII}/u.test(String(read))) accepted++;
  }
  assert.ok(accepted > 10, `only ${accepted} had a character beyond ASCII`);
});
