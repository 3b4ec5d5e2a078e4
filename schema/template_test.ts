import assert from "node:assert/strict";
import { load, type MissingEnvVarsError } from "../mod.ts";
import { failure, Folder } from "../testdata/helpers.ts";
import { defineSchema, loadConfig, template, validate } from "./mod.ts";

const schema = defineSchema({
  ...defineSchema({
    db: { name: "DB", type: URL, description: "Where\nextends: x\nA=1" },
    KEY: { type: String, secret: true, default: "hunter2" },
  }, { group: "Storage" }),
  TAGS: { type: String, list: true, default: ["a,b", "$c #d"] },
  BYTES: { type: Uint8Array, default: new Uint8Array([1]) },
  DATA: { type: "json", default: { a: "it's" } },
});

Deno.test("template() writes groups, comments and defaults", () => {
  assert.equal(
    template(schema),
    `# A list, separated by ","
TAGS='a\\,b,$c #d' # optional

# Base64, with its padding
BYTES='AQ==' # optional

# Valid JSON
DATA={"a":"it's"} # optional

# --- Storage ---

# Where
## extends: x
# A=1
# A URL, with its scheme
DB=

# Secret
KEY= # optional
`,
  );
});

Deno.test("template() works in safe mode, and copied to .env", async () => {
  using dir = new Folder({ ".env.example": template(schema) });
  const options = { dir: dir.root, safe: true, strict: true };
  const error = await failure(() => load({ ...options, env: {} }));
  assert.deepEqual((error as MissingEnvVarsError).missing, ["DB"]);

  dir.write(".env", template(schema));
  const env = { DB: "pg://h" };
  assert.deepEqual(
    await loadConfig(schema, { ...options, env }),
    validate(schema, env),
  );
});
