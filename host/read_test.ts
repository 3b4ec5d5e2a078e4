// Paths that are no ordinary file, and files that cannot be read.

import { checkReading } from "../testdata/read_checks.ts";
import { Folder, WINDOWS } from "../testdata/helpers.ts";

Deno.test("/load reads a pipe, and reports a socket or too much", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  const code = 'import "@x/dotenv/load"; console.log(Deno.env.get("A"));';
  await checkReading(dir, dir.program(code, ["-A"]));
});
