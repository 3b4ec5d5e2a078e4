import assert from "node:assert/strict";
import { posix, win32 } from "node:path";
import { Paths } from "./paths.ts";

const windows = new Paths(true);

Deno.test("Paths joins as node:path resolves", () => {
  const names = ["a", "./a/../b", "../../../x", "/r/s", "a//b", "a\\b"];
  for (const folder of ["/", "/p/q", "/p/q/"]) {
    for (const name of names) {
      assert.equal(
        new Paths(false).join(folder, name),
        posix.resolve(folder, name),
      );
    }
  }
  for (
    const folder of [
      "C:\\",
      "C:\\p\\q",
      "c:/p/",
      "\\\\host\\share",
      "\\\\host\\share\\p",
    ]
  ) {
    for (
      const name of [...names, "..\\x", "\\r", "D:\\x", "D:/x", "\\\\h\\s\\x"]
    ) {
      assert.equal(windows.join(folder, name), win32.resolve(folder, name));
    }
  }
  assert.equal(windows.join("..\\a", "..\\..\\b"), "..\\..\\b");
  assert.equal(windows.join("C:", "a"), "C:a");
});

Deno.test("Paths reads Windows file URLs, folders and case", () => {
  assert.equal(windows.from("file:///C:/a%20b/%.env"), "C:\\a b\\%.env");
  assert.equal(
    windows.from(new URL("file://host/share/x")),
    "\\\\host\\share\\x",
  );
  assert.deepEqual(windows.split("C:\\a/b\\.env"), ["C:\\a/b\\", ".env"]);
  assert.deepEqual(windows.split("C:.env"), ["C:", ".env"]);
  assert.equal(
    windows.identity("C:\\A", "x/../.ENV"),
    windows.identity("", "c:/a/.env"),
  );
});
