// These need Linux, and a mount namespace of their own.

import assert from "node:assert/strict";
import {
  CLI,
  dotenv,
  Folder,
  type Outcome,
  signalParent,
  success,
} from "../testdata/helpers.ts";

const UNSHARE = ["unshare", "-rm"];
const ignore = Deno.build.os !== "linux" ||
  !new Deno.Command("sh", {
    args: ["-c", `${UNSHARE.join(" ")} mount --bind /tmp /tmp`],
  })
    .outputSync().success;

/** Runs a script, in which "$@" is the command. */
function contained(
  dir: Folder,
  script: string,
  command = CLI,
): Promise<Outcome> {
  return dir.run([...UNSHARE, "sh", "-ec", script, "sh", ...command]);
}

Deno.test(
  "a mounted file is written in place, by writers in turn",
  { ignore },
  async () => {
    using dir = new Folder({
      real: "# mine\nLONG=a-long-value\n",
      "app/.env": "",
    });
    const script = `mount --bind real app/.env; cd app
    "$@" set A 1 & "$@" set B 2 & "$@" unset LONG; wait; ls -A`;
    assert.deepEqual(await contained(dir, script), success(".env\n"));
    assert.match(dir.read("real"), /^# mine\n(?:A=1\nB=2|B=2\nA=1)\n$/);
  },
);

Deno.test("so is one in a folder that is read-only", { ignore }, async () => {
  using dir = new Folder({ real: "A=1\n", "app/.env": "", "tmp/": "" });
  const script = `mount --bind -o ro app app; mount --bind real app/.env
    TMPDIR=$PWD/tmp "$@" set A 2 --dir app; ls -A tmp`;
  assert.deepEqual(await contained(dir, script), success());
  assert.equal(dir.read("real"), "A=2\n");
});

Deno.test(
  "a writer of such a file starts again if it was taken for dead",
  { ignore },
  async () => {
    using dir = new Folder({ real: "A=1\n", "app/.env": "", "tmp/": "" });
    const writer = dir.program(
      `import { updateSync } from "@x/dotenv/edit";
      import { replaceFile } from "${import.meta.resolve("./replace.ts")}";
      import { runSync } from "${import.meta.resolve("./task.ts")}";
      const AGE_CLAIMS = "tmp -name claim-* -exec touch -d @0 {} +".split(" ");
      let tries = 0;
      runSync(replaceFile("app/.env", function* (old) {
        if (tries++ === 0) {
          new Deno.Command("find", { args: AGE_CLAIMS }).outputSync();
          updateSync("app/.env", { NEXT: 1 });
        }
        return new Uint8Array([...old, ...new TextEncoder().encode("SLOW=1\\n")]);
      }));`,
      ["-A"],
    );
    const script = `mount --bind -o ro app app; mount --bind real app/.env
    TMPDIR=$PWD/tmp "$@"; ls -A tmp`;
    assert.deepEqual(await contained(dir, script, writer), success());
    assert.equal(dir.read("real"), "A=1\nNEXT=1\nSLOW=1\n");
  },
);

Deno.test(
  "a mounted file keeps its text if the disk fills",
  { ignore },
  async () => {
    using dir = new Folder({ ".env": "", "disk/": "" });
    const script =
      `mount -t tmpfs -o size=8k none disk; echo A=1 >disk/f; mount --bind disk/f .env
    "$@" set A ${"x".repeat(20_000)} || cat .env; ls -A`;
    const { stdout, stderr } = await contained(dir, script);
    assert.equal(stdout, "A=1\n.env\ndisk\n");
    assert.match(stderr, /cannot write it/);
  },
);

Deno.test("the next writer takes back a write that was cut short", async () => {
  const [old, meant] = ["A=1\nB=2\n", "A=11111\nB=2\n"];
  const after = async (now: string) => {
    using dir = new Folder({
      ".env": now,
      ".env.lock/claim-2000-a.old": old,
      ".env.lock/claim-2000-a.new": meant,
    });
    const { stderr } = await dotenv(dir, "set C 3");
    return [dir.read(".env"), stderr, [...Deno.readDirSync(dir.root)].length];
  };
  assert.deepEqual(await after("A=111=2\n"), [`${old}C=3\n`, "", 1]);
  assert.deepEqual(await after(meant), [`${meant}C=3\n`, "", 1]);
  const [text, message, names] = await after("EDITED=since\n");
  assert.deepEqual([text, names], ["EDITED=since\n", 2]);
  assert.match(String(message), /old text is in .*claim-2000-a\.old/);
});

Deno.test("a change to a mounted file is seen", { ignore }, async () => {
  using dir = new Folder({ real: "A=1", "app/.env": "" });
  const endWatcher = signalParent("TERM");
  const script = `mount --bind real app/.env; cd app
    exec timeout 20 "$@" run --watch -- sh -c '
      if [ $A = 1 ]; then sleep .5; echo A=2 >../real; else echo $A; ${endWatcher}; fi'`;
  assert.equal((await contained(dir, script)).stdout, "2\n");
});
