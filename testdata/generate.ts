// Seeded files, as people write them for one reader or another.

import type { Random } from "./random.ts";

const KEYS = ["HOST", "PORT", "URL", "DIR", "NAME"];

const WORDS = String
  .raw`db 5432 é /srv/app x=y a#b #fff 50% 5$ a\nb a\tb a\\b C:\dir C:\new {k:1} $HOST @{PORT} @{NAME:-d} @{UNSET-d} @{DIR:+y} \$URL pa$sword $DIR:-d a,b * !`
  .replaceAll("@{", "${").split(" ");
const PHRASES = [
  ...WORDS,
  "a b",
  "a #b",
  "it's",
  'say "hi"',
  '\\"',
  "\\'",
  "one\ntwo",
  " ",
  '{"k":1}',
];

/** For dotenv or std: every kind of quote, some of them left open. */
export function looseFile(random: Random): string {
  const line = (): string => {
    if (random.below(8) === 0) {
      return random.pick(["", "# note", "# it's", "junk", "a.b=1"]);
    }
    const quote = random.pick(["", "", '"', '"', "'", "`"]);
    return random.pick(["", "", "export ", "  "]) + random.pick(KEYS) +
      random.pick(["=", "=", "=", " = ", ": "]) + quote +
      random.text(3, [...PHRASES, "`id`"]) + (random.below(20) ? quote : "") +
      random.pick([
        "",
        "",
        "",
        "",
        " ",
        " # note",
        "#c",
        random.below(4) ? "" : " b",
      ]);
  };
  return Array.from({ length: 1 + random.below(4) }, line).join(
    random.pick(["\n", "\n", "\r\n"]),
  );
}

/** For bash: joined words, with no command in them. */
export function shellFile(random: Random): string {
  const without = (characters: RegExp) =>
    PHRASES.filter((each) => !characters.test(each));
  const pieces = [
    () => random.pick(WORDS.filter((each) => each !== "5$")),
    () => `'${random.text(2, without(/'/))}'`,
    () => `"${random.text(2, [...without(/(?<!\\)"|5\$/), "\\`", "\\\n"])}"`,
    () =>
      `$'${
        random.text(
          3,
          String.raw`a \n \t \' \\ \x41 \101 \xc3\xa9 \e \q " $A`.split(" "),
        )
      }'`,
    () => random.pick(["\\ ", "\\'", '\\"', "\\\n-", "\\;", "~", "~/x", ":~"]),
    () =>
      random.pick([
        "${NEW:=n}",
        '"${UNSET:-"a b"}"',
        "${UNSET:-'}'}",
        "${UNSET:-$HOST}",
      ]),
  ];
  const value = () =>
    Array.from({ length: random.below(4) }, () => random.pick(pieces)()).join(
      "",
    );
  const line = (): string => {
    if (random.below(8) === 0) {
      return random.pick(["", "# it's", "export HOST", "PORT=1 DIR=2"]);
    }
    return random.pick(["", "", "export ", "  ", "declare -x "]) +
      random.pick(KEYS) +
      random.pick(["=", "=", "=", "=", "+="]) + value() +
      random.pick(["", "", " ", " # note"]);
  };
  return Array.from({ length: 1 + random.below(4) }, line).join("\n") + "\n";
}
