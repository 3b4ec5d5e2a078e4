// The chosen files to layers, each above the files that it extends, and the
// layers to their assignments.

import { isRemote, paths } from "../host/paths.ts";
import type { Task } from "../host/task.ts";
import { Assignments } from "../syntax/assignments.ts";
import type { SourceText } from "../syntax/diagnostics.ts";
import type { Dialect } from "../syntax/dialect.ts";
import { type Line, linesOf, Scanner } from "../syntax/scanner.ts";
import type { FileLookup, Files } from "./files.ts";

const MAX_CHAIN = 32;

/** Returns every file that was looked for, lowest layer first. */
export function* layersOf(
  chosen: FileLookup[],
  files: Files,
  dialect: Dialect,
): Task<FileLookup[]> {
  const layers = new Set<FileLookup>();
  // Of a file that is listed twice, the later place counts.
  for (
    const file of chosen.filter((each, i) => chosen.lastIndexOf(each) === i)
  ) {
    const text = file.source?.text ?? "";
    // Most files have no directive, and need no scan for one.
    if (
      text.includes("!") || text.includes("extends:") || text.includes("uses:")
    ) {
      yield* addWithBases([file], layers, files, dialect);
    } else layers.add(file);
  }
  return [...layers];
}

export function assignmentsIn(
  layers: FileLookup[],
  dialect: Dialect,
  ignoresCase: boolean,
): Assignments {
  const assignments = new Assignments(ignoresCase);
  for (const { source } of layers) {
    if (!source) continue;
    const line = new Scanner(source, dialect);
    while (line.next()) {
      if (line.kind === "assignment") assignments.add(line);
      else if (line.kind !== "comment" && !directiveOf(source, line)) {
        line.warnIfInvalid();
      }
    }
  }
  return assignments;
}

/** Adds the last file of a chain, whose others are waiting to go above it. */
function* addWithBases(
  chain: FileLookup[],
  layers: Set<FileLookup>,
  files: Files,
  dialect: Dialect,
): Task<void> {
  const file = chain.at(-1)!;
  const { source } = file;
  if (layers.has(file)) return;
  for (const line of source ? linesOf(source, dialect) : []) {
    const directive = line.kind !== "assignment" && directiveOf(source!, line);
    if (!directive) continue;
    for (const base of yield* basesOf(directive, chain, files)) {
      yield* addWithBases([...chain, base], layers, files, dialect);
    }
  }
  layers.add(file);
}

function* basesOf(
  directive: Directive,
  chain: FileLookup[],
  files: Files,
): Task<FileLookup[]> {
  const { kind, names: [url, ...cipher], source, offset } = directive;
  const complete = cipher.length === 5;
  if (source.fetched) {
    const what = "fetched text cannot pull in other files, so this line " +
      "was skipped; name them in a local file";
    source.warn("remote-disabled", what, offset);
  } else if (kind === "extends") {
    return yield* extended(directive, chain, files);
  } else if (!files.access.remote) {
    const what =
      'this line names a remote file, which was not fetched; turn on "remote" in code, or use --remote';
    if (complete) source.warn("remote-disabled", what, offset);
  } else if (complete) return [yield* files.fetch(url!, cipher)];
  else {
    const what =
      'this line was skipped; write "# uses: URL ALGORITHM INPUT ENCODING KEY IV"';
    source.warn("invalid-line", what, offset);
  }
  return [];
}

function* extended(
  { names, source, offset }: Directive,
  chain: FileLookup[],
  files: Files,
): Task<FileLookup[]> {
  const [folder] = paths.split(source.path!);
  const bases: FileLookup[] = [];
  for (const name of names) {
    const base = yield* files.read(paths.join(folder, paths.fromHome(name)));
    if (!base.source) {
      const named = looksLikeEnvFile(name);
      if (named) bases.push(base);
      const what = `this line extends ${named ? base.path : "a file"}, ` +
        "which does not exist; correct the path, which starts from this file";
      source.warn("missing-extends", what, offset);
    } else if (chain.includes(base)) {
      const loop = [...chain.slice(chain.indexOf(base)), base];
      const what = "files extend each other in a loop " +
        `(${loop.map(({ path }) => path).join(" -> ")}); remove one link`;
      files.access.fail(source.error("cycle", what, offset));
    } else if (chain.length === MAX_CHAIN) {
      const what = "over 32 files extend one another in a chain; merge some";
      files.access.fail(source.error("limit", what, offset));
    } else bases.push(base);
  }
  return bases;
}

/** A line that names other files. */
interface Directive {
  kind: "extends" | "uses";
  /** The files that it extends, or the words after `uses:`. */
  names: string[];
  source: SourceText;
  offset: number;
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

/**
 * Tells whether a name looks like the path of an env file. Text from a line may be a
 * secret, so a message repeats only this kind.
 */
function looksLikeEnvFile(name = ""): boolean {
  return /^~?[\w./\\-]+$/.test(name) && /\.env\b/.test(name);
}
