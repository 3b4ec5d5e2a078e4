import assert from "node:assert/strict";
import {
  collector,
  dotenv,
  everything,
  failure,
  Folder,
  success,
  testBoth,
  WINDOWS,
} from "../testdata/helpers.ts";

if (!WINDOWS) {
  testBoth("replaces a command with its output", async (load) => {
    using dir = new Folder({
      ".env": String.raw`ABOVE=a$X
NESTED=<$(echo $(echo ")") '(' \))>
QUOTED="$(printf '%s\n\n' \"a  \\\" b\")"
WORD=@{N:-$(echo '}')}@{X:-$(exit 1)}
VARIABLES=$(echo "$BELOW"; printenv ABOVE)
OUTPUT=$(echo '$(exit 1)')
TEXT='$(exit 1)'
ESCAPED=\$(exit 1)
BELOW="; exit 1; \$(exit 1) $X"
WON=$(exit 1)`.replaceAll("@{", "${"),
    });
    const env = { X: "x", WON: "e" };
    const BELOW = "; exit 1; $(exit 1) x";
    assert.deepEqual(await load({ dir: dir.root, env, commands: true }), {
      ABOVE: "ax",
      NESTED: "<) ( )>",
      QUOTED: 'a  " b',
      WORD: "}x",
      VARIABLES: `${BELOW}\nax`,
      OUTPUT: "$(exit 1)",
      TEXT: "$(exit 1)",
      ESCAPED: "$(exit 1)",
      BELOW,
      WON: "e",
    });
  });

  testBoth("keeps an unclosed command as typed", async (load) => {
    using dir = new Folder({ ".env": "A=${N:-x}$(echo $(exit 1)" });
    const { warnings, onWarning } = collector();
    const { A } = await load({ dir: dir.root, commands: true, onWarning });
    assert.deepEqual([A, warnings[0]!.code], [
      "x$(echo $(exit 1)",
      "bad-reference",
    ]);
  });

  testBoth("names the key of a command that fails", async (load) => {
    using dir = new Folder();
    const commands = {
      "echo hunter2; echo hunter2 >&2; exit 3": /status was 3/,
      "hunter2": /status was 127/,
      "printf 'hunter2\\377'": /not UTF-8/,
      "head -c 1 /dev/zero": /not UTF-8/,
      "yes hunter2; true": /over 16 MiB/,
      "kill -KILL $$": /status was 137/,
    };
    for (const [command, message] of Object.entries(commands)) {
      dir.write(".env", `A=1\nB=$(${command})`);
      const env = {};
      const error = await failure(() =>
        load({ dir: dir.root, env, export: true, commands: true })
      );
      assert.deepEqual([error.code, error.key, env], ["command", "B", {}]);
      assert.match(error.message, message);
      assert.doesNotMatch(everything(error), /hunter/);
    }
  });

  Deno.test("only code or a flag turns on commands", async () => {
    using dir = new Folder({
      ".env": "DOTENV_CONFIG_COMMANDS=true\ncommands=true\nA=$(echo ran)",
      "env.config.json":
        '{ "c": { "commands": true }, "r": { "remote": true } }',
    });
    const code = 'import "@x/dotenv/load"; console.log(Deno.env.get("A"));';
    const env = { DOTENV_CONFIG_COMMANDS: "true", DOTENV_COMMANDS: "true" };
    assert.deepEqual(
      await dir.deno(code, ["-A"], env),
      success("$(echo ran)\n"),
    );
    assert.deepEqual(
      await dotenv(dir, "get A", { env }),
      success("$(echo ran)\n"),
    );
    assert.deepEqual(await dotenv(dir, "get A --commands"), success("ran\n"));
    for (const name of ["c", "r"]) {
      assert.match(
        (await dotenv(dir, `get A --profile ${name}`)).stderr,
        /only in code/,
      );
      assert.match(
        (await dir.deno(code, ["-A"], { LOAD_CONFIG: name })).stderr,
        /only in code/,
      );
    }
  });
}
