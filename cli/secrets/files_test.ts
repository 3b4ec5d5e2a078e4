import assert from "node:assert/strict";
import { runSync } from "../../host/task.ts";
import { loadSync, parse } from "../../mod.ts";
import { generateKeyPair } from "../../secrets/mod.ts";
import { dotenv, Folder, success, WINDOWS } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";
import { decryptFile, encryptFile } from "./files.ts";

function valuesIn(dir: Folder, options = {}): Record<string, string> {
  const all = loadSync({ dir: dir.root, env: {}, onWarning() {}, ...options });
  return Object.fromEntries(
    Object.entries(all).filter(([key]) => !key.startsWith("DOTENV_")),
  );
}

const PLAIN = `# Settings\r
export H=hunter1 # comment\r
H=hunter2\r
URL=https://\${H}/x\r
PEM="hunter3\\n$H \\$H"\r
PASS='hunter$H'\r
EMPTY=\r
`;

Deno.test("dotenv encrypt hides every value, and decrypt restores them", async () => {
  using dir = new Folder({ ".env": PLAIN });
  const before = valuesIn(dir);
  await dir.run(["git", "init"]);
  const { code, stderr } = await dotenv(dir, "encrypt");
  assert.equal(code, 0);
  assert.match(
    stderr,
    /DOTENV_PRIVATE_KEY is in \.env\.keys.*\n.*git does not ignore/,
  );
  if (!WINDOWS) {
    assert.equal(Deno.statSync(dir.path(".env.keys")).mode! & 0o777, 0o600);
  }
  const encrypted = dir.read(".env");
  assert.doesNotMatch(encrypted, /hunter/);
  assert.deepEqual(valuesIn(dir), before);
  assert.equal(valuesIn(dir, { env: { H: "e" } }).URL, "https://e/x");

  assert.deepEqual(await dotenv(dir, "encrypt"), success());
  assert.equal(dir.read(".env"), encrypted);
  assert.deepEqual(await dotenv(dir, "decrypt"), success());
  assert.equal(dir.read(".env").replace(/DOTENV_PUBLIC_KEY=.*\r\n/, ""), PLAIN);

  dir.write(".gitignore", ".env.keys");
  assert.deepEqual(await dotenv(dir, "encrypt PASS"), success());
  assert.equal(dir.read(".env").match(/encrypted:/g)!.length, 1);
  dir.write(".env.example", (await dotenv(dir, "example")).stdout);
  assert.doesNotMatch(dir.read(".env.example"), /DOTENV/);
  assert.equal((await dotenv(dir, "check --allow-empty-values")).code, 0);
});

Deno.test("encrypting and decrypting any text keeps every value", () => {
  const random = new Random(11);
  using dir = new Folder();
  const path = dir.path(".env");
  let sealed = 0;
  for (let i = 0; i < 60; i++) {
    const options = {
      dialect: random.pick([undefined, undefined, "std"] as const),
    };
    const lines = ["K", "L", "M"].map((key) => {
      const quote = random.pick(["", '"', '"', "'", "`"]);
      return `${key}=${quote}${random.text(6).replaceAll("?", "")}${quote}`;
    });
    const text = ["A=a", ...lines].join("\n");
    dir.write(".env", text);
    const before = valuesIn(dir, options);
    runSync(encryptFile(path, [], options));
    assert.deepEqual(valuesIn(dir, options), before, text);
    sealed += dir.read(".env").match(/^[KLM]=.?encrypted:/gm)?.length ?? 0;
    runSync(decryptFile(path, [], options));
    assert.deepEqual(valuesIn(dir, options), before, text);
    assert.doesNotMatch(dir.read(".env"), /encrypted:/);
  }
  assert.ok(sealed > 150, `only ${sealed} of 180 values were encrypted`);
});

Deno.test("dotenv encrypt reports what stays in the clear", async () => {
  using dir = new Folder({
    ".env": '! base\nhunter2\nA=#hunter2 x\nB="\\\\$A"\nC=$(date)\nD=1 # c',
  });
  const { code, stderr } = await dotenv(dir, "encrypt");
  assert.equal(code, 1);
  assert.deepEqual(stderr.match(/\.env:\d(?=.*in the clear)/g), [
    ".env:2",
    ".env:3",
    ".env:4",
  ]);
  assert.match(stderr, /\.env:5: C .*never run/);
  assert.doesNotMatch(stderr, /hunter/);
});

Deno.test("dotenv set --encrypt is literal, and safe to run at once", async () => {
  using dir = new Folder({ ".env.prod": 'A=1\nB="2"\n' });
  const keys = ["A", "B", "C", "D"];
  await Promise.all([
    ...keys.map((key) => dotenv(dir, `set ${key} $A\\$ --encrypt --mode prod`)),
    dotenv(dir, "set E e --encrypt"),
  ]);
  assert.deepEqual(Object.keys(parse(dir.read(".env.keys"))).sort(), [
    "DOTENV_PRIVATE_KEY",
    "DOTENV_PRIVATE_KEY_PROD",
  ]);
  assert.deepEqual(valuesIn(dir, { mode: "prod" }), {
    E: "e",
    ...Object.fromEntries(keys.map((key) => [key, "$A\\$"])),
  });
  assert.match((await dotenv(dir, "set F f")).stderr, /F is in the clear/);
  Deno.removeSync(dir.path(".env.keys"));
  assert.match(
    (await dotenv(dir, "set G g --encrypt")).stderr,
    /only whoever has it/,
  );
});

