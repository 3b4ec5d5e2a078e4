// What a subcommand is, and the flags that stand for the options of `load`.

import type { LoadOptions } from "../../mod.ts";
import { DIALECTS } from "../../syntax/options.ts";

export interface Flag {
  help: string;
  /** What to call its value in the help. A flag without one is a switch. */
  value?: string;
  short?: string;
  /** Whether the flag may be given many times. */
  many?: boolean;
  choices?: string[];
  /** Whether the help leaves the flag out. It is accepted, but does nothing for this command. */
  hidden?: boolean;
}

export type Flags = Record<string, Flag>;

/** What the user typed after the subcommand's name. */
export interface Call {
  /** Flags by name: a switch is a boolean, and one given `many` times a list. */
  flags: Record<string, string | string[] | boolean | undefined>;
  operands: string[];
  /** The options of `load`, from the flags and from variables. */
  options: LoadOptions;
  /** For each option that came from a variable, the variable's name. */
  variables: Record<string, string>;
}

export interface Command {
  usage: string;
  summary: string;
  example: string;
  /** The fewest and the most operands. */
  operands: [number, number];
  /** Whether the first operand starts another program's command line. */
  wraps?: boolean;
  /**
   * Which `DOTENV_CONFIG_*` variables its call comes with: `"all"`, or `"none"`
   * if it calls `withDefaultFlags` itself. By default, the `FILE_OPTIONS`.
   */
  variables?: "all" | "none";
  flags: Flags;
  /** Runs the command, and gives the exit status. */
  run(call: Call): Promise<number>;
}

/** Returns the same flags, with some of them left out of the help. */
export function hide(flags: Flags, ...names: string[]): Flags {
  const hidden = names.map((name) => [name, { ...flags[name], hidden: true }]);
  return { ...flags, ...Object.fromEntries(hidden) };
}

/** Wrong usage, for which the exit status is 2. */
export class UsageError extends Error {}

const KEYS_FLAG: Flag = {
  value: "PATH",
  help: "the private keys (default: .env.keys beside the file)",
};

/** The flags that say which file to edit, and how to read it. */
export const FILE_FLAGS: Flags = {
  file: {
    short: "f",
    value: "PATH",
    many: true,
    help: "the file; may be repeated (default: .env)",
  },
  dir: { value: "FOLDER", help: "where relative paths start" },
  mode: { value: "NAME", help: "work on .env.NAME" },
  dialect: {
    value: DIALECTS.join("|"),
    choices: DIALECTS,
    help: "read values as @std/dotenv, dotenv or bash does",
  },
  encoding: { value: "LABEL", help: "for files that are not UTF-8 or UTF-16" },
  "keys-file": { ...KEYS_FLAG, hidden: true },
};

export const LOAD_FLAGS: Flags = {
  ...FILE_FLAGS,
  file: {
    ...FILE_FLAGS.file,
    help: 'a file, or "-" for stdin; the later wins (default: .env)',
  },
  dir: {
    ...FILE_FLAGS.dir,
    many: true,
    help: "where relative paths start; may be repeated",
  },
  mode: {
    value: "NAME",
    help: 'add .env.NAME and .local files; "true": from NODE_ENV',
  },
  pick: {
    value: "all|first",
    choices: ["all", "first"],
    help: "layer every file found, or the first",
  },
  "find-up": { help: "use the nearest folder upward that has the file" },
  profile: { value: "NAME", help: "take options from env.config.json" },
  defaults: {
    value: "PATH",
    help: "the lowest layer (default: .env.defaults)",
  },
  "no-defaults": { help: "read no defaults file" },
  "must-exist": { help: "a missing file is an error" },
  override: { help: "files win over the environment" },
  "restrict-env-access-to": {
    value: "A,B",
    many: true,
    help: "the only variables to read",
  },
  safe: { help: "every key of the example file must be set" },
  example: { value: "PATH", help: "the example file (default: .env.example)" },
  required: { value: "A,B", many: true, help: "more keys that must be set" },
  "allow-empty-values": { help: "an empty value counts as set" },
  "no-expand": { help: 'treat "$" as plain text' },
  commands: { help: "replace $(command) with its output" },
  remote: { help: 'allow URLs in --file, and "# uses:"' },
  "private-key": {
    value: "HEX",
    help: "other users can see it; prefer DOTENV_PRIVATE_KEY",
  },
  "keys-file": KEYS_FLAG,
  strict: { help: "a warning is an error" },
  cache: { help: "read each file only once", hidden: true },
  debug: { help: "tell which files were tried and which keys lost" },
};

/** The flags of a command that loads, and only shows what it has found. */
export const SHOW_FLAGS: Flags = {
  ...LOAD_FLAGS,
  "ignore-env": { help: "the files alone: use no variable but a private key" },
};

/** The flags of a command that encrypts. */
export const ENCRYPT_FLAGS: Flags = {
  ...FILE_FLAGS,
  "keys-file": KEYS_FLAG,
  "public-only": {
    help: "trust the file's public key, with no private key here",
  },
};

/** The flags of a command that decrypts. */
export const DECRYPT_FLAGS: Flags = {
  ...FILE_FLAGS,
  "keys-file": KEYS_FLAG,
  "private-key": LOAD_FLAGS["private-key"]!,
};

export const SCHEMA_FLAG: Flag = {
  value: "FILE",
  help: "an example file with @type comments, or a schema module",
};

/**
 * Turns flags into the options of `load`. `--find-up` is `findUp`, and so on, but a
 * few flags need more than a new name.
 */
export function optionsOf(flags: Call["flags"]): LoadOptions {
  const options: Record<string, unknown> = {};
  for (const [flag, value] of Object.entries(flags)) {
    if (!(flag in LOAD_FLAGS)) continue;
    const name = flag.replace(/-./g, (pair) => pair[1]!.toUpperCase());
    if (flag === "file") options.path = value;
    else if (flag === "no-defaults") options.defaults = null;
    else if (flag === "no-expand") options.expand = false;
    else if (flag === "mode") options.mode = value === "true" || value;
    else if (LOAD_FLAGS[flag]!.value !== "A,B") options[name] = value;
    else options[name] = String(value).split(",").filter(Boolean);
  }
  return options;
}
