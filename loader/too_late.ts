// Variables that only a file sets, though they are read before any file is.

import { isOn } from "../host/environment.ts";
import { onDeno } from "../host/runtime.ts";
import type { Place } from "../syntax/diagnostics.ts";
import type { Survey } from "./stages.ts";
import { VARIABLES } from "./variables.ts";

/**
 * How serious it is that a variable is set too late. To `check`, a warning is a fault,
 * and the other two are notes. A load prints no note.
 */
type Level = "warning" | "notice" | "note";

/** The variables that a file sets too late, besides our own, each with what reads it earlier. */
const RUNTIMES: Record<string, string> = {
  OTEL_DENO: "Deno",
  NODE_OPTIONS: "Node",
  NODE_EXTRA_CA_CERTS: "Node",
};

/**
 * The level of each variable that may be more than a note. The others are notes, since
 * a file may well set them for the program's children.
 */
const LEVELS: Record<string, Level> = {
  DOTENV_CONFIG_DIALECT: "warning",
  DOTENV_CONFIG_SAFE: "warning",
  DOTENV_CONFIG_MODE: "notice",
  OTEL_DENO: onDeno ? "notice" : "note",
};

interface TooLate {
  level: Level;
  place: Place;
  what: string;
}

/** Finds the variables that only a file sets. It warns of those at that level, and returns the rest. */
export function setTooLate({ assignments, environment }: Survey): TooLate[] {
  const rest: TooLate[] = [];
  for (const key of Object.keys({ ...VARIABLES, ...RUNTIMES })) {
    const last = assignments.find(key);
    if (!last || !isOn(last.raw)) continue;
    if (environment.get(key) !== undefined) continue;
    const { source, offset } = last;
    const reader = RUNTIMES[key];
    const level = LEVELS[key] ?? "note";
    const what = `${key} is set only in a file, which is too late ` +
      (!reader
        ? "to change how the files are loaded; set it in the environment"
        : `for a program that loads the file itself, since ${reader} reads it as it starts; ` +
          'set it in the environment, or start the program with "dotenv run"');
    if (level === "warning") source.warn("no-effect", what, offset, key);
    else rest.push({ level, place: source.placeAt(offset, key), what });
  }
  return rest;
}
