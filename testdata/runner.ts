// A process that runs the `dotenv` command many times, for tests in which a
// fresh process is not the point. Each line of its stdin is a request. The end
// of an answer is marked on both of its outputs, and is followed by the status.

import process from "node:process";
import { Readable } from "node:stream";
import { main } from "@x/dotenv/cli";
import { write } from "../host/terminal.ts";

// The command's own stdin is empty.
Object.defineProperty(process, "stdin", { get: () => Readable.from([]) });

const [mark] = Deno.args;
const start = Deno.cwd();
let pending = "";
for await (
  const text of Deno.stdin.readable.pipeThrough(new TextDecoderStream())
) {
  pending += text;
  if (!pending.endsWith("\n")) continue;
  const { cwd, env, args } = JSON.parse(pending);
  pending = "";
  for (const name of Object.keys(Deno.env.toObject())) {
    // Windows has hidden names, such as "=C:".
    if (!name.includes("=")) Deno.env.delete(name);
  }
  for (const name of Object.keys(env)) Deno.env.set(name, env[name]);
  Deno.chdir(cwd);
  const code = await main(args);
  Deno.chdir(start);
  await write("stdout", `${mark}${code}\n`);
  await write("stderr", `${mark}${code}\n`);
}
