// A seeded mutation fuzzer for decoding, parse, expand, stringify, edit, fix
// and parseSchema.
// Usage: deno task fuzz [SECONDS [SEED]]

import assert from "node:assert/strict";
import { fix } from "../cli/fix/fix.ts";
import { encode } from "../edit/encode.ts";
import { edit } from "../edit/mod.ts";
import {
  DotenvError,
  expand,
  parse,
  type ParseOptions,
  stringify,
} from "../mod.ts";
import { decode, encodingOf } from "../syntax/decode.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { assignmentsOf } from "../syntax/scanner.ts";
import cases from "../testdata/cases.json" with { type: "json" };
import doubtful from "../testdata/doubtful_cases.json" with { type: "json" };
import schemas from "../testdata/schema_cases.json" with { type: "json" };
import { parseSchema, template } from "../schema/mod.ts";
import { PIECES, Random } from "../testdata/random.ts";

const [seconds = 10, seed = 1] = Deno.args.map(Number);
const random = new Random(seed);

/** Stands for a secret. A message may hold it only as a key or a `${NAME}`. */
const SECRET = "Zq7Xw";
const utf8 = (text: string) => [...new TextEncoder().encode(text)];
// The expansion bomb is left out: its mutants are slow, and all alike.
const SEEDS = [...cases.filter(({ error }) => error !== "limit"), ...doubtful]
  .map(({ input }) => utf8(input));
const SCHEMA_SEEDS = schemas.map(({ schema }) => utf8(schema));
const INSERTS = [
  ...PIECES,
  SECRET,
  `$${SECRET}`,
  `=${SECRET}`,
  ..."@[],/",
  " @type=",
  ":-",
  ":?",
  ":=",
  "$'",
  "'\\''",
  "\\\n",
  ";",
  "~",
  "declare -x ",
].map(
  utf8,
);

function mutant(): Uint8Array {
  const bytes = [...random.pick(random.below(4) > 0 ? SEEDS : SCHEMA_SEEDS)];
  for (let count = 1 + random.below(10); count > 0; count--) {
    const at = random.below(bytes.length + 1);
    const kind = random.below(24);
    if (kind === 0) bytes.splice(at, 1, random.below(256));
    else if (kind < 3) bytes.splice(at, 0, ...random.pick(SEEDS));
    else if (kind < 5) {
      bytes.splice(
        at,
        0,
        ...bytes.slice(random.below(at + 1), at).slice(0, 40),
      );
    } else if (kind < 10) bytes.splice(at, 1 + random.below(4));
    else bytes.splice(at, 0, ...random.pick(INSERTS));
  }
  if (random.below(10) > 0) return Uint8Array.from(bytes);
  const text = random.pick(["", "\ufeff"]) +
    new TextDecoder().decode(Uint8Array.from(bytes));
  const wide = encode(text, random.pick(["utf-16le", "utf-16be"]));
  if (random.below(3) === 0) {
    wide[random.below(wide.length + 1)] = random.below(256);
  }
  return wide.subarray(0, wide.length - Number(random.below(10) === 0));
}

/** How many inputs were parsed, and how many were edited: a refusal checks little. */
const done = { parsed: 0, edited: 0 };

function check(bytes: Uint8Array, options: ParseOptions): void {
  let names = "";
  const checkMessage = ({ message }: { message: string }) => {
    assert.match(message, /^[ -~]+$/);
    for (const word of message.match(/[\w.-]+/g)!) {
      assert.ok(!word.includes(SECRET) || names.includes(` ${word} `), message);
    }
  };
  const attempt = <T>(action: () => T): T | undefined => {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof DotenvError)) throw error;
      checkMessage(error);
    }
  };

  const { dialect } = options;
  const source = attempt(() => decode(bytes, { dialect }));
  if (!source) return;
  const { text } = source;
  assert.deepEqual(encode(text, encodingOf(bytes)), bytes);
  const assigned = assignmentsOf(source, dialectOf(options));
  // A shell's "$A"b is read as ${A}b.
  // A shell's name may go on in the next line, or end at a quote.
  const shellNames = dialect === "shell"
    ? [text, text.replace(/\\\r?\n/g, "")].flatMap((each) =>
      each.match(/(?<=\$)\w+(?=['"\\$])|(?<=\$\{)[\w.]+/g) ?? []
    )
    : [];
  names = ` ${
    [
      ...assigned.map(({ key }) => key),
      ...text.match(/(?<=\$\{)[\w.]+/g) ?? [],
      ...shellNames,
      ...text.match(/(?<=@|@type=)[\w-]+|\w+(?=\s*=)/g) ?? [],
    ]
      .join(" ")
  } `;

  // Whatever it accepts must be a well-formed schema.
  const schema = attempt(() => parseSchema(bytes, { dialect }));
  if (schema) template(schema);

  const env = { K: SECRET, E: "" };
  attempt(() => expand(text, env));
  const values = attempt(() =>
    parse(bytes, { ...options, env, onWarning: checkMessage })
  );
  if (values) done.parsed++;
  /** A dialect may be unable to hold a value, or to change a line safely. */
  const write = (action: () => string): string | undefined => {
    try {
      return action();
    } catch (error) {
      const refused = dialect === "dotenv" && error instanceof TypeError;
      const risky = dialect || /'(?:\\'|"'")/.test(text);
      if (!refused && !(risky && error instanceof DotenvError)) throw error;
    }
  };
  const written = values && write(() => stringify(values, { dialect }));
  if (written) assert.deepEqual(parse(written, { dialect }), values);

  // `fix` checks its own result; here it must only not crash, nor tell a value.
  const outside = { lookup: () => undefined, isElsewhere: () => false };
  if (random.below(10) === 0) {
    attempt(() => fix(source, dialectOf({ dialect }), outside))?.findings
      .forEach(checkMessage);
  }

  const key = assigned.length > 0
    ? random.pick([random.pick(assigned).key, "NEW"])
    : "NEW";
  const value = random.below(4) > 0 ? random.text(5) : null;
  // Without references, so that no other value depends on the one that changes.
  const plain = { dialect, expand: false };
  const expected = new Map(Object.entries(parse(text, plain)));
  if (value === null) expected.delete(key);
  else expected.set(key, value);
  const edited = write(() => edit(text, { [key]: value }, { dialect }));
  if (edited === undefined) return;
  done.edited++;
  assert.deepEqual(new Map(Object.entries(parse(edited, plain))), expected);
}

let runs = 0;
for (const end = Date.now() + seconds * 1000; Date.now() < end; runs++) {
  const bytes = mutant();
  const options = {
    dialect: random.pick(
      [undefined, undefined, "std", "dotenv", "shell"] as const,
    ),
    expand: random.below(8) > 0,
    strict: random.below(8) === 0,
  };
  try {
    check(bytes, options);
  } catch (error) {
    console.error(
      `Run ${runs} of seed ${seed} failed on`,
      options,
      JSON.stringify(String.fromCharCode(...bytes)),
    );
    throw error;
  }
}
for (const [what, count] of Object.entries(done)) {
  assert.ok(count > runs / 5, `only ${count} of ${runs} inputs were ${what}`);
}
console.log(`${runs} inputs from seed ${seed}, and no fault`);
