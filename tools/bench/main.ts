// Prints the tables of docs/performance.md. Name sections to run only those.

import { cpus } from "node:os";
import { hostile } from "./hostile.ts";
import { parsing } from "./parsing.ts";
import { decrypting, memory, onNode, running, startUp } from "./processes.ts";
import { guard, redact } from "./secrets.ts";

const SECTIONS = {
  startUp,
  onNode,
  decrypting,
  running,
  guard,
  redact,
  memory,
  parsing,
  hostile,
};

const machine = `${cpus().length} cores of ${cpus()[0]?.model}`;
console.log(`Deno ${Deno.version.deno}, ${Deno.build.target}, ${machine}`);
for (const [name, section] of Object.entries(SECTIONS)) {
  if (Deno.args.length === 0 || Deno.args.includes(name)) await section();
}
