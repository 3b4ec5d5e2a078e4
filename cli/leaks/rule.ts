// The one rule for what is secret, and for which secrets are worth searching for.

import { SOPS } from "../../syntax/dialect.ts";
import { isPrivateKey } from "../../syntax/names.ts";

/**
 * A secret text, with its key. `path` is that of the env file which holds it, if a
 * local one does.
 */
export type Secret = [key: string, text: string, path?: string | undefined];

const list = (words: string): string[] => words.split(/\s+/);

/** The words of a name that decide. */
const WORDS = {
  /** Words that make a name secret as its last letters, as in PGPASSWORD. */
  endings: list("SECRET TOKEN PASSWORD PASSWD PASSPHRASE"),
  /** Words that make a name secret as its last word. */
  last: list("PASS PWD KEY APIKEY"),
  /** Words that make a name secret anywhere in it, unless its last word is one of `settings`. */
  inner: list("SECRET PASSWORD PRIVATE"),
  settings: list(`LENGTH LEN SIZE MIN MAX LIMIT COUNT ATTEMPTS ROUNDS ENABLED
    DISABLED REQUIRED PATH FILE DIR NAME ARN TYPE FORMAT ALGORITHM POLICY REGEX
    PATTERN CHARACTERS TTL TIMEOUT EXPIRY EXPIRATION LIFETIME PROVIDER REGION
    HOST IP SUBJECT TEMPLATE MESSAGE LABEL TEXT ALGO METHOD MODE BACKEND AGE
    IN MS SECONDS MINUTES HOURS DAYS FROM SENDER`),
  /** Words that name a switch, whose 0 and 1 are off and on. */
  switches: list("ALLOW USE ENABLE DISABLE REQUIRE SHOW HIDE SKIP"),
  /** Words that, with PASSWORD, mean that a sentence is a text to show. */
  texts: list("SUBJECT SUBJECTS TEMPLATE TITLE"),
  open: list("PUBLIC PUBLISHABLE"),
};

/** Values that are settings under any name: a switch, and the path of a key. */
const SETTING =
  /^(?:true|false|yes|no|on|off|null|none|\S*[\\/][\w.-]+\.(?:pem|key|crt|p8|p12|pfx|json))$/i;

/** Tokens that are known by their form. */
const TOKENS = {
  GitHub: /gh[pousr]_[A-Za-z\d]{30,9999}|github_pat_\w{22,9999}/,
  GitLab: /glpat-[\w-]{20,9999}/,
  Stripe: /(?:[rs]k_(?:live|test)|whsec)_[A-Za-z\d]{16,9999}/,
  Slack: /(?:xox[abeprs]|xapp)-[A-Za-z\d-]{16,9999}/,
  "Slack webhook": /(?:https:\/\/)?hooks\.slack\.com\/\w+\/[\w/]{20,9999}/,
  "Discord webhook": /discord(?:app)?\.com\/api\/webhooks\/\d+\/[\w-]{20,9999}/,
  AWS: /(?:AKIA|ASIA)[A-Z\d]{16}\b/,
  npm: /npm_[A-Za-z\d]{30,9999}/,
  PyPI: /pypi-Ag[\w-]{40,9999}/,
  "OpenAI, Anthropic": /sk-(?:(?:proj|ant)-[\w-]{20,9999}|[A-Za-z\d]{32,9999})/,
  SendGrid: /SG\.[\w-]{20,9999}\.[\w-]{40,9999}/,
  "Hugging Face": /hf_[A-Za-z\d]{30,9999}/,
  "Google OAuth": /GOCSPX-[\w-]{20,9999}/,
};
const TOKEN = new RegExp(
  `(?<![A-Za-z\\d])(?:${
    Object.values(TOKENS).map((each) => each.source).join("|")
  })`,
  "g",
);

