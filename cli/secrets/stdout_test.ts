import assert from "node:assert/strict";
import {
  CLI,
  cliWith,
  dotenv,
  Folder,
  latin1,
  success,
  utf16,
  utf8,
} from "../../testdata/helpers.ts";

const TEXT =
  "# extends: .env.local\r\n# @public\r\nP=1\r\nA='é $x' # c\r\nB=${A}!\r\n";

Deno.test("decrypt --stdout prints the bytes that decrypt writes", async () => {
  const cases = [
    [utf8(TEXT), []],
    [utf8(`\ufeff${TEXT}`), ["A"]],
    [utf16(`\ufeff${TEXT}`), []],
    [latin1(TEXT), ["--encoding", "latin1"]],
  ] as const;
  for (const [bytes, words] of cases) {
    using dir = new Folder({ ".env": bytes, ".env.local": "LOCAL=1" });
    const onDisk = () => Deno.readFileSync(dir.path(".env"));
    const printed = async () =>
      (await dir.spawn([...CLI, "decrypt", "--stdout", ...words]).output())
        .stdout;
    assert.deepEqual(await printed(), bytes);
    await dotenv(dir, ["encrypt", ...words]);
    const encrypted = onDisk();
    assert.notDeepEqual(encrypted, bytes);
    const output = await printed();
    assert.deepEqual(onDisk(), encrypted);
    await dotenv(dir, ["decrypt", ...words]);
    assert.deepEqual(output, onDisk());
  }
});

Deno.test("decrypt --stdout takes no lock, and reads stdin or several files", async () => {
  using dir = new Folder({ ".env": "A=1\n", plain: "B=2" });
  await dotenv(dir, "encrypt");
  dir.write(".env.lock", "");
  const cli = cliWith("-R");
  const alone = await dotenv(dir, "decrypt --stdout", { cli });
  assert.match(alone.stdout, /^A=1\nDOTENV_PUBLIC_KEY=\w+\n$/);
  const input = utf8(dir.read(".env"));
  assert.deepEqual(
    await dotenv(dir, "decrypt --stdout -f plain -f - -f plain", { input }),
    success(`B=2\n${alone.stdout}B=2`),
  );
  assert.equal((await dotenv(dir, "decrypt -f -", { input })).code, 2);
});

Deno.test("decrypt --stdout prints nothing after a fault", async () => {
  using dir = new Folder({ ".env": "A=1\n", cut: "A=encrypted:x" });
  await dotenv(dir, "encrypt");
  await dotenv(dir, "set A encrypted:x --encrypt -f stays");
  const faults = {
    cut: /cut or altered/,
    gone: /no such file/,
    stays: /stays encrypted/,
  };
  for (const [file, message] of Object.entries(faults)) {
    const { code, stdout, stderr } = await dotenv(
      dir,
      `decrypt --stdout -f .env -f ${file}`,
    );
    assert.deepEqual([code, stdout], [1, ""]);
    assert.match(stderr, message);
  }
});
