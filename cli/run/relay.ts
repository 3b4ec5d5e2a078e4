// A program's output, passed on without its secrets.

import type { Child } from "../../host/spawn.ts";
import { write } from "../../host/terminal.ts";
import type { Secret } from "../secrets.ts";
import { Redactor } from "./redactor.ts";

/**
 * What a program leaves in the background may hold its pipes for ever. So once
 * it has ended, a pipe is read for only so many milliseconds and bytes more.
 */
const LAST_WAIT = 300;
const LAST_BYTES = 4 * 1024 * 1024;

export async function relay(child: Child, secrets: Secret[]): Promise<void> {
  await Promise.all([
    copy(child, "stdout", secrets),
    copy(child, "stderr", secrets),
  ]);
}

async function copy(
  child: Child,
  name: "stdout" | "stderr",
  secrets: Secret[],
): Promise<void> {
  const redactor = new Redactor(secrets);
  const reader = child.output(name).getReader();
  const close = () => reader.cancel().catch(() => {});
  let left: { wait: number; bytes: number } | undefined;
  let timer: ReturnType<typeof setTimeout> | undefined;
  let reading = false;
  const onEnd = (): void => {
    left = { wait: LAST_WAIT, bytes: LAST_BYTES };
    if (reading) timer = setTimeout(close, left.wait);
  };
  child.status.then(onEnd, onEnd);

  for (let open = true; open;) {
    const start = left && performance.now();
    if (left) timer = setTimeout(close, left.wait);
    reading = true;
    const { value } = await reader.read();
    reading = false;
    clearTimeout(timer);
    if (left && start) {
      left.wait -= performance.now() - start;
      left.bytes -= value?.length ?? 0;
      if (left.wait < 0 || left.bytes < 0) await close();
    }
    const shown = redactor.push(value);
    open = (shown.length === 0 || await write(name, shown)) &&
      value !== undefined;
  }
  // If our reader has left, the program learns of it as it would without us.
  await close();
}
