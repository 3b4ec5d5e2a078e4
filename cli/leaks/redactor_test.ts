import assert from "node:assert/strict";
import { CLI, dotenv, Folder, utf8, WINDOWS } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";
import { checkRedact } from "../../testdata/run_checks.ts";
import { Redactor } from "./redactor.ts";

const text = (bytes: Uint8Array) => new TextDecoder().decode(bytes);

Deno.test("a secret is replaced in each of its spellings", () => {
  const secret = 'é "a/b"\nsecond line\nend';
  const forms = [
    secret,
    JSON.stringify(secret).slice(1, -1),
    encodeURIComponent(secret),
    "second line",
  ];
  const redactor = new Redactor([["K", secret], ["SHORT", "12345"]]);
  const shown = text(redactor.push(utf8(`${forms.join("|")}|12345|end|sec`)));
  assert.equal(shown, "[K]|[K]|[K]|[K]|12345|end|");
  assert.equal(text(redactor.push(utf8("ret? "))), "secret? ");
  assert.equal(
    text(redactor.push(utf8("seco"))) + text(redactor.push()),
    "seco",
  );
});

Deno.test("the output is that of a plain search, wherever the chunks end", () => {
  const random = new Random(13);
  const word = (length: number) =>
    Array.from({ length }, () => random.pick([..."abc"])).join("");
  for (let i = 0; i < 2000; i++) {
    const secrets = [
      ...new Set([1, 2, 3].map(() => word(6 + random.below(12)))),
    ]
      .sort((a, b) => b.length - a.length);
    const input = random.text(12, [
      ...secrets,
      ...secrets.map((each) => each.slice(0, 5)),
      "a",
      "b",
      "-".repeat(23),
    ]);
    let expected = "";
    for (let at = 0, done = 0; at < input.length; at++) {
      const key = secrets.findIndex((each) => input.startsWith(each, at));
      if (key >= 0 && at + secrets[key]!.length > done) {
        expected += `[${key}]`;
        done = at + secrets[key]!.length;
      } else if (at >= done) expected += input[at];
    }
    const redactor = new Redactor(secrets.map((each, key) => [`${key}`, each]));
    let shown = "";
    for (let at = 0; at < input.length;) {
      shown += text(
        redactor.push(utf8(input.slice(at, at += 1 + random.below(40)))),
      );
    }
    assert.equal(shown + text(redactor.push()), expected);
  }
});

Deno.test("dotenv run --redact stands between a program and its output", {
  ignore: WINDOWS,
}, () => checkRedact(CLI));

Deno.test("dotenv run names the flag that a private key suggests", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder({ ".env.production": "A=1" });
  const env = { DOTENV_PRIVATE_KEY_PRODUCTION: "k" };
  const { code, stderr } = await dotenv(dir, "run true", { env });
  assert.deepEqual([code, /add -f \.env\.production/.test(stderr)], [0, true]);
  assert.equal(
    (await dotenv(dir, "run --mode production true", { env })).stderr,
    "",
  );
});

Deno.test(
  "dotenv run --redact heeds .env.schema, and says what it cannot hide",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder({
      ".env": `A=hunter2\nPIN=1234\nJSON='{"a":{"secret":"hunter3"}}'`,
      ".env.schema": "A= # @sensitive\nPIN= # @sensitive",
    });
    const { stdout, stderr } = await dotenv(
      dir,
      "run --redact echo hunter2 hunter3",
    );
    assert.equal(stdout, "[A] [JSON]\n");
    assert.match(stderr, /^dotenv: PIN: .*too short to hide/);
  },
);

Deno.test(
  "a value that is secret by its name, but too short to hide, gets a warning",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder({
      ".env": "API_TOKEN=first\nPORT=80\nUSE_KEY=1\nMAP_KEY=abc # @public",
    });
    await dotenv(dir, "encrypt");
    // With a variable, --redact makes two loads.
    const env = { GITHUB_ACTIONS: "true", DOTENV_CONFIG_OVERRIDE: "true" };
    for (const args of ["print --format github", "run --redact true"]) {
      const { code, stderr } = await dotenv(dir, args, { env });
      const messages = stderr.match(/^dotenv: .*/gm) ?? [];
      assert.deepEqual([code, messages.length], [0, 1]);
      assert.match(messages[0]!, /^dotenv: API_TOKEN: .*too short to hide/);
    }
  },
);
