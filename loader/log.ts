// What a load says on stderr. Nothing is ever printed on stdout.

import type { Diagnostic } from "../syntax/diagnostics.ts";

const MAX_PRINTED = 10;

/** The default `onWarning`: the first few in full, and then a count. */
export class WarningPrinter {
  #count = 0;

  onWarning = ({ message }: Diagnostic): void => {
    if (++this.#count <= MAX_PRINTED) console.warn(message);
  };

  finish(): void {
    const more = this.#count - MAX_PRINTED;
    if (more <= 0) return;
    console.warn(`dotenv: and ${more} more; "onWarning" gets every warning`);
  }
}

export function debug(message: string): void {
  console.error(`dotenv: ${message}`);
}
