import assert from "node:assert/strict";
import { secretsIn } from "./secrecy.ts";

Deno.test("a value is secret by its mark, or else by its key or its look", () => {
  const keys = {
    "KEY API_KEY DB_PASS PGPASSWORD DB_PWD apiToken SECRET_KEY_BASE A_PRIVATE_B db.password":
      ["x"],
    "PORT PWD MONKEY BYPASS SSL_KEY_PATH JWT_TOKEN_EXPIRY NEXT_PUBLIC_KEY A_PUBLISHABLE_KEY SECRETARY":
      [],
  };
  for (const [names, expected] of Object.entries(keys)) {
    for (const key of names.split(" ")) {
      assert.deepEqual([key, secretsIn(key, "x", undefined)], [key, expected]);
    }
  }
  assert.deepEqual(secretsIn("PORT", "x", true), ["x"]);
  assert.deepEqual(secretsIn("KEY", "a://u:p@h", false), []);
  assert.deepEqual(secretsIn("URL", "redis://:p%40s@h:1/a@b", undefined), [
    "p%40s",
    "p@s",
  ]);
  assert.deepEqual(
    secretsIn("URL", "http://h:80/@me ssh://git@h:22", undefined),
    [],
  );
  const pem = "-----BEGIN EC PRIVATE KEY-----\nx";
  assert.deepEqual(secretsIn("TLS", pem, undefined), [pem]);
});
