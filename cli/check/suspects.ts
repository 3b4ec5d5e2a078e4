// Values that load as they are typed, and are hardly ever meant.

import type { Configuration } from "../../loader/stages.ts";
import { type Assignment, historyOf } from "../../syntax/assignments.ts";
import { isEncrypted, type Quote } from "../../syntax/dialect.ts";
import type { DialectName } from "../../syntax/options.ts";
import type { Finding } from "./finding.ts";

interface Suspicion {
  /**
   * The quotes in which the rule applies. If it is unset, the rule applies in
   * any quotes, or none.
   */
  quotes?: Quote[];
  /**
   * The one dialect in which the rule applies, and then only while references
   * are expanded. If it is unset, the rule applies in all.
   */
  dialect?: DialectName;
  /** Matches a suspect value. It is tried on the text between the quotes, as that is typed. */
  pattern: RegExp;
  except?: RegExp;
  /** Whether a match is in order if a higher file, or the environment, has another value. */
  mayBeOverruled?: boolean;
  /**
   * Gives the part of the note that follows the key's name. `found` is what the
   * pattern matched.
   */
  what(found: string): string;
  matches: string[];
  spares: string[];
}

/** Characters that show as nothing, between ASCII ones. In emoji and in many scripts, they have work to do. */
const AMID_ASCII =
  /(?<!\P{ASCII})\p{Default_Ignorable_Code_Point}{1,99}(?!\P{ASCII})/u;
/** Spaces of no width, which join no emoji. */
const NO_WIDTH = "[\\u200b\\u2060\\ufeff]";

/** The source of a pattern for the invisible characters that `explain --reveal` escapes. */
export const INVISIBLE = `${AMID_ASCII.source}|${NO_WIDTH}`;

export const SUSPICIONS: Suspicion[] = [
  {
    pattern: new RegExp(
      `${AMID_ASCII.source}|(?<=\\w)${NO_WIDTH}|${NO_WIDTH}(?=\\w)`,
      "u",
    ),
    // Text from right to left has marks of direction around its Latin words.
    except: /[\p{Script=Arabic}\p{Script=Hebrew}]/u,
    what: (found) =>
      `holds the invisible character ${codePointOf(found)}, ` +
      "as a pasted key may; type the value again",
    matches: [
      "abc\u200b",
      "\u200babc",
      "a\u2060\ufeffb",
      "a\u00adb",
      "a\u200e",
      "é\u200babc",
    ],
    spares: [
      "👩\u200d💻 at work",
      "1\ufe0f\u20e3",
      "I ❤\ufe0f it",
      "می\u200cخواهم",
      "API\u200cها",
      "سلام \u200eAPI",
    ],
  },
  {
    pattern: /^(?:op|bw):\/\/\S/,
    mayBeOverruled: true,
    what: () =>
      "is a vault's reference, which nothing has resolved; " +
      "start the program through the vault's own command, or put the value here",
    matches: ["op://dev/db/password", "bw://item/field"],
    spares: ["https://op.example/x", "pop://mail", "see op://a/b"],
  },
  {
    quotes: [""],
    pattern: /^[^;]+;$/,
    // A connection string, a character's name in HTML, and a stray quote, which has its warning.
    except: /^[\w ]+=[^=;]|^(?:jdbc|sqlserver):|&#?\w+;$|^["'`]/,
    what: () =>
      'ends in a ";", which is part of the value; remove it, or put the value in quotes',
    matches: ["abc;", "3000;", "YWJjZA==;", "https://example.com/?a=1;"],
    spares: [
      "a;b;",
      ";",
      "Server=db;Database=app;",
      "Data Source=app.db;",
      "jdbc:sqlserver://db:1433;",
      "sqlserver://db:1433;",
      "&nbsp;",
    ],
  },
  {
    quotes: ['"'],
    pattern: /(?<!\\)(?:\\\\)*\\!/,
    what: () =>
      'has a backslash before "!", which azd and godotenv write, and which stays in the value; ' +
      "remove it, or use single quotes",
    matches: ["pw\\!x", "\\\\\\!"],
    spares: ["pw!x", "pw\\\\!x"],
  },
  {
    quotes: ['"'],
    pattern: /(?<!\\)(?:\\\\)*\\\n/,
    what: () =>
      "has a backslash at the end of a line. A shell and systemd join the lines, but here both stay; " +
      "join them yourself, or use single quotes",
    matches: ["one \\\ntwo"],
    spares: ["one\ntwo", "one\\ntwo", "C:\\\\\nD:\\\\"],
  },
  {
    quotes: ["'", "", "`"],
    pattern: /^-----BEGIN [A-Z\d ]+-----(?:\\r)?\\n/,
    what: () =>
      'is a PEM block whose "\\n" stays as typed, and is no line break; ' +
      "put it in double quotes, unless your program replaces those itself",
    matches: [
      "-----BEGIN PRIVATE THING-----\\nQUJD\\n-----END PRIVATE THING-----",
      "-----BEGIN X509 CRL-----\\r\\nQUJD",
    ],
    spares: [
      '{"key":"-----BEGIN THING-----\\nQUJD"}',
      "-----BEGIN THING-----QUJD",
    ],
  },
  {
    quotes: [""],
    dialect: "std",
    pattern: /\\\$\{/,
    // Only a text with an apostrophe was ever written without quotes.
    except: /^[^']*$/,
    what: () =>
      'has a backslash before "${", which does not stop a reference in this dialect, ' +
      'though an earlier stringify or edit wrote plain text so; to get that text back, see "Upgrading" in docs/migrating.md',
    matches: ["a\\${HOST}\\'", "a'b'\\${HOST:-x}"],
    spares: ["C:\\${HOST}", "it\\'s-${HOST}", "a\\$HOST\\'"],
  },
];

function codePointOf(text: string): string {
  const hex = text.codePointAt(0)!.toString(16).toUpperCase();
  return `U+${hex.padStart(4, "0")}`;
}

export function* suspectValues(
  { values, options, dialect }: Configuration,
): Generator<Finding> {
  const rules = SUSPICIONS.filter((rule) =>
    !rule.dialect || (rule.dialect === options.dialect && dialect.expand)
  );
  for (const last of values.assignments.winners()) {
    const outside = values.overruled.get(last);
    for (const line of historyOf(last)) {
      const { key, source, offset } = line;
      const { raw, quote } = asTyped(line);
      const isOverruled = line !== last || (outside ?? raw) !== raw;
      for (const rule of rules) {
        if (rule.mayBeOverruled && isOverruled) continue;
        if (rule.quotes && !rule.quotes.includes(quote)) continue;
        const [found] = rule.pattern.exec(raw) ?? [];
        if (found === undefined || rule.except?.test(raw)) continue;
        const message = `${key} ${rule.what(found)}`;
        yield {
          code: "suspect-value",
          message,
          ...source.placeAt(offset, key),
        };
      }
    }
  }
}

/**
 * Gives the text and the quote to try the rules on. A decrypted value has lost
 * the quotes that it was typed in, and counts as single-quoted.
 */
function asTyped(line: Assignment): { raw: string; quote: Quote } {
  return isEncrypted(line) ? { raw: line.value ?? "", quote: "'" } : line;
}
