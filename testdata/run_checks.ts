// What `dotenv run` promises, for whichever runtime `cli` starts it on.

import assert from "node:assert/strict";
import {
  dotenv,
  Folder,
  outcome,
  screenOf,
  signalParent,
  success,
  until,
  utf8,
} from "./helpers.ts";

export async function checkRun(cli: string[]): Promise<void> {
  using dir = new Folder({ ".env": "A='$x; y'\nB=file", plain: "" });
  const run = (...args: string[]) =>
    dotenv(dir, ["run", ...args], { cli, env: { B: "env" } });
  assert.deepEqual(
    await run("--", "printenv", "A", "B"),
    success("$x; y\nenv\n"),
  );
  assert.deepEqual(await run("--override", "printenv", "B"), success("file\n"));
  assert.deepEqual(
    await run("echo", "$A", "--help", "--"),
    success("$A --help --\n"),
  );
  assert.deepEqual(
    await dotenv(dir, "run -- cat", { cli, input: utf8("in") }),
    success("in"),
  );
  assert.equal((await run("--", "sh", "-c", "exit 7")).code, 7);
  assert.equal((await run("--", "sh", "-c", "kill -KILL $$")).code, 137);
  assert.equal((await run("--", "no-such-command")).code, 127);
  assert.equal((await run("--", "./plain")).code, 126);
  assert.deepEqual(
    await run("--expand-args", "printf", "<%s>", "${A}", "$B${N:-!}", "\\$B"),
    success("<$x; y><env!><$B>"),
  );
  const unmet = await run("--expand-args", "echo", "${N:?}");
  assert.deepEqual([unmet.code, unmet.stdout], [1, ""]);
  assert.match(unmet.stderr, /argument 1 needs a value for N/);
  const refused = await run("--required", "Z", "--", "echo", "ran");
  assert.deepEqual([refused.code, refused.stdout], [1, ""]);

  for (
    const signal of [
      "SIGINT",
      "SIGTERM",
      "SIGHUP",
      "SIGQUIT",
      "SIGUSR1",
      "SIGUSR2",
      "SIGWINCH",
    ] as const
  ) {
    const script = `trap 'sleep .1; exit 9' ${signal.slice(3)}; echo ready
      for i in $(seq 200); do sleep .05; done`;
    const child = dir.spawn([...cli, "run", "--", "sh", "-c", script]);
    const reader = child.stdout.getReader();
    await reader.read();
    reader.releaseLock();
    child.kill(signal);
    const { code, stderr } = await outcome(child);
    assert.equal(code, 9, signal);
    assert.match(
      stderr,
      signal === "SIGUSR1" ? /^$|debugger|inspector/i : /^$/,
    );
  }
}

export async function checkRedact(cli: string[]): Promise<void> {
  using dir = new Folder({
    ".env":
      "TOKEN=hunter2\nURL=db://u:hunter3@h\nPUBLIC_KEY=visible\nMARKED=hunter4",
    ".env.example": "MARKED= # @sensitive",
  });
  const command = [...cli, "run", "--redact", "sh", "-c"];
  const run = (script: string) =>
    dir.run([...command, script], { env: { CI_TOKEN: "hunter5" } });
  assert.deepEqual(
    await run(`printf hun; sleep .2; echo ter2 $URL $PUBLIC_KEY $CI_TOKEN
      echo $MARKED >&2; printf hunt; test $TOKEN = hunter2 && exit 7`),
    {
      code: 7,
      stdout: "[TOKEN] db://u:[URL]@h visible [CI_TOKEN]\nhunt",
      stderr: "[MARKED]\n",
    },
  );
  // It waits neither for what is left in the background, nor for a line end.
  assert.deepEqual(await run("sleep 60 & echo left"), success("left\n"));
  const child = dir.spawn([
    ...command,
    "trap 'exit 9' TERM; printf 'Name? '; while :; do sleep .05; done",
  ]);
  const screen = screenOf(child);
  await until(() => screen.text === "Name? ");
  child.kill("SIGTERM");
  assert.equal((await child.status).code, 9);

  dir.write("binary", crypto.getRandomValues(new Uint8Array(65536)));
  const piped = (script: string, then: string) =>
    dir.run([
      "bash",
      "-c",
      `set -o pipefail; "$@" | ${then}`,
      "bash",
      ...command,
      script,
    ]);
  assert.deepEqual(
    await piped("cat binary", "(sleep 1; cmp - binary)"),
    success(),
  );
  if (cli.some((word) => word.endsWith("bun"))) return;
  for (const script of ["seq 1 1000000", "echo hi"]) {
    const full = ["sh", "-c", '"$@" >/dev/full', "sh", ...command, script];
    const { code, stderr } = await dir.run(full);
    assert.notEqual(code, 0);
    assert.match(stderr, /cannot pass on the output/);
  }
  assert.deepEqual(await piped("exec yes", "head -1"), {
    code: 141,
    stdout: "y\n",
    stderr: "",
  });
  assert.equal((await run("echo $TOKEN >/dev/stderr")).stderr, "[TOKEN]\n");
}

