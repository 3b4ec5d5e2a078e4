// A real git repository, for the tests of the guard.

import assert from "node:assert/strict";
import { dotenv, type Files, Folder } from "./helpers.ts";

export class Repository extends Folder {
  async git(...args: string[]): Promise<number> {
    const identity = [
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.com",
    ];
    return (await this.run(["git", ...identity, ...args])).code;
  }

  async stage(files: Files): Promise<void> {
    await this.git("init");
    for (const [name, data] of Object.entries(files)) this.write(name, data);
    assert.equal(await this.git("add", "-f", "--", ...Object.keys(files)), 0);
  }

  async commit(files: Files): Promise<void> {
    await this.stage(files);
    assert.equal(await this.git("commit", "-m", "next"), 0);
  }

  /** Each finding as `path:line KEY`. */
  async guard(flags = "", env: Record<string, string> = {}): Promise<string[]> {
    const { code, stdout, stderr } = await dotenv(this, `guard ${flags}`, {
      env,
    });
    assert.deepEqual([code, stdout], [stderr ? 1 : 0, ""]);
    assert.doesNotMatch(stderr, /hunter|[\da-f]{64}/);
    return stderr.split("\n").filter(Boolean).map((line) =>
      `${/^dotenv: (.*?:\d+): /.exec(line)?.[1] ?? line} ${
        /\b[A-Z][A-Z_]+\b/.exec(line) ?? ""
      }`.trim()
    );
  }
}
