// The variables that a value may read, whatever is set.

import { SourceText } from "../../syntax/diagnostics.ts";
import { allowsReferences, type Dialect } from "../../syntax/dialect.ts";
import {
  type CommandSyntax,
  expansion,
  type Reference,
  type Template,
} from "../../syntax/references.ts";

/** Matches the start of a reference that has an operator, such as `${NAME:+` or `${NAME?`. */
const WITH_OPERATOR = /(\$\{[\w.]+)(?:\||:?[-+?=])/g;

/** Lists every reference in a value, including those in a word that is not used now. */
export function referencesIn(
  template: Template,
  dialect: Dialect,
  commands: CommandSyntax | undefined,
): Reference[] {
  if (!allowsReferences(template.quote, dialect)) return [];
  // With "-" for each operator and nothing set, every word is used.
  const raw = template.raw.replace(WITH_OPERATOR, "$1-");
  const silent = { ...template, raw, source: new SourceText("") };
  const references: Reference[] = [];
  const steps = expansion(silent, dialect, commands);
  for (let step = steps.next(); !step.done;) {
    if ("name" in step.value) references.push(step.value);
    step = steps.next("name" in step.value ? undefined : "");
  }
  if (!commands) return references;
  // A command asks for each of its names as if it had no braces.
  const inBraces = new Set(raw.match(/(?<=\$\{)\w+/g));
  return references.map(({ name, braced }) => (
    { name, braced: braced || inBraces.has(name) }
  ));
}