const PEM = /-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----/;
const URL_PASSWORD = /:\/\/[^\s:/?#]*:([^\s/]+)@/g;

/** A name and a value inside a value. */
const PARTS = [
  // ?token=x&sig=y
  /[?&]([\w.-]{1,99})=([^&#\s"']+)/g,
  // Server=db;Password={x}
  /(?:^|;) ?([\w.-]{1,99}) ?= ?(\{[^{}]*\}|"[^"]*"|'[^']*'|[^;]+)/g,
  // host=db password=x
  /[\s,]([\w.-]{1,99})=("[^"]*"|'[^']*'|[^\s,;]+)/g,
];
const PART_NAME = /^(?:pwd|sig|accountkey)$|signature$/i;

/** The name of a member of JSON, and the `[` if its value is a list. */
const MEMBER = /"([\w.-]{1,99})"\s*:\s*(\[?)/g;
/** A string or a number, and any comma after it. */
const ITEM = /\s*(".*?(?<!\\)(?:\\\\)*"|-?\d+)\s*(,?)/sy;

/** Lists the members of JSON, or of a piece of it. JSON.parse would fail where double quotes have made `\n` a line break. */
export function membersOf(text: string): [name: string, value: string][] {
  const members: [string, string][] = [];
  MEMBER.lastIndex = 0;
  for (let member; (member = MEMBER.exec(text));) {
    const [, name, isList] = member;
    ITEM.lastIndex = MEMBER.lastIndex;
    for (let item; (item = ITEM.exec(text));) {
      const [, typed, comma] = item;
      const json = typed!.replaceAll("\n", "\\n");
      members.push([name!, String(decoded(JSON.parse, json))]);
      MEMBER.lastIndex = ITEM.lastIndex;
      if (!isList || !comma) break;
    }
  }
  return members;
}

function isSecretName(name: string, value: string): boolean {
  const words = name.replace(/([a-z])([A-Z])/g, "$1_$2").toUpperCase()
    .split(/[_.-]/);
  const has = (some: string[]) => words.some((word) => some.includes(word));
  const last = words.at(-1)!;
  if (
    has(WORDS.open) || name === "PWD" || SETTING.test(value) ||
    (has(WORDS.switches) && /^[01]$/.test(value)) ||
    (has(WORDS.texts) && has(["PASSWORD"]) && value.includes(" "))
  ) return false;
  if (WORDS.endings.some((end) => last.endsWith(end))) return true;
  if (WORDS.last.includes(last)) return true;
  // A small number, or the page where a password is reset, is a setting too.
  const isAbout = /^\d{1,4}[a-z]?$/.test(value) ||
    /^(?:UR[LI]|LINK)$/.test(last);
  return has(WORDS.inner) && !WORDS.settings.includes(last) &&
    !(has(["PASSWORD"]) && isAbout);
}

/** Returns the parts of a value that are secret: all of it, some pieces, or none. */
export function secretsIn(
  key: string,
  value: string,
  mark: boolean | undefined,
): string[] {
  if (isPrivateKey(key)) return value.split(",").filter(Boolean);
  if (mark === false || value.startsWith(SOPS)) return [];
  const found = new Set(mark ? [value] : []);
  const add = (typed: string) =>
    found.add(typed).add(decoded(decodeURIComponent, typed));
  // Members of JSON join the list, and may hold JSON themselves.
  const pairs = [[key, value] as const];
  for (const [name, text] of pairs) {
    const isJson = /^\s*[[{]/.test(text);
    if (isSecretName(name, text) || PEM.test(text)) found.add(text);
    for (const [token] of text.matchAll(TOKEN)) found.add(token);
    for (const [, password] of text.matchAll(URL_PASSWORD)) add(password!);
    for (
      const [, part, typed] of PARTS.flatMap((each) => [...text.matchAll(each)])
    ) {
      const inner = typed!.trim().replace(/^[{"'](.*)[}"']$/s, "$1");
      if (PART_NAME.test(part!) || isSecretName(part!, inner)) add(inner);
    }
    for (const member of isJson ? membersOf(text) : []) pairs.push(member);
  }
  return [...found].filter(Boolean);
}

function decoded(decode: (text: string) => string, text: string): string {
  try {
    return decode(text);
  } catch {
    return text;
  }
}

const FILLER = `a an the my our some any not no is to for in of only very super
  top real long random secure insecure strong default local dev development
  prod production test testing admin root user db api app jwt auth access client
  secret key token pass word phrase string change me this it please`;

/** Evident placeholders, in lower case. */
const PLACEHOLDERS = [
  // <token>, [token], {{token}}, ${TOKEN}, aaaaaaaa, 12345678, sk-xxxxx, sk-...
  /^(?:<.*>|\[[\w -]*\]|\{\{.*\}\}|\$\{.*\}|(.)\1*|0?123456\d*|.*(?:x{5}|\*{4}|\.{3}))$/,
  // put-your-key, token_goes_here
  /^(?:[a-z]+[ _-]){0,2}your[a-z ._-]*$|^[a-z ._-]*[ _-]here$/,
  // change-me, example-secret-1
  /^[a-z ._-]*(?:(?:change|replace)[ _-]?(?:me|this)|placeholder|example|dummy|todo)[a-z ._!-]*\d{0,4}$/,
  // my-super-secret-key-123
  new RegExp(`^(?:(?:${list(FILLER).join("|")})[ ._!-]?){1,9}(?:1|1234?5?)?$`),
];

/** Whether a text that holds this can only have had it from the secret. */
export function isDistinctive(secret: string): boolean {
  const isWord = /^(?:\p{L}\p{Ll}{0,11}|\p{Lu}{1,12})$/u.test(secret);
  return secret.length >= 8 && !isWord && !isPlaceholder(secret);
}

export function isPlaceholder(text: string): boolean {
  const lower = text.toLowerCase();
  return text.length < 100 && PLACEHOLDERS.some((each) => each.test(lower));
}
