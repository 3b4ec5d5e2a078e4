// The one loader: choose files, read, merge, expand, check, export.

import { readFile } from "../host/read.ts";
import { host } from "../host/runtime.ts";
import type { Task } from "../host/task.ts";
import { decode } from "../syntax/decode.ts";
import { DotenvError } from "../syntax/diagnostics.ts";
import { dialectOf } from "../syntax/dialect.ts";
import { historyOf, Resolver } from "../syntax/resolver.ts";
import { Scanner } from "../syntax/scanner.ts";
import { Environment } from "./environment.ts";
import { debug, WarningPrinter } from "./log.ts";
import { type LoadOptions, settle } from "./options.ts";
import { toPath } from "./paths.ts";
import { type ExampleKey, exampleKeys, missingError } from "./safe.ts";

export function* loadTask(given: LoadOptions): Task<Record<string, string>> {
  const printer = new WarningPrinter();
  try {
    return yield* stages({ onWarning: printer.onWarning, ...settle(given) });
  } finally {
    printer.finish();
  }
}

function* stages(options: LoadOptions): Task<Record<string, string>> {
  const dialect = dialectOf(options);
  const environment = new Environment(host, options);
  const filesWin = options.override || dialect.filesWin;
  const resolver = new Resolver(dialect, {
    lookup: (name, asked) => environment.get(name, asked),
    overrule: ({ key }) => filesWin ? undefined : environment.get(key),
  });

  const seen = new Map<string, Uint8Array | undefined>();
  function* read(location: string | URL, mustExist = false) {
    const path = toPath(location, host.windows);
    if (!seen.has(path)) seen.set(path, yield* readFile(host, path));
    const bytes = seen.get(path);
    if (options.debug) debug(`${path}: ${bytes ? "read" : "not found"}`);
    if (bytes) return decode(bytes, options, path);
    if (mustExist) {
      const what = "there is no such file; create it, or correct the path";
      throw new DotenvError("missing-file", what, { path });
    }
  }

  const { path = ".env" } = options;
  const { defaults = host.mayRead(".env.defaults") ? ".env.defaults" : null } =
    options;
  for (const [index, location] of [defaults, path].flat().entries()) {
    const source = location &&
      (yield* read(location, index > 0 && options.mustExist));
    if (!source) continue;
    const line = new Scanner(source, dialect);
    while (line.next()) {
      if (line.kind === "assignment") resolver.add(line);
      else line.warnIfInvalid();
    }
  }
  let example: ExampleKey[] = [];
  if (options.safe ?? Boolean(options.example)) {
    const source = yield* read(options.example || ".env.example", true);
    example = exampleKeys(source!, dialect);
  }

  if (options.export) environment.request(resolver.last.keys());
  const values: Record<string, string> = Object.create(null);
  for (const [key, last] of resolver.last) {
    const outside = filesWin ? undefined : environment.get(key);
    values[key] = outside ?? last.value ?? resolver.resolve(last);
    if (!options.debug) continue;
    const places = historyOf(last).map(({ source, offset }) =>
      `${source.path}:${source.lineAt(offset)}`
    );
    if (outside !== undefined) places.unshift("the environment");
    if (places.length > 1) debug(`${key}: ${places.join(" hides ")}`);
  }

  const { required = [], allowEmptyValues } = options;
  for (const key of [...example.map(({ key }) => key), ...required]) {
    const value = values[key] ?? environment.get(key);
    if (value !== undefined) values[key] = value;
  }
  const demanded = example.filter((each) => !each.optional);
  const missing = [...new Set([...demanded.map(({ key }) => key), ...required])]
    .filter((key) => allowEmptyValues ? !(key in values) : !values[key]);
  if (missing.length > 0) {
    throw missingError(
      missing,
      missing.filter((key) => key in values),
      missing.filter((key) => environment.isHidden(key)),
      demanded[0]?.source.path,
    );
  }
  if (options.export) environment.export(values, options.override);
  return Object.setPrototypeOf(values, Object.prototype);
}
