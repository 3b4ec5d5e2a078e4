import assert from "node:assert/strict";
import { Folder, until, WINDOWS } from "../testdata/helpers.ts";
import { Family } from "./family.ts";

Deno.test("a family holds its own processes, and no other", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  const family = new Family();
  const own = dir.spawn(["sleep", "30"], { env: family.env });
  const other = dir.spawn(["sleep", "30"]);
  try {
    for (family.head of [undefined, 0, 1, NaN, own.pid]) {
      assert.deepEqual(family.members(), [String(own.pid)]);
    }
  } finally {
    for (const child of [own, other]) child.kill("SIGKILL");
    await Promise.all([own.output(), other.output()]);
  }
});

/** Each member writes its id to a file of its name. */
const TREE = `member() { echo "echo \\$\\$ >$1; $2 exec sleep 30"; }
  sh -c "$(member child)" &
  (sh -c "$(member orphan)" &)
  setsid sh -c "$(member detached "sh -c '$(member below)' &")" &
  (setsid sh -c "sh -c '$(member daemon)' &" &)
  echo $$ >head; wait`;
const NAMES = ["head", "child", "orphan", "detached", "below", "daemon"];

for (const start of [["sh"], ["setsid", "sh"]]) {
  Deno.test(
    `a family of ${start.join(" ")} leaves out what has a session of its own`,
    {
      ignore: Deno.build.os !== "linux",
    },
    async () => {
      using dir = new Folder(
        Object.fromEntries(NAMES.map((name) => [name, ""])),
      );
      const family = new Family();
      const head = dir.spawn([...start, "-c", TREE], {
        env: family.env,
        stdout: "null",
        stderr: "null",
      });
      family.head = head.pid;
      const idOf = (name: string) => dir.read(name).trim();
      try {
        await until(() => NAMES.every(idOf));
        const expected = ["head", "child", "orphan"].map(idOf).sort();
        assert.deepEqual(family.members().toSorted(), expected);
      } finally {
        for (const id of NAMES.map(idOf).filter(Boolean)) {
          Deno.kill(Number(id), "SIGKILL");
        }
        await head.status;
      }
    },
  );
}
