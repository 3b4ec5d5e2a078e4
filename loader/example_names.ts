// What an example file is called. A "*" in `path` skips such a file, the guard
// takes its values for placeholders, and its decorators count for the env files
// beside it.

import { paths } from "../host/paths.ts";

/** These make an example when they come after `env`. */
const WORDS = ["example", "sample", "template", "dist", "schema"];

/** These do so just before `.env` too. A `dist.env` or `schema.env` may well be real. */
const LEADING_WORDS = ["example", "sample", "template"];

/** The word must stand last or beside `env`, so `api.example.com.env` is no example. */
export function isExampleName(name: string): boolean {
  const word = `(?:${WORDS.join("|")})`;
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

/** Where the examples of a file may be: its own, and those of its whole folder. */
export function examplePathsOf(path: string): string[] {
  const [folder, name] = paths.split(path);
  const starts = [`${name}.`, ".env.", ".env-", ".env_", "env.", "env-"];
  const names = [
    ...starts.flatMap((start) => WORDS.map((word) => start + word)),
    ...LEADING_WORDS.map((word) => `${word}.env`),
  ];
  return [...new Set(names)].filter(isExampleName).map((each) => folder + each);
}
