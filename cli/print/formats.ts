// Values as lines for another program. No value can add a key, or run anything.

import type { Secret } from "../leaks/rule.ts";
import { piecesOf } from "../leaks/redactor.ts";
import { stringify } from "../../stringify.ts";
import { KEY, NAME } from "../../syntax/dialect.ts";
import { isPrivateKey } from "../../syntax/names.ts";
import type { DialectName } from "../../syntax/options.ts";
import { shellQuote } from "../../syntax/quote.ts";

type Values = Record<string, string>;

export interface Printed {
  lines: string[];
  /** What to say on stderr. */
  note?: string;
}

/**
 * Names that bash or dash keep for themselves. Some are read-only, and what is
 * assigned to others is evaluated as arithmetic, which can run a command.
 */
const RESERVED = new RegExp(
  "^(?:_|BASH(?:OPTS|PID|_(?:ALIASES|ARG[CV]|CMDS|COMMAND|LINENO|SOURCE|SUBSHELL|VERSINFO))|" +
    "DIRSTACK|EPOCH(?:REALTIME|SECONDS)|E?UID|FUNCNAME|GROUPS|HISTCMD|LINENO|MAILCHECK|" +
    "OPTIND|PIPESTATUS|PPID|S?RANDOM|SECONDS|SHELLOPTS)$",
);

export const FORMATS: Record<
  string,
  (values: Values, dialect: DialectName | undefined) => Printed
> = {
  dotenv: (values, dialect) => ({
    lines: [stringify(values, { dialect })].filter(Boolean),
  }),
  json: (values) => ({ lines: [JSON.stringify(values, null, 2)] }),
  shell: forShell,
  docker: forDocker,
  github: forGitHub,
};

function forShell(values: Values): Printed {
  const lines: string[] = [];
  const skipped: string[] = [];
  for (const [key, value] of Object.entries(values)) {
    if (!NAME.test(key) || RESERVED.test(key)) skipped.push(key);
    else lines.push(`export ${key}=${shellQuote(value)}`);
  }
  const note = `left out what a shell cannot hold: ${
    skipped.join(", ")
  }; "dotenv run" passes every key`;
  return skipped.length > 0 ? { lines, note } : { lines };
}

/** Formats the values for `docker run --env-file`, which takes all that follows "=" as it is. */
function forDocker(values: Values): Printed {
  const lines = entriesOf(values).map(([key, value]) => `${key}=${value}`);
  const refuse = (what: string, test: (line: string) => boolean): void => {
    const keys = lines.filter(test).map((line) => line.split("=", 1)[0]);
    if (keys.length === 0) return;
    throw new Error(
      `Docker's format cannot hold ${what} ${keys.join(", ")}; ` +
        'pass the value with "dotenv run -- docker run -e KEY"',
    );
  };
  refuse("the line break in", (line) => /[\r\n]/.test(line));
  refuse("64 KiB on one line, as in", (line) => new Blob([line]).size >= 65536);
  return { lines };
}

function forGitHub(values: Values): Printed {
  const lines = entriesOf(values).map(([key, value]) => {
    if (!/[\r\n]/.test(value)) return `${key}=${value}`;
    const end = `END_${crypto.randomUUID().replaceAll("-", "")}`;
    return `${key}<<${end}\n${value}\n${end}`;
  });
  const dropped = Object.keys(values).find((key) =>
    /^NODE_OPTIONS$/i.test(key)
  );
  const note =
    `GitHub's runner drops ${dropped}; set it in the workflow's "env"`;
  return dropped ? { lines, note } : { lines };
}

/** Lines that make GitHub's runner hide secrets. A private key that it is not given is not told. */
export function masksFor(secrets: Secret[], values: Values): string {
  const pieces = secrets.flatMap(([key, text]) =>
    isPrivateKey(key) && !values[key]?.includes(text) ? [] : piecesOf(text)
  );
  return [...new Set(pieces)].map((text) =>
    `::add-mask::${text.replace(/[%\r\n]/g, encodeURIComponent)}\n`
  ).join("");
}

/**
 * Lists the entries, or throws if a key is not one that a .env file could hold.
 * Docker's and GitHub's formats cannot quote a key, and `--required` may name
 * any variable.
 */
function entriesOf(values: Values): [string, string][] {
  const odd = Object.keys(values).find((key) => !KEY.test(key));
  if (odd === undefined) return Object.entries(values);
  throw new Error(
    `this format cannot hold the key ${JSON.stringify(odd)}; rename it`,
  );
}
