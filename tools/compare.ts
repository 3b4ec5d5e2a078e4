// Compares this checkout with another, on generated texts in every dialect: the
// values, the warnings and the written text must be the same. For refactoring.
// Usage: deno task compare FOLDER [COUNT]

import assert from "node:assert/strict";
import { pathToFileURL } from "node:url";
import cases from "../testdata/cases.json" with { type: "json" };
import doubtful from "../testdata/doubtful_cases.json" with { type: "json" };
import schemas from "../testdata/schema_cases.json" with { type: "json" };
import { looseFile, shellFile } from "../testdata/generate.ts";
import { PIECES, Random } from "../testdata/random.ts";

const [folder, count = "20000"] = Deno.args;

const SEEDS = [
  ...[...cases.filter(({ error }) => error !== "limit"), ...doubtful].map((
    { input },
  ) => input),
  ...schemas.map(({ schema }) => schema),
];
const INSERTS = [
  ...PIECES,
  ...String
    .raw`:- :? := :+ $' $" '\'' "'" ; && || > ~ $1 $(( )) \x41 \cA \t \new`
    .split(" "),
  ..."@public @sensitive @type=port @sensitve=false @a( , . optional declare"
    .split(" "),
  ...["\\\n", "\nA=", "\n# @", " -x ", "\n# ---\n"],
];

function generate(random: Random): string {
  let text = random.pick([
    looseFile,
    shellFile,
    () => random.pick(SEEDS),
    () => `A=${random.text(12, INSERTS)}`,
  ])(random);
  for (let changes = random.below(4); changes > 0; changes--) {
    const at = random.below(text.length + 1);
    text = text.slice(0, at) + random.pick(INSERTS) +
      text.slice(at + random.below(2));
  }
  return text;
}

/** Gives a function that tells all that one checkout makes of a text. */
async function observerOf(root: URL) {
  const load = (path: string) => import(new URL(path, root).href);
  const { parse, stringify } = await load("mod.ts");
  const { edit } = await load("edit/mod.ts");
  const { parseSchema } = await load("schema/mod.ts");
  const { fix } = await load("cli/fix/fix.ts");
  const { blank } = await load("cli/example/blank.ts");
  // A release may have it in the other place.
  const { Marks } = await load("cli/leaks/marks.ts")
    .catch(() => load("leaks/marks.ts"));
  const { SourceText } = await load("syntax/diagnostics.ts");
  const { dialectOf } = await load("syntax/dialect.ts");
  const { expansion } = await load("syntax/references.ts");
  const { assignmentsOf } = await load("syntax/scanner.ts");
  const { COMMAND_SYNTAX } = await load("syntax/substitution.ts");
  const outside = { lookup: () => undefined, isElsewhere: () => false };

  return (text: string, value: string, dialect: string | undefined) => {
    const warnings: unknown[] = [];
    const onWarning = (warning: unknown) => warnings.push(warning);
    const source = new SourceText(text, undefined, { onWarning });
    const rules = dialectOf({ dialect, commands: true });
    /** The questions that each value asks when commands are on, and its result. */
    const questions = () =>
      assignmentsOf(source, rules).flatMap((line: object) => {
        const steps = expansion(
          { ...line, source, offset: 0 },
          rules,
          COMMAND_SYNTAX,
        );
        const seen = [steps.next()];
        while (!seen.at(-1).done) {
          seen.push(steps.next(seen.length % 2 ? "x" : ""));
        }
        return seen;
      });
    const actions = [
      () => parse(text, { dialect, onWarning, env: { B: "b", HOME: "/h" } }),
      () => parse(text, { dialect, onWarning, expand: false }),
      () => stringify({ A: value, ...parse(text, { dialect }) }, { dialect }),
      () => edit(text, { A: value, HOST: value, PORT: null }, { dialect }),
      () => fix(new SourceText(text), dialectOf({ dialect }), outside),
      () => parseSchema(text, { dialect }),
      () => blank(source, rules),
      () => new Marks([source], rules).own,
      questions,
    ];
    const results = actions.map((action) => {
      try {
        return action();
      } catch (error) {
        return String(error);
      }
    });
    return { results, warnings };
  };
}

const ours = await observerOf(new URL("../", import.meta.url));
const theirs = await observerOf(pathToFileURL(`${folder}/`));
for (let seed = 1; seed <= Number(count); seed++) {
  const random = new Random(seed);
  const text = generate(random);
  const value = random.text(5);
  for (const dialect of [undefined, "std", "dotenv", "shell"]) {
    try {
      assert.deepEqual(
        ours(text, value, dialect),
        theirs(text, value, dialect),
      );
    } catch (error) {
      console.error(`Seed ${seed}, ${dialect}:`, JSON.stringify(text));
      throw error;
    }
  }
}
console.log(`${count} texts in four dialects, and no difference`);
