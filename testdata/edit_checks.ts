// What `dotenv edit` promises, for whichever runtime `cli` starts it on.

import assert from "node:assert/strict";
import { loadSync } from "../mod.ts";
import { CLI, dotenv, Folder, type Outcome, until } from "./helpers.ts";
import { inTerminal } from "./run_checks.ts";

/** A project with an encrypted `.env`, and a temporary folder of its own. */
export class Sealed extends Folder {
  readonly temporary = new Folder();

  static async of(text: string | Uint8Array, flags = ""): Promise<Sealed> {
    const dir = new Sealed({ ".env": text });
    await dotenv(dir, `encrypt ${flags}`);
    return dir;
  }

  /** The editor is a script, which gets the copy as $1. */
  env(script: string): Record<string, string> {
    this.write("my editor.sh", script);
    return { EDITOR: "sh 'my editor.sh'", TMPDIR: this.temporary.root };
  }

  edit(script: string, flags = "", cli = CLI): Promise<Outcome> {
    return dotenv(this, `edit ${flags}`, { env: this.env(script), cli });
  }

  values(): Record<string, string> {
    const { DOTENV_PUBLIC_KEY: _, ...values } = loadSync({
      dir: this.root,
      env: {},
      onWarning() {},
    });
    return values;
  }

  copies(): number {
    return [...Deno.readDirSync(this.temporary.root)]
      .filter(({ name }) => name.startsWith("dotenv-")).length;
  }

  override [Symbol.dispose](): void {
    this.temporary[Symbol.dispose]();
    super[Symbol.dispose]();
  }
}

export async function checkEdit(cli: string[]): Promise<void> {
  using dir = await Sealed.of("A=1\nB=2\n");
  const before = dir.read(".env");
  for (const signal of ["SIGTERM", "SIGHUP", "SIGINT"] as const) {
    const env = dir.env(`echo C=3 >>"$1"; touch ${signal}; sleep 30`);
    const child = dir.spawn([...cli, "edit"], { env });
    await until(() =>
      [...Deno.readDirSync(dir.root)].some(({ name }) => name === signal)
    );
    child.kill(signal);
    assert.ok((await child.output()).code > 128);
    assert.deepEqual([dir.copies(), dir.read(".env")], [0, before]);
  }

  // The first round meets a change to the file, and the second takes it in.
  const command = cli.map((word) => `'${word}'`).join(" ");
  const { EDITOR, TMPDIR } = dir.env(`if [ -e again ]; then
      sed -i -e '/^B=2/d' -e '/^[<=>]/d' "$1"; echo typing; read line; echo "$line" >>"$1"
    else touch again; sed -i s/A=1/A=mine/ "$1"; ${command} set B theirs --encrypt; fi`);
  const screen = await inTerminal(
    dir,
    `EDITOR="${EDITOR}" TMPDIR='${TMPDIR}' ${command} edit`,
    ["again?", "\r"],
    ["typing", "C=typed\r"],
  );
  assert.match(screen, /has changed since.*\[0\]$/s);
  assert.deepEqual([dir.values(), dir.copies()], [{
    A: "mine",
    B: "theirs",
    C: "typed",
  }, 0]);
}
