import { rewriteText } from "../../edit/update.ts";
import { paths } from "../../host/paths.ts";
import { runAsync, type Task } from "../../host/task.ts";
import { tolerate } from "../../host/write.ts";
import { loadQuietly } from "../loading/quiet.ts";
import { type FileOptions, keyringFor } from "../secrets/file_keys.ts";
import { prefix, type SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf, isEncrypted } from "../../syntax/dialect.ts";
import type { DialectName } from "../../syntax/options.ts";
import { assignmentsOf } from "../../syntax/scanner.ts";
import { lookupIn } from "../check/inspect.ts";
import { type Command, FILE_FLAGS } from "../call/command.ts";
import { fix, type Fixed, type Outside } from "../fix/fix.ts";
import { readTarget, targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { keysChangedFor } from "../dialects/other_readers.ts";
import { paint, printLines } from "../call/output.ts";

export const command: Command = {
  usage: "fix [--check] [FLAGS]",
  summary: "Mend the quoting in place, and change no value",
  example: "dotenv fix --dialect dotenv",
  operands: [0, 0],
  flags: {
    check: { help: "change nothing, and list the lines" },
    ...FILE_FLAGS,
    dialect: {
      ...FILE_FLAGS.dialect!,
      help: "read the file so, and write it for the default",
    },
  },
  async run(call) {
    const { flags: { check }, options } = call;
    const dialect = dialectOf(options);
    let status = 0;
    for (const path of targetsOf(options)) {
      const source = await readTarget(path, options);
      const outside = await runAsync(outsideOf(source, fileOptionsOf(call)));
      let fixed: Fixed = fix(source, dialect, outside);
      if (!check && fixed.text !== source.text) {
        await runAsync(rewriteText(path, options, (now) => {
          if (now.text !== source.text) fixed = fix(now, dialect, outside);
          if (call.variables.dialect) {
            demandSameValues(now, fixed.text, options.dialect!, outside);
          }
          return fixed.text;
        }));
      }
      await printLines(fixed.findings.map(({ code, message, ...place }) => {
        const done = code === "fixed" && !check;
        if (!done) status = 1;
        const label = done
          ? paint("green", "fixed")
          : paint("red", code === "fixed" ? "to fix" : "yours to decide");
        return `${prefix(place)}${label}: ${message}${
          code === "fixed" ? "" : ` [${code}]`
        }`;
      }));
    }
    return status;
  },
};

/**
 * Throws if the new text gives a key another value in the dialect. `--dialect`
 * asks to move a file out of a dialect. But a program that has
 * DOTENV_CONFIG_DIALECT goes on reading it so, and must keep its values.
 */
function demandSameValues(
  source: SourceText,
  text: string,
  dialect: DialectName,
  { decrypt }: Outside,
): void {
  const keys = keysChangedFor(dialect, source, text, decrypt).join(", ");
  if (!keys) return;
  throw new Error(
    `${source.path}: nothing was written, since a program with DOTENV_CONFIG_DIALECT ` +
      `would get another value for ${keys}; to move to our own format, ` +
      `unset that variable, and run fix once with --dialect ${dialect}`,
  );
}

function* outsideOf(source: SourceText, options: FileOptions): Task<Outside> {
  const { dialect, encoding } = options;
  const [dir, name] = paths.split(source.path!);
  const load = (path: string) => loadQuietly({ dir, path, dialect, encoding });
  const { assignments } = (yield* load(".env*")).values;
  const texts = dialect ? yield* decryptedTexts(source, options) : undefined;
  return {
    lookup: lookupIn(yield* load(`./${name}`)),
    isElsewhere: (name) => assignments.find(name) !== undefined,
    decrypt: (ciphertext) => texts?.get(ciphertext),
  };
}

/** Maps each ciphertext in a file to its text, or to `undefined` if no key at hand opens it. */
function* decryptedTexts(
  source: SourceText,
  options: FileOptions,
): Task<Map<string, string | undefined>> {
  const keyring = keyringFor(options);
  const texts = new Map<string, string | undefined>();
  const lines = assignmentsOf(source, dialectOf(options));
  for (const line of lines.filter(isEncrypted)) {
    const template = { ...line, source, offset: line.start };
    texts.set(line.raw, yield* tolerate(keyring.decrypt(template)));
  }
  return texts;
}