Deno.test("dotenv encrypt saves the key first, and reuses it after a crash", async () => {
  using dir = new Folder({ ".env": "A=1\n", ".env.keys.lock": "in the way" });
  assert.equal((await dotenv(dir, "encrypt")).code, 1);
  assert.equal(dir.read(".env"), "A=1\n");

  // What a crash between the two writes leaves behind.
  Deno.removeSync(dir.path(".env.keys.lock"));
  const keys = `DOTENV_PRIVATE_KEY=${generateKeyPair().privateKey}\n`;
  dir.write(".env.keys", keys);
  assert.equal((await dotenv(dir, "encrypt")).code, 0);
  assert.deepEqual([dir.read(".env.keys"), valuesIn(dir)], [keys, { A: "1" }]);
});

Deno.test("dotenv encrypt and decrypt change nothing on a fault", async () => {
  const [one, two] = [generateKeyPair(), generateKeyPair()];
  const faults: [string, string, RegExp, string?][] = [
    ["encrypt", "A=1\nDOTENV_PUBLIC_KEY=x", /not a public key/],
    [
      "encrypt",
      `A=1\nDOTENV_PUBLIC_KEY=${one.publicKey}`,
      /does not belong/,
      two.privateKey,
    ],
    ["encrypt", "A=1\nB=encrypted:x", /encrypted values but no key/],
    ["encrypt", "A=1", /64 hex digits/, "typo"],
    ["encrypt A Z", "A=1", /no Z/],
    ["encrypt -f absent", "", /no such file/],
    ["encrypt -f .env.keys", "", /holds the private keys/, one.privateKey],
    ["decrypt", "A=encrypted:x", /:1: A cannot be decrypted/, one.privateKey],
    ["decrypt", "A=encrypted:x", /no private key/],
  ];
  await Promise.all(faults.map(async ([args, text, message, key]) => {
    using dir = new Folder({
      ".env": text,
      ".env.keys": `DOTENV_PRIVATE_KEY=${key ?? ""}`,
    });
    const { code, stderr } = await dotenv(dir, args);
    assert.deepEqual([code, dir.read(".env")], [1, text]);
    assert.match(stderr, message);
  }));
});

Deno.test("dotenv encrypt refuses a public key that nothing may open", async () => {
  using dir = new Folder({ ".env": "A=1\n" });
  await dotenv(dir, "encrypt");
  await dotenv(dir, "decrypt");
  Deno.removeSync(dir.path(".env.keys"));
  const before = dir.read(".env");
  for (const args of ["encrypt", "set B 2 --encrypt"]) {
    const { code, stderr } = await dotenv(dir, args);
    assert.deepEqual([code, dir.read(".env")], [1, before]);
    assert.match(stderr, /\.env:2: .*remove this line.*--public-only/);
  }
  assert.equal((await dotenv(dir, "encrypt --public-only")).code, 0);
  assert.equal((await dotenv(dir, "set B 2 --encrypt")).code, 0);
});

Deno.test("dotenv encrypt takes patterns, and spares what is public", async () => {
  using dir = new Folder({
    ".env": "DB_A=1\nDB_PLAIN=1\nDB_P=1 # @public\nQ=1\nR=1\nEMPTY=",
    ".env.example": "# @public\nQ=",
  });
  const clear = async (args: string) => {
    assert.equal((await dotenv(dir, args)).code, 0);
    return dir.read(".env").match(/^\w+(?==1\b)/gm)?.join();
  };
  assert.equal(
    await clear("encrypt DB_* --except *_PLAIN"),
    "DB_PLAIN,DB_P,Q,R",
  );
  const { notes } = JSON.parse(
    (await dotenv(dir, "check --format json")).stdout,
  );
  assert.deepEqual(
    notes.flatMap(({ code, key }: Record<string, string>) =>
      code === "plain-value" ? key : []
    ),
    ["DB_PLAIN", "R"],
  );
  assert.equal(await clear("encrypt"), "DB_P,Q");
  assert.equal(await clear("encrypt DB_P"), "Q");
  assert.equal(await clear("decrypt *_P*"), "DB_PLAIN,DB_P,Q");
  assert.match((await dotenv(dir, "encrypt X*")).stderr, /has no X\*/);
});

Deno.test("dotenv encrypt mentions a secret in a comment", async () => {
  using dir = new Folder({
    ".env":
      "# API_TOKEN=hunter2\n# PORT=80\n# DB_PASS=\nA=1 # URL=db://u:hunter3@h",
  });
  const { code, stderr } = await dotenv(dir, "encrypt");
  assert.deepEqual(
    [code, stderr.match(/:\d: \w+(?= is in a comment)|hunter/g)],
    [
      0,
      [":1: API_TOKEN", ":4: URL"],
    ],
  );
});
