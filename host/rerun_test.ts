import assert from "node:assert/strict";
import {
  DENO_RUN,
  Folder,
  printed,
  screenOf,
  until,
} from "../testdata/helpers.ts";

const LOAD = `import "${new URL("../load.ts", import.meta.url)}";`;
const MOD = `import { loadSync } from "${new URL(
  "../mod.ts",
  import.meta.url,
)}";`;

const NARROW = "--allow-env=A,GONE,REAL";
const NOTED = `${NARROW},DOTENV_EXPORTED`;
const SERVER = "setInterval(() => {}, 1000);";

const ENDINGS: Record<string, [code: string, grant: string]> = {
  "ends": ["", NOTED],
  "runs on": [SERVER, "--allow-env"],
  "runs on, with no leave for a note": [
    `process.on("exit", () => show("exit")); ${SERVER}`,
    NARROW,
  ],
  "exits": ["Deno.exit(3);", NOTED],
  "throws": ["throw new Error('crash');", "--allow-env"],
  "throws later": ["setTimeout(() => { throw new Error('crash'); });", NOTED],
  "survives a rejection, and has an exit handler": [
    `process.on("unhandledRejection", () => setTimeout(() => show("alive")));
     process.on("exit", () => show("exit")); Promise.reject();`,
    NOTED,
  ],
};

/** Runs main.js under the watcher, saves a new .env between two cues, and gives what it printed. */
async function restarted(
  dir: Folder,
  grants: string[],
  env: Record<string, string>,
  [before, text, after]: [string, string, string],
): Promise<string> {
  const child = dir.spawn([...DENO_RUN, "--watch=.env", ...grants, "main.js"], {
    env,
  });
  const screen = screenOf(child);
  try {
    await until(() => screen.text.includes(before));
    await new Promise((resolve) => setTimeout(resolve, 300));
    dir.write(".env", text);
    await until(() => screen.text.includes(after));
  } finally {
    child.kill("SIGKILL");
    await child.status;
  }
  return screen.text;
}

for (const [name, [ending, grant]] of Object.entries(ENDINGS)) {
  Deno.test(`deno run --watch gives new values to a program that ${name}`, async () => {
    using dir = new Folder({
      ".env": "A=1\nGONE=1\nREAL=1",
      "main.js": `${LOAD}
        const show = (when) => console.log(when + ":" + ["A", "GONE", "REAL"].map((k) => Deno.env.get(k)));
        addEventListener("unload", () => show("unload"));
        show("start"); ${ending}`,
    });
    const text = await restarted(dir, ["--allow-read=.env", grant], {
      REAL: "e",
    }, ["start:1,1,e", "A=2\nREAL=2", "start:2,,e"]);
    assert.doesNotMatch(text, /:,/);
    if (!name.includes("throws")) assert.match(text, /unload:1,1,e/);
  });
}

Deno.test("deno run --watch starts again from what an export overrode", async () => {
  using dir = new Folder({
    ".env": "P=a:$P",
    other: "P=b:$P",
    "main.js": `${MOD}
      for (const path of [".env", "other"]) loadSync({ path, export: true, override: true });
      console.log(Deno.env.get("P"), Deno.env.has("DOTENV_EXPORTED"));`,
  });
  await restarted(dir, ["-RE"], { P: "e" }, [
    "b:a:e false",
    "P=c:$P",
    "b:c:e false",
  ]);
});

Deno.test("deno run --watch gives new values to /config and config()", async () => {
  const compat = (name: string) =>
    new URL(`../compat/${name}`, import.meta.url);
  using dir = new Folder({
    ".env": "A=1\nGONE=1",
    other: "REAL=other",
    "main.js": `import "${compat("config.ts")}";
      import { config } from "${compat("mod.ts")}";
      const show = () => ["A", "GONE", "REAL"].map((k) => Deno.env.get(k));
      const before = show();
      for (const path of ["other", ".env", "other"]) config({ path, override: true });
      console.log(before + " then " + show());`,
  });
  await restarted(dir, ["-RE"], { REAL: "e" }, [
    "1,1,e then 1,1,other",
    "A=2",
    "2,,e then 2,,other",
  ]);
});

const WORKER = `import { Worker } from "node:worker_threads";
  const work = (path, options) => new Promise((resolve) =>
    new Worker(path, options).on("message", resolve).on("error", resolve));`;

const FALSE_ALARMS = {
  "a logged error": `dispatchEvent(new ErrorEvent("error")); show();`,
  "a made-up unload":
    `dispatchEvent(new Event("unload")); await 0; await 0; show();`,
  "a captured rejection":
    `process.setUncaughtExceptionCaptureCallback(() => setTimeout(show)); Promise.reject(new Error());`,
  "a crash reporter":
    `process.on("uncaughtExceptionMonitor", show).on("uncaughtException", () => {});
     setTimeout(() => { throw new Error(); });`,
  "a worker that throws": `${WORKER} await work("./throws.js"); show();`,
  "an alarm, and then a load of another file":
    `${MOD} dispatchEvent(new ErrorEvent("error")); loadSync({ path: "other", export: true }); show();`,
  "an alarm, and then a worker's load":
    `${WORKER} dispatchEvent(new ErrorEvent("error")); await work("./other.js"); show();`,
};

for (const [name, code] of Object.entries(FALSE_ALARMS)) {
  Deno.test(`a program keeps its variables after ${name}`, async () => {
    using dir = new Folder({
      ".env": "A=1",
      other: "A=2",
      "throws.js": `${LOAD} throw new Error();`,
      "other.js":
        `${MOD} loadSync({ path: "other", export: true }); throw new Error();`,
    });
    for (const grant of ["--allow-env", "--allow-env=A"]) {
      const program = `${LOAD}
        const show = () => console.log(Deno.env.get("A")); ${code}`;
      const { code: status, stdout } = await dir.deno(program, ["-R", grant]);
      assert.deepEqual([status, stdout], [0, "1\n"]);
    }
  });
}

Deno.test("a note is for no other process, and for no other test file", async () => {
  const show = 'console.log(Deno.env.get("A"));';
  using dir = new Folder({
    ".env": "A=1",
    "a_test.js": LOAD,
    "b_test.js": `${MOD} loadSync({ path: null }); ${show}`,
    "main.js": `${MOD}
      if (Deno.args[0]) { loadSync({ path: null }); ${show} Deno.exit(); }
      loadSync({ export: true });
      dispatchEvent(new ErrorEvent("error"));
      new Deno.Command(Deno.execPath(), { args: ["-A", "main.js", "child"], stdout: "inherit" }).outputSync();`,
  });
  assert.equal(printed(await dir.run([...DENO_RUN, "-A", "main.js"])), 1);
  const { stdout } = await dir.run([Deno.execPath(), "test", "-A"]);
  assert.match(stdout, /^1$/m);
});

Deno.test("a load in a Node worker sets its process.env, and Deno.env", async () => {
  using dir = new Folder({
    ".env": "A=1\nB=$A",
    "worker.js": `${LOAD} import { parentPort } from "node:worker_threads";
      parentPort.postMessage(process.env.A + process.env.B);`,
  });
  const program = `${WORKER}
    const seen = [await work("./worker.js"), Deno.env.get("A")];
    // These two do not inherit what the first has exported.
    for (const env of [{}, { A: "own" }]) seen.push(await work("./worker.js", { env }));
    console.log(JSON.stringify([...seen, Deno.env.get("A")]));`;
  assert.deepEqual(
    printed(await dir.deno(program, ["-RE"])),
    ["11", "1", "11", "own1", "1"],
  );
});