export async function checkRestart(cli: string[]): Promise<void> {
  // Most of each is a wait for the 3 seconds that a program has to end.
  await Promise.all([
    checkChanges(cli),
    checkFamily(cli, "SIGTERM"),
    checkFamily(cli, "SIGHUP"),
    checkDetached(cli),
  ]);
}

async function checkChanges(cli: string[]): Promise<void> {
  using dir = new Folder({ ".env": "A=stubborn\nB=b" });
  const script =
    `case $A in stubborn) trap '' TERM;; *) trap 'echo term; exit 9' TERM;; esac
    echo "<$A$B>"; test $A = brief && exit 3
    for i in $(seq 600); do sleep .05; done`;
  const child = dir.spawn([...cli, "run", "--watch", "sh", "-c", script]);
  const screen = screenOf(child);
  const steps = [
    ["<stubbornb>", "A=polite"],
    ["<polite>", "A=${N:?}"],
    ["last good values", "A=brief"],
    ["status 3; waiting", "A=last"],
  ];
  for (const [cue, text] of steps) {
    await until(() => screen.text.includes(cue!));
    dir.write(".env", text!);
  }
  await until(() => screen.text.includes("<last>"));
  child.kill("SIGTERM");
  assert.equal((await child.status).code, 9);
  assert.match(screen.text, /term\n<brief>/);
}

/** An agent that has detached outlives a restart, and the watcher. */
async function checkDetached(cli: string[]): Promise<void> {
  using dir = new Folder({ ".env": "A=1", agent: "" });
  const script =
    `test $A = 1 && setsid sh -c 'echo $$ >agent; exec flock -F agent.lock sleep 30' >/dev/null 2>&1 &
    echo "<$A>"; exec sleep 30`;
  const child = dir.spawn([...cli, "run", "--watch", "sh", "-c", script]);
  const screen = screenOf(child);
  await until(() => dir.read("agent"));
  dir.write(".env", "A=2");
  await until(() => screen.text.includes("<2>"));
  child.kill("SIGTERM");
  await child.status;
  const { code } = await dir.run(["flock", "-n", "agent.lock", "true"]);
  assert.equal(code, 1, "the agent was ended");
  Deno.kill(Number(dir.read("agent")), "SIGKILL");
}

/** `run` dies of SIGINT or SIGHUP if its program does, and otherwise exits. */
export async function checkEnding(cli: string[]): Promise<void> {
  using dir = new Folder();
  const endings = [
    ["kill -INT $$", 130, "SIGINT"],
    ["kill -HUP $$", 129, "SIGHUP"],
    ["kill -TERM $$", 143, null],
    ["exit 130", 130, null],
  ] as const;
  for (const flags of [[], ["--redact"]]) {
    for (const [script, ...expected] of endings) {
      const child = dir.spawn([...cli, "run", ...flags, "sh", "-c", script]);
      const { code, signal } = await child.output();
      assert.deepEqual([code, signal], expected, `${flags} ${script}`);
    }
  }

  const command = cli.map((word) => `'${word}'`).join(" ");
  for (const flag of ["", "--watch"]) {
    dir.write(
      "steps.sh",
      `${command} run ${flag} sh -c 'echo ready; exec sleep 9'; echo next step`,
    );
    const screen = await inTerminal(dir, "bash steps.sh", ["ready", "\x03"]);
    assert.doesNotMatch(
      screen,
      /next step/,
      `Ctrl-C must stop the script ${flag}`,
    );
  }

  // The terminal hangs up, and the program ends in its own time.
  dir.write("status", "");
  dir.write(
    "hang.sh",
    `trap : HUP
    ${command} run sh -c 'touch ready; while [ ! -e hung ]; do sleep .05; done; exit 7'
    echo $? >status`,
  );
  const terminal = dir.spawn(["script", "-qec", "sh hang.sh", "/dev/null"], {
    stdin: "piped",
    env: { SHELL: "/bin/sh" },
  });
  await until(() =>
    [...Deno.readDirSync(dir.root)].some(({ name }) => name === "ready")
  );
  terminal.kill("SIGKILL");
  await terminal.status;
  dir.write("hung", "");
  await until(() => dir.read("status"));
  await Promise.all([terminal.stdin.close(), terminal.output()]);
  assert.match(dir.read("status"), /^(?:7|129)\n$/);
}

