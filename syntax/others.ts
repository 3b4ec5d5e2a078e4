// What programs that have no dialect here make of a value as it is typed.

/**
 * Matches what may make a shell run something after a `$`: `$(…)`, `$[…]`, a
 * `${…}` that is more than a name, or a line that goes on.
 */
const MAY_EVALUATE = /^(?:[([]|\{(?!\w+\})|\\\r?\n)/;
const ENDS_WORD = /[\s;&|<>()]/;

/** Whether a shell that sources `KEY=` and this form runs nothing, and leaves no quote open. */
export function isInert(form: string): boolean {
  /** The quote that the cursor is in, if any. */
  let inside = "";
  for (let at = 0; at < form.length; at++) {
    const character = form[at]!;
    if (character === inside) inside = "";
    else if (inside === "'") continue;
    else if (character === "`") return false;
    else if (character === "\\") {
      at++;
      // At the very end, it would join the next line to this one.
      if (at === form.length) return false;
    } else if (character === "$") {
      const rest = form.slice(at + 1, at + 99);
      if (MAY_EVALUATE.test(rest) || (!inside && rest[0] === "'")) return false;
    } else if (inside) continue;
    else if (character === "'" || character === '"') inside = character;
    else if (ENDS_WORD.test(character)) return false;
  }
  return inside === "";
}

/**
 * Whether Docker Compose would misread a form. It takes `\'` for an escape, and
 * `$$` outside single quotes for `$`.
 */
export function misleadsCompose(form: string): boolean {
  return form[0] === "'" ? form.endsWith("\\'") : form.includes("$$");
}

/** Returns what `node --env-file` reads, given the text from a value's start to its line's end. */
export function readByNode(typed: string): string {
  const rest = typed.replaceAll("\r", "");
  return envFileValue(rest, nextQuote(rest));
}

/** Returns where the quote that opens `rest` next comes, escaped or not, or -1. */
export function nextQuote(rest: string): number {
  return /^['"`]/.test(rest) ? rest.indexOf(rest[0]!, 1) : -1;
}

/** Returns the value that `--env-file` takes, if its quote closes at `close`. */
export function envFileValue(rest: string, close: number): string {
  if (close > 0) {
    const text = rest.slice(1, close);
    return rest[0] === '"' ? text.replaceAll("\\n", "\n") : text;
  }
  const cut = rest.split("#", 1)[0]!;
  // Unlike us, they keep a no-break space.
  return /[\xa0\ufeff]/.test(cut.slice(cut.trimEnd().length))
    ? cut
    : cut.trimEnd();
}
