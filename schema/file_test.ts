import assert from "node:assert/strict";
import {
  everything,
  failure,
  Folder,
  latin1,
  printed,
} from "../testdata/helpers.ts";
import { type InvalidEnvError, loadConfig, validate } from "./mod.ts";

Deno.test("a field with file: true reads the file that NAME_FILE names", async () => {
  using dir = new Folder({ pass: " a$b\n\n", port: "80\r\n", ".env": "PORT=" });
  const schema = {
    pass: { name: "PASS", type: String, file: true },
    PORT: { type: "port", file: true },
    OWN: { type: String, file: true },
    NOT: { type: String, optional: true },
  } as const;
  const env = {
    PASS_FILE: dir.path("pass"),
    PORT_FILE: dir.path("port"),
    OWN: "o",
    NOT_FILE: dir.path("port"),
  };
  const config = { pass: " a$b\n", PORT: 80, OWN: "o", NOT: undefined };
  assert.deepEqual(validate(schema, env), config);
  assert.deepEqual(await loadConfig(schema, { dir: dir.root, env }), config);
});

Deno.test("each fault of such a file is an issue, with no value in it", async () => {
  using dir = new Folder({ text: "hunter2", binary: latin1("\xff") });
  const field = { type: "port", file: true, default: 1 } as const;
  const error = await failure(() =>
    validate({ A: field, B: field, C: field, D: field }, {
      A: "1",
      A_FILE: dir.path("text"),
      B_FILE: "hunter2",
      C_FILE: dir.path("binary"),
      D_FILE: dir.path("text"),
    }, { partial: true })
  ) as InvalidEnvError;
  assert.deepEqual(error.issues.map(({ key }) => key), ["A", "B", "C", "D"]);
  assert.match(
    error.message,
    /both set.*not exist.*not UTF-8.*from D_FILE, must be a port/s,
  );
  assert.doesNotMatch(everything(error), /hunter/);

  const code = `import { loadConfig } from "@x/dotenv/schema";
    console.log(JSON.stringify(await loadConfig({ A: { type: String, file: true } })
      .catch((error) => error.issues[0].message)));`;
  const run = async (...flags: string[]) =>
    printed(
      await dir.deno(code, ["--allow-env=A,A_FILE", ...flags], {
        A_FILE: "text",
      }),
    );
  assert.deepEqual(await run("--allow-read=text"), { A: "hunter2" });
  assert.match(String(await run()), /grant --allow-read/);
});
