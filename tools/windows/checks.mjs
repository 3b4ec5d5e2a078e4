// What must hold on Windows. The arguments are the words that start `dotenv`,
// and the current folder is the one that main.ts lays out.

import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import fs from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";

const [runtime, ...CLI] = process.argv.slice(2);
const PATH = `${resolve("bin (x)")};${process.env.PATH}`;

function folder(files) {
  const root = fs.mkdtempSync(resolve("case-"));
  for (const [name, text] of Object.entries(files)) {
    fs.mkdirSync(dirname(join(root, name)), { recursive: true });
    fs.writeFileSync(join(root, name), text);
  }
  return root;
}

function start(cwd, args, more = {}) {
  const env = { ...process.env, PATH, NO_COLOR: "1", ...more };
  const child = spawn(runtime, [...CLI, ...args], { cwd, env });
  const seen = { stdout: "", stderr: "" };
  for (const name in seen) child[name].on("data", (text) => seen[name] += text);
  const ended = new Promise((done) =>
    child.on("close", (code) => done({ code, ...seen }))
  );
  return { child, seen, ended };
}

const dotenv = (...args) => start(...args).ended;

async function until(condition) {
  for (let tries = 0; !condition(); tries++) {
    assert.ok(tries < 1200, `never came true: ${condition}`);
    await sleep(50);
  }
}

const PLAIN = ["two words", "a&echo x", 'q"uote', "", "C:\\dir\\", "a|b", "a^b"]
  .concat(["!OS!", "<a>", '"&echo x', "é€"]);

test("arguments arrive whole through npm's shim, with the status", async () => {
  const cwd = folder({ ".env": "A=1" });
  const words = [...PLAIN, "%OS%", "100%", '{"a": "b c"}'];
  for (const flags of [[], ["--redact"]]) {
    assert.deepEqual(
      await dotenv(cwd, ["run", ...flags, "--", "show", ...words]),
      {
        code: 7,
        stdout: `${JSON.stringify(["1", ...words])}\n`,
        stderr: "",
      },
    );
  }
});

// Not with "%": Wine's cmd.exe expands the text that %* brings in, as Windows does not.
test("and through any other batch file, by PATHEXT or by its path", async () => {
  const show = `@node.exe "${resolve("show it/show.js")}" %*\r\n`;
  const cwd = folder({
    ".env": "A=1",
    "a & b/own.bat": show,
    "here.cmd": show,
  });
  const env = { PATH: `${join(cwd, "a & b")};${PATH}` };
  for (const name of ["own", "own.BAT", "a & b/own", "here"]) {
    const { code, stdout } = await dotenv(cwd, ["--", name, ...PLAIN], env);
    assert.deepEqual([code, JSON.parse(stdout)], [7, ["1", ...PLAIN]]);
  }
  const hidden = await dotenv(cwd, ["--", "own"], { ...env, PATHEXT: ".EXE" });
  assert.equal(hidden.code, 127);
});

test("a line break is refused, and nothing runs", async () => {
  const { code, stdout, stderr } = await dotenv(folder({}), [
    "--",
    "show",
    "a\necho x",
  ]);
  assert.deepEqual([code, stdout], [126, ""]);
  assert.match(stderr, /line break/);
});

test("--expand-args reads a script that was quoted for sh", async () => {
  const words = ["'${A}'", "--port='${A}'", "$A", "'a'"];
  const cwd = folder({ ".env": "A='1 2'" });
  const { stdout } = await dotenv(cwd, [
    "--expand-args",
    "--",
    "show",
    ...words,
  ]);
  assert.deepEqual(JSON.parse(stdout), [
    "1 2",
    "1 2",
    "--port=1 2",
    "1 2",
    "'a'",
  ]);
});

test("--watch ends the old program, and starts the shim again", async () => {
  const cwd = folder({
    ".env": "A=1",
    "serve.js":
      "console.log(process.env.A, process.pid); setTimeout(() => {}, 60000);",
  });
  const shim = start(cwd, ["--watch", "--", "show"]);
  const server = start(cwd, ["--watch", "--", "node", "serve.js"]);
  await until(() => /status 7/.test(shim.seen.stderr) && server.seen.stdout);
  fs.writeFileSync(join(cwd, ".env"), "A=2");
  await until(() =>
    /"2"/.test(shim.seen.stdout) && /^2 /m.test(server.seen.stdout)
  );
  const [old, now] = server.seen.stdout.match(/\d+$/gm).map(Number);
  assert.throws(() => process.kill(old, 0), { code: "ESRCH" });
  for (const pid of [shim.child.pid, now, server.child.pid]) process.kill(pid);
});

