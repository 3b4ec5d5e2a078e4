// The real limits of 10 seconds, all waited for at once.

import assert from "node:assert/strict";
import { update } from "../edit/mod.ts";
import { load } from "../mod.ts";
import {
  everything,
  failure,
  Folder,
  printed,
  WINDOWS,
} from "../testdata/helpers.ts";

async function hangingCommands() {
  using dir = new Folder({
    busy: "A=$(env -i /bin/sh -c 'sleep 11; touch late'; touch late)",
    background: "A=$( (sleep 11; touch late) &)",
  });
  const runs = [["load", "-R"], ["loadSync", "-RE"]].flatMap(([name, flag]) =>
    ["busy", "background"].map((path) => {
      const code = `import { ${name} } from "@x/dotenv";
          const options = { path: "${path}", commands: true };
          console.log(JSON.stringify(await Promise.try(${name}, options).catch((e) => e.message)));`;
      return dir.deno(code, [flag!, "--allow-run"]);
    })
  );
  for (const result of await Promise.all(runs)) {
    assert.match(String(printed(result)), /A has .* over 10 s/);
  }
  await new Promise((resolve) => setTimeout(resolve, 2500));
  assert.throws(() => dir.read("late"), Deno.errors.NotFound);
}

async function stalledServer() {
  const stop = new AbortController();
  const server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, signal: stop.signal, onListen() {} },
    ({ url }) =>
      new Response(url.endsWith("/text") ? "A=1" : new ReadableStream()),
  );
  const origin = `127.0.0.1:${server.addr.port}`;
  const path = [
    `http://${origin}/text`,
    `http://me:hunter2@${origin}/stall?hunter2`,
  ];
  const env = {};
  try {
    const error = await failure(() =>
      load({ remote: true, defaults: null, path, env, export: true })
    );
    assert.deepEqual([error.code, env], ["remote", {}]);
    assert.match(error.message, /\/stall: .*over 10 s/);
    assert.doesNotMatch(everything(error), /hunter/);
  } finally {
    stop.abort();
    await server.finished;
  }
}

async function heldLock() {
  const claim = ".env.lock/claim-999999999-a";
  using dir = new Folder({ ".env": "A=1", [claim]: "mine" });
  await assert.rejects(update(dir.path(".env"), { A: 2 }), {
    code: "unwritable",
    message: /\.env\.lock has not been free for 10 s/,
  });
  assert.deepEqual([dir.read(".env"), dir.read(claim)], ["A=1", "mine"]);
}

Deno.test("a hanging command and its children, a stalled server and a held lock each end in an error", async () => {
  await Promise.all([
    WINDOWS || hangingCommands(),
    stalledServer(),
    heldLock(),
  ]);
});
