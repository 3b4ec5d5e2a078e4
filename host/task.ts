// Logic that does I/O is written once, as a generator of steps, and is run by
// either of two drivers.

/** One operation, in both of its forms. */
export interface Step {
  sync(): unknown;
  async(): Promise<unknown>;
}

export type Task<T> = Generator<Step, T, unknown>;

/** Does one operation, in the form that the driver picks. */
export function* step<T>(sync: () => T, async: () => Promise<T>): Task<T> {
  return (yield { sync, async }) as T;
}

/** A task with no step, for a result that is at hand. */
// deno-lint-ignore require-yield
export function* done<T>(result: T): Generator<never, T, unknown> {
  return result;
}

export function sleep(milliseconds: number): Task<unknown> {
  const cell = () => new Int32Array(new SharedArrayBuffer(4));
  return step<unknown>(
    () => Atomics.wait(cell(), 0, 0, milliseconds),
    () => new Promise((resolve) => setTimeout(resolve, milliseconds)),
  );
}

export function runSync<T>(task: Task<T>): T {
  let state = task.next();
  while (!state.done) {
    let result: unknown;
    try {
      result = state.value.sync();
    } catch (error) {
      state = task.throw(error);
      continue;
    }
    state = task.next(result);
  }
  return state.value;
}

export async function runAsync<T>(task: Task<T>): Promise<T> {
  let state = task.next();
  while (!state.done) {
    state = await state.value.async().then(
      (result) => task.next(result),
      (error) => task.throw(error),
    );
  }
  return state.value;
}
