import { DotenvError, prefix } from "../syntax/diagnostics.ts";

/**
 * One variable that does not meet its schema.
 *
 * @example
 * ```ts
 * import { InvalidEnvError, type Issue } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * const issue: Issue = { key: "A", message: "A is odd", path: ".env", line: 2 };
 * assert.match(new InvalidEnvError([issue]).message, /\.env:2: A is odd/);
 * ```
 */
export interface Issue {
  /** The variable's name. */
  key: string;
  /** What was expected of it. Never its value. */
  message: string;
  /** The file that set it, if one did. */
  path?: string;
  /** The line in that file. */
  line?: number;
}

/**
 * Every variable that does not meet its schema.
 *
 * @example
 * ```ts
 * import { InvalidEnvError, validate } from "@x/dotenv/schema";
 * import assert from "node:assert/strict";
 *
 * assert.throws(
 *   () => validate({ PORT: "port", HOST: String }, { PORT: "70000" }),
 *   (error) => error instanceof InvalidEnvError && error.issues.length === 2,
 * );
 * ```
 */
export class InvalidEnvError extends DotenvError {
  /** The faults, in the schema's order. */
  declare issues: Issue[];

  /** Makes an error that lists the issues, and then the `hint`. */
  constructor(issues: Issue[], hint?: string) {
    const lines = issues.map((issue) => `  ${prefix(issue)}${issue.message}`);
    const title = "The configuration is not valid; set or correct these:";
    super("invalid-env", [title, ...lines, ...hint ? [hint] : []].join("\n"));
    this.name = "InvalidEnvError";
    // Node and Deno print an uncaught error's properties, but call no getter.
    Object.defineProperty(this, "issues", {
      enumerable: true,
      configurable: true,
      get: () => issues,
      set: (others: Issue[]) => void (issues = others),
    });
  }
}
