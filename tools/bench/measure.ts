// Timing and reporting. Rivals take turns, round after round, so that a busy
// moment on the machine costs each of them alike.

export function median(numbers: number[]): number {
  return numbers.toSorted((a, b) => a - b)[numbers.length >> 1]!;
}

/** Holds the last result, so that no call can be optimised away. */
export let kept: unknown;

/** The median milliseconds of one call of each action. */
export function race(
  actions: Record<string, () => unknown>,
  rounds: number,
  roundMilliseconds = 0,
): Record<string, number> {
  const times = Object.keys(actions).map((): number[] => []);
  const warmUp = Math.ceil(rounds / 5);
  for (let round = -warmUp; round < rounds; round++) {
    for (const [index, action] of Object.values(actions).entries()) {
      const start = performance.now();
      let calls = 0;
      let elapsed: number;
      do {
        kept = action();
        calls++;
      } while ((elapsed = performance.now() - start) < roundMilliseconds);
      if (round >= 0) times[index]!.push(elapsed / calls);
    }
  }
  return Object.fromEntries(
    Object.keys(actions).map((name, i) => [name, median(times[i]!)]),
  );
}

export function figure(number: number): string {
  return number.toLocaleString("en", { maximumSignificantDigits: 3 });
}

export function printTable(
  title: string,
  head: string[],
  rows: string[][],
): void {
  const lines = [head, head.map(() => "---"), ...rows].map((row) =>
    `| ${row.join(" | ")} |`
  );
  console.log(`\n## ${title}\n\n${lines.join("\n")}`);
}
