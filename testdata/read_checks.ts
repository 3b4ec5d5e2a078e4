// What every runtime must make of paths that are no ordinary file.

import assert from "node:assert/strict";
import { type Folder, success } from "./helpers.ts";

/** `program` imports `/load`, and prints the variable `A`. */
export async function checkReading(
  dir: Folder,
  program: string[],
): Promise<void> {
  const read = (path: string) =>
    dir.run(program, { env: { DOTENV_CONFIG_PATH: path } });
  const assertFails = async (path: string, message: RegExp) => {
    const { code, stderr } = await read(path);
    assert.deepEqual([code, message.test(stderr)], [1, true], stderr);
  };
  for (
    const script of [
      'echo A=1 | DOTENV_CONFIG_PATH=/dev/stdin "$@"',
      'DOTENV_CONFIG_PATH=/dev/fd/9 "$@" 9< <(echo A=1)',
    ]
  ) {
    const result = await dir.run(["bash", "-c", script, "bash", ...program]);
    assert.deepEqual(result, success("1\n"), script);
  }
  assert.deepEqual(await read("/dev/null"), success("undefined\n"));
  await assertFails("/dev/zero", /over 16 MiB/);

  dir.write("huge", "");
  Deno.truncateSync(dir.path("huge"), 2 ** 33);
  await assertFails("huge", /over 16 MiB/);

  using _socket = Deno.listen({ transport: "unix", path: dir.path("socket") });
  await assertFails("socket", /socket: cannot read it/);
}
