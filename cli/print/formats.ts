// Values as lines for another program. No value can add a key, or run anything.

import { stringify } from "../../stringify.ts";
import { KEY, NAME } from "../../syntax/dialect.ts";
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

/** `docker run --env-file` takes all that follows "=" as it is. */
function forDocker(values: Values): Printed {
  const entries = entriesOf(values);
  const broken = entries.filter(([, value]) => /[\r\n]/.test(value)).map((
    [key],
  ) => key);
  if (broken.length > 0) {
    throw new Error(
      `Docker's format cannot hold the line break in ${broken.join(", ")}; ` +
        'encode the value, or pass it with "dotenv run -- docker run -e KEY"',
    );
  }
  return { lines: entries.map(([key, value]) => `${key}=${value}`) };
}

function forGitHub(values: Values): Printed {
  const lines = entriesOf(values).map(([key, value]) => {
    if (!/[\r\n]/.test(value)) return `${key}=${value}`;
    const end = `END_${crypto.randomUUID().replaceAll("-", "")}`;
    return `${key}<<${end}\n${value}\n${end}`;
  });
  return { lines };
}

/** These formats cannot quote a key, and `--required` may name any variable. */
function entriesOf(values: Values): [string, string][] {
  const odd = Object.keys(values).find((key) => !KEY.test(key));
  if (odd === undefined) return Object.entries(values);
  throw new Error(
    `this format cannot hold the key ${JSON.stringify(odd)}; rename it`,
  );
}
