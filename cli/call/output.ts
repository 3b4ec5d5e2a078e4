// What the command prints: tables, colours and complaints.

import { hasColour, write } from "../../host/terminal.ts";
import type { Call } from "./command.ts";

const COLOURS = { bold: 1, dim: 2, red: 31, green: 32 };

export function paint(
  colour: keyof typeof COLOURS,
  text: string,
  stream: "stdout" | "stderr" = "stdout",
): string {
  return hasColour(stream) ? `\x1b[${COLOURS[colour]}m${text}\x1b[0m` : text;
}

export async function printLines(lines: string[]): Promise<void> {
  await write("stdout", lines.map((line) => `${line}\n`).join(""));
}

function complaint(message: string): string {
  return `${paint("red", "dotenv:", "stderr")} ${message}`;
}

export async function complain(message: string): Promise<void> {
  await write("stderr", `${complaint(message)}\n`);
}

/**
 * Prints a complaint at once, for a callback that cannot wait. A write that nothing
 * awaits is lost if we exit first.
 */
export function complainNow(message: string): void {
  console.error(complaint(message));
}

/** Prints a notice of something that may well be as the user meant it, so `--quiet` drops it. */
export function notify({ flags }: Call, message: string): void {
  if (!flags.quiet) console.warn(`dotenv: ${message}`);
}

/** Returns a `notify` that gives each message once. */
export function notifierFor(call: Call): (message: string) => void {
  const given = new Set<string>();
  return (message) => {
    if (!given.has(message)) notify(call, message);
    given.add(message);
  };
}

/** Rows as lines, in columns. One long cell does not widen its whole column. */
export function table(rows: string[][]): string[] {
  const widths = rows[0]!.map((_, column) =>
    rows.reduce(
      (width, row) => Math.max(width, Math.min(row[column]!.length, 48)),
      0,
    )
  );
  return rows.map((row) =>
    row.map((cell, i) => cell.padEnd(widths[i]!)).join("  ").trimEnd()
  );
}

export function count(number: number, noun: string): string {
  return `${number} ${noun}${number === 1 ? "" : "s"}`;
}
