// The merge stage: each file's assignments go to the resolver, lowest layer
// first, and each file goes above the files that it extends.

import type { Step, Task } from "../host/task.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import type { Dialect } from "../syntax/dialect.ts";
import type { Resolver } from "../syntax/resolver.ts";
import { type Line, linesOf, Scanner } from "../syntax/scanner.ts";
import { isRemote, type Reader, type Tried } from "./reader.ts";

const MAX_CHAIN = 32;

/** A line that names other files. */
interface Directive {
  kind: "extends" | "uses";
  /** The files that it extends, or the words after `uses:`. */
  names: string[];
  source: SourceText;
  offset: number;
}

export class Merger {
  /** Every file that was looked for, lowest layer first. */
  readonly files = new Set<Tried>();
  readonly #reader: Reader;
  readonly #resolver: Resolver<Step>;
  readonly #dialect: Dialect;

  constructor(reader: Reader, resolver: Resolver<Step>, dialect: Dialect) {
    this.#reader = reader;
    this.#resolver = resolver;
    this.#dialect = dialect;
  }

  /** Adds a layer. `chain` holds the files that are waiting to go above it. */
  *add(file: Tried, chain: Tried[] = []): Task<void> {
    if (this.files.has(file)) return;
    const { source } = file;
    if (source) {
      for (const each of directivesIn(source, this.#dialect)) {
        yield* this.#follow(each, [...chain, file]);
      }
      const line = new Scanner(source, this.#dialect);
      while (line.next()) {
        if (line.kind === "assignment") this.#resolver.add(line);
        else if (line.kind !== "comment" && !directiveOf(source, line)) {
          line.warnIfInvalid();
        }
      }
    }
    this.files.add(file);
  }

  *#follow(directive: Directive, chain: Tried[]): Task<void> {
    const { kind, source, offset } = directive;
    if (source.fetched) {
      const what = "fetched text cannot pull in other files, so this line " +
        "was skipped; name them in a local file";
      source.warn("remote-disabled", what, offset);
    } else if (kind === "uses") yield* this.#use(directive);
    else yield* this.#extend(directive, chain);
  }

  *#use({ names: [url, ...cipher], source, offset }: Directive): Task<void> {
    const complete = cipher.length === 5;
    if (!this.#reader.mayFetch) {
      const what =
        'this line names a remote file, which was not fetched; turn on "remote" in code, or use --remote';
      if (complete) source.warn("remote-disabled", what, offset);
    } else if (complete) {
      yield* this.add(yield* this.#reader.fetch(url!, cipher));
    } else {
      const what =
        'this line was skipped; write "# uses: URL ALGORITHM INPUT ENCODING KEY IV"';
      source.warn("invalid-line", what, offset);
    }
  }

  *#extend({ names, source, offset }: Directive, chain: Tried[]): Task<void> {
    const { paths } = this.#reader;
    const [folder] = paths.split(source.path!);
    for (const name of names) {
      const base = yield* this.#reader.read(paths.join(folder, name));
      if (!base.source) {
        const named = looksLikeEnvFile(name);
        if (named) this.files.add(base);
        const what = `this line extends ${named ? base.path : "a file"}, ` +
          "which does not exist; correct the path, which starts from this file";
        source.warn("missing-extends", what, offset);
      } else if (chain.includes(base)) {
        const loop = [...chain.slice(chain.indexOf(base)), base];
        const what = "files extend each other in a loop " +
          `(${loop.map(({ path }) => path).join(" -> ")}); remove one link`;
        this.#reader.fail(source.error("cycle", what, offset));
      } else if (chain.length === MAX_CHAIN) {
        const what = "over 32 files extend one another in a chain; merge some";
        this.#reader.fail(source.error("limit", what, offset));
      } else yield* this.add(base, chain);
    }
  }
}

function* directivesIn(
  source: SourceText,
  dialect: Dialect,
): Generator<Directive> {
  // Most files have none, and need no scan for them.
  if (!["!", "extends:", "uses:"].some((mark) => source.text.includes(mark))) {
    return;
  }
  for (const line of linesOf(source, dialect)) {
    const directive = line.kind !== "assignment" && directiveOf(source, line);
    if (directive) yield directive;
  }
}

/** Reads `# extends: a.env`, `! a.env, b.env` and `# uses: URL ...`. */
export function directiveOf(
  source: SourceText,
  { start, end }: Line,
): Directive | undefined {
  const text = source.text.slice(start, end);
  const head = /^(?:#\s*(?:extends|uses):|!)/.exec(text)?.[0];
  if (!head) return;
  if (head.endsWith("uses:")) {
    const names = text.slice(head.length).trim().split(/\s+/);
    return isRemote(names[0]!)
      ? { kind: "uses", names, source, offset: start }
      : undefined;
  }
  const names = text.slice(head.length).replace(/\s#.*/s, "").split(",")
    .map((name) => name.trim()).filter(Boolean);
  // "!word" may well be a piece of a password.
  if (head === "!" && !/^!\s/.test(text) && !looksLikeEnvFile(names[0])) return;
  return names.length > 0
    ? { kind: "extends", names, source, offset: start }
    : undefined;
}

/** Text from a line may be a secret, so only this kind is ever repeated. */
function looksLikeEnvFile(name = ""): boolean {
  return /^[\w./\\-]+$/.test(name) && /\.env\b/.test(name);
}
