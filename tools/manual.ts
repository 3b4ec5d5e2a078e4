// The manual's own lines, for tests that run them as they are printed.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { type Folder, ROOT } from "../testdata/helpers.ts";
import { BIN } from "./project.ts";

/** A page, by its path from the root. */
export function textOf(page: string): string {
  return Deno.readTextFileSync(ROOT + page);
}

/** The text of each code block of a page, less its indent. */
export function blocksOf(page: string): string[] {
  return Array.from(
    textOf(page).matchAll(/^( *)```\w.*\n([^]*?)^ *```/gm),
    ([, indent, block]) => block!.replace(new RegExp(`^${indent}`, "gm"), ""),
  );
}

/** The one block of a page that holds some text. */
export function blockWith(page: string, text: string): string {
  const blocks = blocksOf(page).filter((block) => block.includes(text));
  assert.equal(blocks.length, 1, `the blocks of ${page} with ${text}`);
  return blocks[0]!;
}

/** A PATH with the project's commands, then the neighbours', and this Deno. */
export function pathIn(dir: Folder): string {
  const folders = [
    dir.path("node_modules/.bin"),
    BIN,
    dirname(Deno.execPath()),
  ];
  return [...folders, Deno.env.get("PATH")].join(":");
}

/** What a script prints. It must succeed. */
export async function sh(
  dir: Folder,
  script: string,
  env: Record<string, string> = {},
): Promise<string> {
  const { code, stdout, stderr } = await dir.run(["sh", "-ec", script], {
    env: { PATH: pathIn(dir), ...env },
  });
  assert.equal(code, 0, `${script}\n${stdout}${stderr}`);
  return stdout;
}