/** Each member holds a lock, as a server does its port, and so must be gone before the next starts. */
async function checkFamily(cli: string[], signal: Deno.Signal): Promise<void> {
  using dir = new Folder({
    ".env": "A=1",
    "member.sh": `exec 9>$1.lock; flock -n 9 || echo TAKEN
      if [ $1$2 = stubborn1 ]; then trap '' TERM; else trap "echo term $1$2; exit" TERM; fi
      echo up $1$2; for i in $(seq 600); do sleep .05; done`,
  });
  const names = ["stubborn", "orphan", "bare"];
  const script = `sh member.sh stubborn $A & (sh member.sh orphan $A &)
    env -i sh member.sh bare $A; true`;
  const child = dir.spawn([...cli, "run", "--watch", "sh", "-c", script]);
  const screen = screenOf(child);
  const all = (word: string, run: number) => () =>
    names.every((name) => screen.text.includes(`${word} ${name}${run}`));
  await until(all("up", 1));
  dir.write(".env", "A=2");
  await until(all("up", 2));
  child.kill(signal);
  await child.status;
  for (const name of names) {
    const { code } = await dir.run(["flock", "-n", `${name}.lock`, "true"]);
    assert.equal(code, 0, `${name} has outlived the watcher`);
  }
  await until(all("term", 2));
  assert.match(screen.text, /^(?=.*term orphan1)(?=.*term bare1)(?!.*TAKEN)/s);
}

/** Runs a shell command in a real terminal, and types some keys at each cue. */
export async function inTerminal(
  dir: Folder,
  command: string,
  ...steps: [cue: string, keys: string][]
): Promise<string> {
  const child = dir.spawn(["script", "-qec", command, "/dev/null"], {
    stdin: "piped",
    stderr: "null",
    env: { NO_COLOR: "", SHELL: "/bin/sh" },
  });
  const keyboard = child.stdin.getWriter();
  let screen = "";
  for await (const text of child.stdout.pipeThrough(new TextDecoderStream())) {
    screen += text;
    if (steps[0] && screen.includes(steps[0][0])) {
      await keyboard.write(utf8(steps.shift()![1]));
    }
  }
  await keyboard.close();
  return `${screen}[${(await child.status).code}]`;
}

/** Needs the `script` of util-linux. */
export async function checkTerminal(cli: string[]): Promise<void> {
  using dir = new Folder({
    "count.sh":
      `trap 'echo INT' INT QUIT; echo ready; for i in $(seq 20); do sleep .05; done`,
  });
  const command = `exec ${cli.map((word) => `'${word}'`).join(" ")}`;
  const set = (keys: string) =>
    inTerminal(dir, `${command} set A`, ["hidden", keys]);
  assert.equal(
    await set("no\x15huntx\x7fer\x1b[D é\r"),
    "Value of A (hidden): \r\n[0]",
  );
  assert.equal(dir.read(".env"), "A='hunter é'\n");
  assert.match(await set("other\x03"), /\[130\]$/);
  assert.equal(dir.read(".env"), "A='hunter é'\n");
  await set("one\rtwo\r");
  assert.equal(dir.read(".env"), "A='one\ntwo'\n");

  assert.ok(
    (await inTerminal(dir, `${command} explain`)).includes("\x1b[1mKEY"),
  );
  assert.ok(
    !(await inTerminal(dir, `export NO_COLOR=1; ${command} explain`)).includes(
      "\x1b",
    ),
  );

  for (
    const [setting, shown] of [["", "1"], ["NO_COLOR=1", ""], [
      "FORCE_COLOR=0",
      "0",
    ]]
  ) {
    const show = `run --redact -- sh -c 'printf "<$FORCE_COLOR>"'`;
    const screen = await inTerminal(
      dir,
      `export A ${setting}; ${command} ${show}`,
    );
    assert.equal(screen, `<${shown}>[0]`);
  }
  const endWatcher = signalParent("TERM");
  assert.match(
    await inTerminal(
      dir,
      `${command} run --watch sh -c 'echo ready; read a; echo "<$a>"; ${endWatcher}'`,
      ["ready", "typed\r"],
    ),
    /<typed>/,
  );

  for (const [key, flag] of [["\x03", ""], ["\x1c", ""], ["\x03", "--watch"]]) {
    const screen = await inTerminal(
      dir,
      `ulimit -c 0; ${command} run ${flag} -- sh count.sh`,
      ["ready", key!],
    );
    assert.equal(
      screen.match(/INT/g)?.length,
      1,
      "a key's signal must arrive once",
    );
  }
  const killed = await inTerminal(
    dir,
    `${command} run -- sh -c '${signalParent("INT")}; exec sleep 9'`,
  );
  assert.equal(killed, "[130]");
}
