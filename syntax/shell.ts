// A line as bash reads it: commands, between operators such as `;` and `&&`.

import { matchAt } from "./characters.ts";
import { type Dialect, NAME } from "./dialect.ts";
import { DOUBTS } from "./doubts.ts";
import { escaped, readWord, type Word } from "./shell_word.ts";

export interface ShellAssignment extends Word {
  key: string;
}

export interface ShellLine {
  end: number;
  /** The assignments that would last if the line were sourced. */
  assignments: ShellAssignment[];
  /** A key that stands alone, perhaps after `export`. */
  name: Word | undefined;
  /** Whether the line holds one assignment or one name, and no more. */
  simple: boolean;
}

/** Blanks, or a backslash that continues the line. */
const GAP = /[ \t]+|\\\r?\n/y;
const COMMENT = /#[^\r\n]*/y;
const OPERATOR = /&&|\|\||[;&|()]|[<>]+&?/y;
/** Matches the start of a declaration: `export`, `readonly`, `declare -x` and the like. */
const DECLARATION =
  /(?:export|(?:declare|typeset)(?:[ \t]+-[gxr]+){1,99}|readonly)[ \t]+/y;
/** Matches the start of an assignment: `KEY=` or `KEY+=`. */
const HEAD = /[A-Za-z_]\w*\+?=/y;

/**
 * Matches an operator, or the lack of one, that lets the assignments before it
 * last. Before `&`, `|` or a bracket, an assignment is made in a subshell, and is
 * lost.
 */
const KEEPS_ASSIGNMENTS = /^(?:|;|&&|\|\||[<>].*)$/;

/**
 * Reads the line at `start` as bash would, and returns its end and what it
 * assigns. A quote that is never closed takes the rest of the text, as in bash.
 */
export function readShellLine(
  text: string,
  start: number,
  dialect: Dialect,
): ShellLine {
  const assignments: ShellAssignment[] = [];
  let isSureToRun = true;
  for (let at = start;;) {
    const command = readCommand(text, at, dialect);
    if (!command) {
      return {
        end: text.length,
        assignments: [],
        name: undefined,
        simple: false,
      };
    }
    const { end, name, wordCount, startsProgram } = command;
    const operator = matchAt(OPERATOR, text, end);
    // In `A=1 program`, only the program gets A.
    isSureToRun &&= !startsProgram;
    if (isSureToRun && KEEPS_ASSIGNMENTS.test(operator)) {
      for (const each of command.assignments) assignments.push(each);
    }
    if (operator === "") {
      return {
        end,
        assignments,
        name,
        simple: at === start && wordCount === 1,
      };
    }
    isSureToRun = operator === ";" || (isSureToRun && operator === "&&");
    at = end + operator.length;
  }
}

/** The words up to an operator or the line end. */
interface Command extends Omit<ShellLine, "simple"> {
  wordCount: number;
  startsProgram: boolean;
}

function readCommand(
  text: string,
  at: number,
  dialect: Dialect,
): Command | undefined {
  const assignments: ShellAssignment[] = [];
  let name: Word | undefined;
  let declares = false;
  let startsProgram = false;
  for (let wordCount = 0;; wordCount++) {
    for (let gap; (gap = matchAt(GAP, text, at));) at += gap.length;
    at += matchAt(COMMENT, text, at).length;
    const isLineEnd = at === text.length || "\r\n".includes(text[at]!);
    if (isLineEnd || matchAt(OPERATOR, text, at)) {
      return { end: at, assignments, name, wordCount, startsProgram };
    }
    if (wordCount === 0) {
      const declaration = matchAt(DECLARATION, text, at);
      declares = declaration !== "";
      at += declaration.length;
    }
    const head = matchAt(HEAD, text, at);
    const word = readWord(text, at + head.length, dialect);
    if (!word) return;
    at = word.valueEnd;
    if (head) assignments.push(assignmentOf(head, word, dialect));
    else {
      name = NAME.test(text.slice(word.valueStart, at)) ? word : undefined;
      startsProgram ||= !declares;
    }
  }
}

function assignmentOf(
  head: string,
  word: Word,
  { expand }: Dialect,
): ShellAssignment {
  const key = head.replace(/\+?=/, "");
  const alsoSets = word.alsoSets.filter((other) => other.key !== key);
  const assignment = { ...word, key, alsoSets };
  if (!head.endsWith("+=")) return assignment;
  if (!expand) return { ...assignment, doubt: DOUBTS.shellQuoting };
  // `A+=x` is `A="${A-}x"`.
  const raw = word.quote === "'" ? escaped(word.raw) : word.raw;
  return { ...assignment, quote: '"', raw: `\${${key}-}${raw}` };
}
