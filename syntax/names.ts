// What the name of a file or of a key tells, and patterns of names.

/** Whether a name matches a pattern, in which `*` is any text. */
export function matchesPattern(name: string, pattern: string): boolean {
  if (!pattern.includes("*")) return name === pattern;
  const [first = "", ...middle] = pattern.split("*");
  const last = middle.pop()!;
  let at = first.length;
  for (const part of middle) {
    const found = name.indexOf(part, at);
    if (found < 0) return false;
    at = found + part.length;
  }
  return name.startsWith(first) && name.slice(at).endsWith(last);
}

export const PUBLIC_KEY = "DOTENV_PUBLIC_KEY";
export const PRIVATE_KEY = "DOTENV_PRIVATE_KEY";

export function isPrivateKey(name: string): boolean {
  return name.toUpperCase().startsWith(PRIVATE_KEY);
}

/**
 * Returns what follows `PUBLIC_KEY` and `PRIVATE_KEY` for a file: `_PRODUCTION` for
 * `.env.production`.
 */
export function keySuffixOf(fileName: string): string {
  const mode = fileName.replace(/^\.env\.?|\.env$/, "").replace(/\W/g, "_");
  return mode && `_${mode.toUpperCase()}`;
}

export function isKeysFile(name: string): boolean {
  return /\.keys$|\.env\.keys/i.test(name);
}

/** The words that mark a file as an example when they come after `env` in its name. */
export const EXAMPLE_WORDS = [
  "example",
  "sample",
  "template",
  "dist",
  "schema",
];

/**
 * The words that mark an example just before `.env` too. A `dist.env` or
 * `schema.env` may well be real.
 */
export const LEADING_WORDS = ["example", "sample", "template"];

/**
 * Whether a file's name marks it as an example. A "*" in `path` skips an example,
 * the guard takes its values for placeholders, and its decorators count for the
 * env files beside it. The word must stand last or beside `env`, so
 * `api.example.com.env` is no example.
 */
export function isExampleName(name: string): boolean {
  const word = `(?:${EXAMPLE_WORDS.join("|")})`;
  const forms = [
    // config.example
    String.raw`(?:^|\.)example$`,
    // .env.sample, env-example, .env.production.dist, .dev.vars.template
    String.raw`(?:env|\.dev\.vars)(?:[._-].*)?[._-]${word}$`,
    // .env.example.local, but not the settings of a site: .env.example.com
    String.raw`env\.${word}\.(?!(?:com|net|org)\b)`,
    // example.env, app.sample.env
    String.raw`(?:^|\.)(?:${LEADING_WORDS.join("|")})\.env(?:\.|$)`,
  ];
  return new RegExp(forms.join("|"), "i").test(name);
}
