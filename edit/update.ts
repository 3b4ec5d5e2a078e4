import { paths } from "../host/paths.ts";
import { replaceFile } from "../host/replace.ts";
import { runAsync, runSync, type Task } from "../host/task.ts";
import { decode, encodingOf } from "../syntax/decode.ts";
import { DotenvError, type SourceText } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { checkOptions, PARSE_RULES } from "../syntax/options.ts";
import { unwritable, type Value } from "../syntax/quote.ts";
import { Draft } from "./draft.ts";
import { apply, checkedChanges, type EditOptions } from "./edit.ts";
import { encode } from "./encode.ts";

/**
 * Options of `update` and `updateSync`.
 *
 * @example
 * ```ts
 * import { update, type UpdateOptions } from "@x/dotenv/edit";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * const options: UpdateOptions = { encoding: "latin1" };
 * await update(path, { A: "é" }, options);
 * assert.ok((await Deno.readFile(path)).includes(0xe9));
 * await Deno.remove(path);
 * ```
 */
export interface UpdateOptions extends EditOptions {
  /**
   * A single-byte encoding, such as `"latin1"`. Without it, UTF-8 and UTF-16
   * are detected.
   *
   * @default {undefined}
   */
  encoding?: string | undefined;
}

/**
 * Does what `edit` does to a file, atomically. It keeps the encoding and the
 * mode, writes through a symbolic link, and makes a new file with mode 0600.
 * Writers that run at once take turns, and lose nothing. The exception is a
 * writer of a file that is mounted by itself, if it stalls for two seconds.
 *
 * On Deno it needs `--allow-read` and `--allow-write` for the file and for its
 * lock, such as `.env,.env.lock`.
 *
 * @example
 * ```ts
 * import { update } from "@x/dotenv/edit";
 * import assert from "node:assert/strict";
 *
 * const path = await Deno.makeTempFile();
 * await update(path, { TOKEN: "a$b" });
 * assert.equal(await Deno.readTextFile(path), "TOKEN='a$b'\n");
 * await Deno.remove(path);
 * ```
 *
 * @param path The file.
 * @param changes `null` removes a key; any other value is set literally.
 * @param options The dialect and the encoding.
 * @throws {DotenvError} If the file cannot be read or written. It is unchanged.
 * @throws {TypeError} For a key or a value that could not be read back.
 */
export function update<T extends { [K in keyof T]: Value }>(
  path: string | URL,
  changes: T & object,
  options: UpdateOptions = {},
): Promise<void> {
  return runAsync(updateTask(path, changes, options));
}

/**
 * Does what {@linkcode update} does, synchronously.
 *
 * @example
 * ```ts
 * import { updateSync } from "@x/dotenv/edit";
 * import assert from "node:assert/strict";
 *
 * const path = Deno.makeTempFileSync();
 * updateSync(path, { PORT: 80 });
 * assert.equal(Deno.readTextFileSync(path), "PORT=80\n");
 * Deno.removeSync(path);
 * ```
 *
 * @param path The file.
 * @param changes `null` removes a key; any other value is set literally.
 * @param options The dialect and the encoding.
 */
export function updateSync<T extends { [K in keyof T]: Value }>(
  path: string | URL,
  changes: T & object,
  options: UpdateOptions = {},
): void {
  runSync(updateTask(path, changes, options));
}

function* updateTask(
  path: string | URL,
  changes: unknown,
  options: UpdateOptions,
): Task<void> {
  if (!path || (typeof path !== "string" && !(path instanceof URL))) {
    throw new TypeError("Cannot update: pass the file's path or URL");
  }
  const { dialect, encoding } = PARSE_RULES;
  checkOptions("update", options, { dialect, encoding });
  const texts = checkedChanges(changes, options);
  for (const [key, text] of texts) {
    if (text && /\p{Cs}/u.test(text)) {
      throw unwritable(
        key,
        "its value holds half a surrogate pair, which no file can",
      );
    }
  }
  yield* rewrite(paths.from(path), options, (draft) => apply(draft, texts));
}

/** Changes a file as `change` changes a draft of it, perhaps more than once. */
export function rewrite(
  path: string,
  options: UpdateOptions,
  change: (draft: Draft, exists: boolean) => Task<void> | void,
): Task<void> {
  return rewriteText(path, options, function* (source, exists) {
    const draft = new Draft(source, dialectOf({ dialect: options.dialect }));
    yield* change(draft, exists) ?? [];
    return draft.toString();
  });
}

type TextChange = (
  source: SourceText,
  exists: boolean,
) => Task<string> | string;

/** Gives a file another text, in the encoding that it has. */
export function rewriteText(
  path: string,
  options: UpdateOptions,
  change: TextChange,
): Task<void> {
  return replaceFile(path, (old) => changedBytes(old, path, options, change));
}

/** Gives the bytes of a file after a change of its text, or `undefined` if that stays the same. */
export function* changedBytes(
  old: Uint8Array | undefined,
  path: string,
  { dialect, encoding: label }: UpdateOptions,
  change: TextChange,
): Task<Uint8Array | undefined> {
  const options = { dialect, encoding: label };
  const bytes = old ?? new Uint8Array();
  const source = decode(bytes, options, path);
  const changed = change(source, old !== undefined);
  const text = typeof changed === "string" ? changed : yield* changed;
  if (text === source.text) return;
  const encoding = encodingOf(bytes, label);
  const result = encode(text, encoding);
  if (decode(result, options, path).text === text) return result;
  const what =
    `the new text cannot be written in ${encoding}; save the file as UTF-8`;
  throw new DotenvError("encoding", what, { path });
}
