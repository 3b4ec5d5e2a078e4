import assert from "node:assert/strict";
import { cliWith, dotenv, WINDOWS } from "../../testdata/helpers.ts";
import { Repository } from "../../testdata/repository.ts";

/** Ways to serve the text of `keys` through the pipe `$1`. */
const SERVERS = {
  "at once": 'exec cat keys > "$1"',
  "after the user has been asked": 'exec > "$1"; sleep 3; exec cat keys',
};

async function withPipe(folder: string): Promise<Repository> {
  const [file, keys] = [`${folder}.env`, `${folder}.env.keys`];
  const dir = new Repository({ [file]: "A_TOKEN=hunter1hunter1" });
  await dotenv(dir, `encrypt -f ${file}`);
  await dir.commit({ [file]: dir.read(file) });
  await dir.stage({ a: "hunter1hunter1" });
  Deno.renameSync(dir.path(keys), dir.path("keys"));
  await dir.run(["mkfifo", keys]);
  return dir;
}

Deno.test(
  "the guard reads a keys pipe that is served, and waits for no other",
  {
    ignore: WINDOWS,
  },
  async () => {
    const cli = ["timeout", "30", ...cliWith("-R", "--allow-run=git")];
    await Promise.all(["", "api/"].flatMap((folder) => [
      ...Object.entries(SERVERS).map(async ([how, script]) => {
        using dir = await withPipe(folder);
        const server = dir.run(["sh", "-c", script, "-", `${folder}.env.keys`]);
        const { code, stderr } = await dotenv(dir, "guard", { cli });
        assert.equal(code, 1, how);
        assert.match(stderr, /^dotenv: a:1: .*A_TOKEN.*\n$/, how);
        await server;
      }),
      (async () => {
        using dir = await withPipe(folder);
        const { code, stderr } = await dotenv(dir, "guard", { cli });
        assert.equal(code, 0);
        assert.match(stderr, /^dotenv: \S*\.env\.keys is a pipe that .*\n$/);
      })(),
    ]));
  },
);
