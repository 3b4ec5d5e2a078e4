// What follows `@type=`, to the settings of a field.

import { didYouMean } from "../../syntax/spelling.ts";
import type { Field, FieldType } from "../types.ts";

/** Why a type cannot be used. It may name a type or a setting, but no value. */
export class TypeFlaw extends Error {}

type Item = { text: string; quoted: boolean };
type Argument = { name: string | undefined; value: Item | Item[] };

/** Each type, with the settings that it takes. */
const TYPES: Record<string, { type: FieldType; settings?: string[] }> = {
  string: {
    type: String,
    settings: ["minLength", "maxLength", "startsWith", "endsWith", "matches"],
  },
  number: { type: Number, settings: ["min", "max", "isInt"] },
  boolean: { type: Boolean },
  port: { type: "port" },
  url: { type: "url", settings: ["allowedProtocols"] },
  enum: { type: [] },
  email: { type: "email" },
  uuid: { type: "uuid" },
};

export function fieldOfType(typed: string): Field {
  const [, name, inside = ""] = /^=([\w-]+)(?:\((.*)\))?$/s.exec(typed) ?? [];
  if (!name) {
    throw new TypeFlaw("@type needs the name of a type, as in @type=port");
  }
  if (!Object.hasOwn(TYPES, name)) {
    const known = Object.keys(TYPES);
    const guess = didYouMean(name.slice(0, 40), known) ||
      `; use one of ${known.join(", ")}`;
    throw new TypeFlaw(`the type "${name}" is not supported${guess}`);
  }
  const given = argumentsIn(inside);
  if (name === "enum") return { type: choicesOf(given) };
  const { type, settings = [] } = TYPES[name]!;
  const field: Field = { type };
  for (const { name: setting, value } of given) {
    if (setting && settings.includes(setting)) {
      Object.assign(field, settingOf(setting, value));
    } else {
      const what = setting
        ? `the setting "${setting}"`
        : "an argument without a name";
      throw new TypeFlaw(
        `${what} is not supported for the type "${name}"; it takes ${
          settings.join(", ") || "none"
        }`,
      );
    }
  }
  return field;
}

function choicesOf(given: Argument[]): (string | number)[] {
  const choices = given.map(({ name, value }) => {
    if (name || Array.isArray(value)) return;
    const { text, quoted } = value;
    if (!quoted && /^(?:true|false|undefined)$/.test(text)) {
      throw new TypeFlaw(
        "true, false and undefined are not supported in an enum; use quotes, or @type=boolean",
      );
    }
    return !quoted && /\d/.test(text) && String(Number(text)) === text
      ? Number(text)
      : text;
  });
  if (choices.length > 0 && !choices.includes(undefined)) {
    return choices as (string | number)[];
  }
  throw new TypeFlaw("an enum needs its choices, as in enum(dev, prod)");
}

function settingOf(name: string, value: Item | Item[]): Partial<Field> {
  const must = (what: string) =>
    new TypeFlaw(`the setting "${name}" must be ${what}`);
  if (name === "allowedProtocols") {
    if (!Array.isArray(value) || value.length === 0) {
      throw must("a list, as in [http, https]");
    }
    return { protocols: value.map(({ text }) => text) };
  }
  if (Array.isArray(value)) throw must("one value; put it in quotes");
  const { text } = value;
  if (name.endsWith("With")) return { [name]: text };
  if (name === "isInt") {
    if (text !== "true" && text !== "false") throw must("true or false");
    return { type: text === "true" ? "integer" : Number };
  }
  if (name === "matches") {
    const [, source = text, flags] = /^\/(.+)\/([dgimsuvy]*)$/s.exec(text) ??
      [];
    try {
      return { matches: new RegExp(source, flags) };
    } catch {
      throw must("a valid regular expression");
    }
  }
  const isLength = name.endsWith("Length");
  if ((isLength ? /^\d{1,15}$/ : /^-?\d{1,300}(?:\.\d+)?$/).test(text)) {
    return { [name]: Number(text) };
  }
  throw must(isLength ? "a whole number" : "a number");
}

const QUOTED = /"(.*?(?<!\\)(?:\\\\)*)"|'([^']*)'|`([^`]*)`/sy;
const PATTERN = /\/(?:[^/\\]|\\.){1,99999}\/[a-z]*(?=\s*(?:,|$))/sy;

function argumentsIn(text: string): Argument[] {
  let at = 0;
  const take = (pattern: RegExp): string[] | undefined => {
    while (/\s/.test(text.charAt(at))) at++;
    pattern.lastIndex = at;
    const found = pattern.exec(text);
    if (found) at = pattern.lastIndex;
    return found ?? undefined;
  };
  const malformed = () =>
    new TypeFlaw(
      "the type's arguments cannot be read; put commas between them, and quotes around text",
    );
  const item = (): Item => {
    const [, double, single, backtick] = take(QUOTED) ?? [];
    const quoted = double?.replaceAll('\\"', '"') ?? single ?? backtick;
    const word = quoted ?? take(/[^\s,()[\]"'`][^\s,()[\]]*/y)?.[0];
    if (word === undefined) throw malformed();
    const refers = single === undefined && /(?<!\\)\$[({A-Za-z_]/.test(word);
    if (text[at] === "(" || refers) {
      throw new TypeFlaw(
        "a function call or a reference is not supported in a type; write its result",
      );
    }
    return { text: word, quoted: quoted !== undefined };
  };
  const listOf = <T>(read: () => T, end: RegExp): T[] => {
    const items: T[] = [];
    while (!take(end)) {
      items.push(read());
      if (take(end)) break;
      if (!take(/,/y)) throw malformed();
    }
    return items;
  };
  return listOf(() => {
    const name = take(/(\w+)\s*=/y)?.[1];
    const pattern = name === "matches" && take(PATTERN)?.[0];
    if (pattern) return { name, value: { text: pattern, quoted: true } };
    return { name, value: take(/\[/y) ? listOf(item, /\]/y) : item() };
  }, /$/y);
}