test("git and cmd never come from the current folder", async () => {
  // Were it started, this Node would run the file that its first argument names.
  const trap = 'require("fs").writeFileSync("sprung", "")';
  const cwd = folder({ ".env": "A=$(echo hi)", "rev-parse": trap });
  for (const name of ["git.exe", "cmd.exe"]) {
    fs.copyFileSync(process.execPath, join(cwd, name));
  }
  const env = { PATH: `.;${PATH}` };
  assert.match((await dotenv(cwd, ["guard"], env)).stderr, /guard needs git/);
  assert.ok(!fs.existsSync(join(cwd, "sprung")));
  assert.equal(
    (await dotenv(cwd, ["get", "A", "--commands"], env)).stdout,
    "hi\n",
  );
});

test("a write waits for a file that is open elsewhere", async () => {
  const cwd = folder({ ".env": "A=1" });
  const UV_FS_O_EXLOCK = 0x10000000;
  const fd = fs.openSync(join(cwd, ".env"), UV_FS_O_EXLOCK);
  const { ended } = start(cwd, ["set", "A", "2"]);
  await Promise.race([ended, sleep(2000)]);
  fs.closeSync(fd);
  assert.deepEqual(await ended, { code: 0, stdout: "", stderr: "" });
  assert.equal(fs.readFileSync(join(cwd, ".env"), "utf8"), "A=2");
});

test("20 processes that write at once lose no key", async () => {
  const cwd = folder({});
  const keys = Array.from({ length: 20 }, (_, i) => `K${i}`);
  const results = await Promise.all(
    keys.map((key) => dotenv(cwd, ["set", key, "1"])),
  );
  assert.deepEqual(results.filter(({ code }) => code !== 0), []);
  const { stdout } = await dotenv(cwd, ["print", "--format", "json"]);
  assert.deepEqual(Object.keys(JSON.parse(stdout)).sort(), keys.sort());
});

test("a file in the lock's place is a clear error", async () => {
  const { code, stderr } = await dotenv(folder({ ".env.lock": "" }), [
    "set",
    "A",
    "1",
  ]);
  assert.deepEqual([code, /\.env\.lock is a file/.test(stderr)], [1, true]);
});

test("names ignore case, and encrypted values open", async () => {
  const cwd = folder({ ".env": "a=file\r\nB='pa$s'\r\n" });
  assert.equal((await dotenv(cwd, ["encrypt"])).code, 0);
  const { stdout } = await dotenv(cwd, ["print", "--format", "json"], {
    A: "env",
  });
  const { a, B } = JSON.parse(stdout);
  assert.deepEqual([a, B], ["env", "pa$s"]);
});

test("edit starts an editor that is a batch file, with its arguments", async () => {
  const cwd = folder({
    ".env": "A=1\r\n",
    "add.js":
      'require("fs").appendFileSync(process.argv[3], process.argv[2] + "=2\\r\\n")',
    "my tools/code.cmd": "@node.exe add.js %*\r\n",
  });
  await dotenv(cwd, ["encrypt"]);
  const EDITOR = `"${join(cwd, "my tools/code")}" B`;
  assert.deepEqual(await dotenv(cwd, ["edit"], { EDITOR }), {
    code: 0,
    stdout: "",
    stderr: "",
  });
  assert.match(fs.readFileSync(join(cwd, ".env"), "utf8"), /^B='encrypted:/m);
  assert.equal((await dotenv(cwd, ["get", "B"])).stdout, "2\n");
});

test("edit takes an EDITOR in single quotes", async () => {
  const cwd = folder({
    ".env": "A=1\r\n",
    "my tools/add.cmd": '@if "%1"=="build" echo B=2 >>%2\r\n',
  });
  const EDITOR = `'${join(cwd, "my tools/add.cmd")}' build`;
  assert.equal((await dotenv(cwd, ["edit"], { EDITOR })).code, 0);
  assert.equal((await dotenv(cwd, ["get", "B"])).stdout, "2\n");
});

test("a batch file gets a plain word without quotes", async () => {
  const cwd = folder({ "task.cmd": '@if "%1"=="build" echo yes\r\n' });
  assert.equal(
    (await dotenv(cwd, ["--", "task", "build"])).stdout.trim(),
    "yes",
  );
});
