// The README's examples, as they are printed, in a new project on each runtime.

import assert from "node:assert/strict";
import { dirname } from "node:path";
import { Folder, ROOT } from "../testdata/helpers.ts";
import { blockWith, sh, textOf } from "./manual.ts";
import { BIN, commandOf, installed, setUp } from "./project.ts";

const README = textOf("README.md");

/** A block whose first line is a comment with a file's name is that file. */
const FILES = Array.from(
  README.matchAll(/^```\w+\n((?:#|\/\/) ([\w.]+)\n[^]*?)^```/gm),
  ([, text, name]) => ({ name: name!, text: text! }),
);

/** Each command after a "$", with the lines below it. */
const [DEMO, ...SESSIONS] = Array.from(
  README.matchAll(/^\$ (.*)\n([^]*?)(?=^\$ |^```)/gm),
  ([, command, output]) => ({ command: command!, output: output! }),
);

async function check(
  dir: Folder,
  command: string,
  output: string,
): Promise<void> {
  const PATH = `${dirname(Deno.execPath())}:${Deno.env.get("PATH")}`;
  const { code, stdout, stderr } = await dir.run(["sh", "-c", command], {
    env: { PATH },
  });
  if (/^\w+Error: /.test(output)) {
    assert.ok(code !== 0 && stderr.includes(output), `${command}: ${stderr}`);
  } else assert.deepEqual([code, stdout, stderr], [0, output, ""], command);
}

Deno.test("the README has its examples where this test looks for them", () => {
  assert.deepEqual([FILES.length, SESSIONS.length], [6, 5]);
});

Deno.test("the first 30 lines have the demo, as it runs in a fresh clone, and the tests", async () => {
  const top = README.split("\n").slice(0, 30).join("\n");
  assert.ok(top.includes(DEMO!.output) && top.includes("task test`"));
  using dir = new Folder();
  await setUp(dir, "git", "clone", "--quiet", ROOT, ".");
  const script = `NO_COLOR=1 ${DEMO!.command}`;
  assert.equal(await setUp(dir, "sh", "-c", script), DEMO!.output);
});

Deno.test("the README's examples run on Node", async () => {
  using dir = await installed();
  Deno.removeSync(dir.path(".env.defaults"));
  for (const { name, text } of FILES) dir.write(name, text);
  for (const { command, output } of SESSIONS) {
    if (command.includes("node ")) await check(dir, command, output);
  }
});

Deno.test("the README's examples run on Deno, and pass its lint", async () => {
  using dir = new Folder({ "deno.json": "{}" });
  await setUp(dir, Deno.execPath(), "link", ROOT);
  for (const { name, text } of FILES) dir.write(name, text);
  await sh(dir, "deno lint main.ts safe.mjs write.mjs");
  dir.write("jsr.ts", /`(import "jsr:.*?")`/.exec(README)![1]!);
  await sh(dir, "deno run -RE jsr.ts");
  await assert.rejects(sh(dir, "deno lint jsr.ts"), /Found 2 problems/);
  for (const { command, output } of SESSIONS) {
    const onDeno = command.replace(
      "node ",
      "deno run --allow-read --allow-env ",
    );
    await check(dir, onDeno, output);
  }
});

Deno.test("the README's lines start the command, on Deno and after each install of the tarball", async () => {
  const [onDeno, onNode] = blockWith("README.md", "/cli check").split("\n");
  using linked = new Folder({ "deno.json": "{}", ".env": "A=1" });
  assert.match(await sh(linked, `deno link ${ROOT}; ${onDeno}`), /0 faults/);

  using dir = new Folder();
  await setUp(dir, "git", "clone", "--quiet", ROOT, "dotenv");
  await setUp(dir, "sh", "-ec", "cd dotenv; npm pack");
  const managers = [
    `${BIN}/bun`,
    await commandOf("pnpm@10.22.0"),
    await commandOf("@yarnpkg/cli-dist@4.18.1", "yarn"),
  ];
  for (const [index, manager] of managers.entries()) {
    dir.write(`${index}/package.json`, "{}");
    dir.write(`${index}/.env`, "A=1");
    dir.write(
      `${index}/.yarnrc.yml`,
      "enableTelemetry: false\nenableImmutableInstalls: false\nnodeLinker: node-modules",
    );
    const install = blockWith("README.md", "bun add").replace("bun", manager);
    await setUp(dir, "sh", "-ec", `cd ${index}; ${install}`);
    const script =
      `cd ${index}; node -r @x/dotenv/load -p process.env.A; ${onNode}`;
    assert.match(await sh(dir, script), /^1\n0 faults/, manager);
  }
});
