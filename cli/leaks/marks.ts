// What `@sensitive`, `@public` and a schema's `secret` say of each key.

import { paths } from "../../host/paths.ts";
import { readFile } from "../../host/read.ts";
import { mayRead } from "../../host/runtime.ts";
import type { Task } from "../../host/task.ts";
import { fieldsOf } from "../../schema/fields.ts";
import {
  EXAMPLE_WORDS,
  isExampleName,
  LEADING_WORDS,
} from "../../syntax/names.ts";
import {
  blockAboveDivider,
  defaultMarkOf,
  markOf,
  outlineOf,
} from "../../syntax/outline.ts";
import type { Schema } from "../../schema/types.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import type { Dialect } from "../../syntax/dialect.ts";
import { decodeLoosely } from "./clear.ts";

/** What `--schema` names. */
export interface Declared {
  schema: Schema;
  /** The text of the schema's file. It is unset for a module. */
  source?: SourceText;
}

/**
 * The mark of each key: `true` for secret, and `false` for public. Where two marks
 * of one rank disagree, secret wins.
 */
export class Marks {
  /** The marks that are on a key itself, and do not come from a file's default. */
  readonly own: Map<string, boolean> = new Map();
  readonly #defaults = new Map<string, boolean>();

  constructor(sources: SourceText[], dialect: Dialect, declared?: Declared) {
    for (const source of sources.concat(declared?.source ?? [])) {
      if (!source.text.includes("@")) continue;
      const blocks = outlineOf(source, dialect);
      const fallback = defaultMarkOf(blocks);
      for (const [index, block] of blocks.entries()) {
        if (!block.line) continue;
        if (blockAboveDivider(blocks, index)) {
          this.own.set(block.line.key, true);
        }
        // A line that cannot be read may make its key secret, but not public.
        const mark = markOf(block);
        if (mark || block.line.kind !== "invalid") {
          note(this.own, block.line.key, mark);
        }
        note(this.#defaults, block.line.key, fallback);
      }
    }
    if (!declared || declared.source) return;
    for (const { name, secret } of fieldsOf(declared.schema)) {
      note(this.own, name, secret);
    }
  }

  get(key: string): boolean | undefined {
    return this.own.get(key) ?? this.#defaults.get(key);
  }

  /** Returns every key that has a mark. */
  keys(): string[] {
    return [...this.own.keys(), ...this.#defaults.keys()];
  }
}

function note(
  marks: Map<string, boolean>,
  key: string,
  mark: boolean | undefined,
): void {
  if (mark !== undefined) marks.set(key, mark || marks.get(key) === true);
}

/** Returns what the examples of a file may be called: its own, and those of its whole folder. */
function exampleNamesOf(name: string): string[] {
  const starts = [`${name}.`, ".env.", ".env-", ".env_", "env.", "env-"];
  const names = [
    ...starts.flatMap((start) => EXAMPLE_WORDS.map((word) => start + word)),
    ...LEADING_WORDS.map((word) => `${word}.env`),
  ];
  return [...new Set(names)].filter(isExampleName);
}

/** Returns where the examples of a file may be. */
export function examplePathsOf(path: string): string[] {
  const [folder, name] = paths.split(path);
  return exampleNamesOf(name).map((each) => folder + each);
}

/** Returns some files, and those of their examples that may be read. */
export function* withExamples(
  sources: SourceText[],
): Task<SourceText[]> {
  const all = [...sources];
  const local = sources.filter(({ fetched }) => !fetched);
  for (
    const path of new Set(local.flatMap(({ path }) => examplePathsOf(path!)))
  ) {
    const bytes = mayRead(path) && (yield* readFile(path));
    if (bytes) all.push(new SourceText(decodeLoosely(bytes), path));
  }
  return all;
}
