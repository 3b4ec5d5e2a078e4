// The processes of runner.ts. A test file keeps those that it has started.

import { fileURLToPath } from "node:url";

const MARK = crypto.randomUUID();
const END = new RegExp(`${MARK}(\\d+)\n$`);

interface Request {
  cwd: string;
  env: Record<string, string>;
  args: string[];
}

const idle: Deno.ChildProcess[] = [];

/** These commands start no program of the user's, and set no variable. */
const LEAVES_NOTHING =
  /^(?:get|print|set|unset|check|fix|explain|permissions|example|types|encrypt|decrypt|rotate|guard)$/;

/** These do, or name the script that is running, or leave a module or a file in a cache. */
const NEEDS_ITS_OWN = /^--(?:commands|install|cache)$|\.[cm]?[jt]s$/;

export function mayShareProcess(args: string[]): boolean {
  return LEAVES_NOTHING.test(args[0] ?? "") &&
    !args.some((each) => NEEDS_ITS_OWN.test(each));
}

/** Requests that overlap get a process each, so they really do run at once. */
export async function runShared(
  request: Request,
): Promise<{ code: number; stdout: string; stderr: string }> {
  const child = idle.pop() ?? start();
  child.ref();
  const input = child.stdin.getWriter();
  await input.write(new TextEncoder().encode(`${JSON.stringify(request)}\n`));
  input.releaseLock();
  const [out, err] = await Promise.all(
    [child.stdout, child.stderr].map(answerIn),
  );
  const code = END.exec(out!)?.[1];
  if (!code) throw new Error(`the command ended its process: ${err}`);
  child.unref();
  idle.push(child);
  return {
    code: Number(code),
    stdout: out!.replace(END, ""),
    stderr: err!.replace(END, ""),
  };
}

/** It ends when its stdin is closed, with the test file. */
function start(): Deno.ChildProcess {
  const script = fileURLToPath(new URL("runner.ts", import.meta.url));
  return new Deno.Command(Deno.execPath(), {
    args: ["run", "--quiet", "-A", script, MARK],
    env: { NO_COLOR: "1" },
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
}

async function answerIn(stream: ReadableStream<Uint8Array>): Promise<string> {
  const decoder = new TextDecoder();
  let text = "";
  for await (const chunk of stream.values({ preventCancel: true })) {
    text += decoder.decode(chunk, { stream: true });
    if (END.test(text.slice(-50))) break;
  }
  return text;
}
