import { catchSignals } from "../../host/child.ts";
import type { OnRead } from "../../host/read.ts";
import { runAsync } from "../../host/task.ts";
import { loadTask } from "../../loader/opt_in.ts";
import { type Command, LOAD_FLAGS } from "../command.ts";
import { start } from "../run/program.ts";

export const command: Command = {
  usage: "run [FLAGS] -- COMMAND [ARGUMENT ...]",
  summary: "Run a program with the variables, and no shell between",
  example: "dotenv run -f .env -f .env.local -- node server.js",
  operands: [1, Infinity],
  wraps: true,
  flags: {
    watch: { help: "restart the program when a value changes" },
    ...LOAD_FLAGS,
  },
  async run({ operands, flags, options }) {
    const load = (onRead?: OnRead) =>
      runAsync(
        loadTask({ ...options, export: true, cache: false }, { onRead }),
      );
    if (flags.watch) {
      const { runAndRestart } = await import("../run/restart.ts");
      return await runAndRestart(load, () => start(operands));
    }
    await load();
    catchSignals((signal, delivered) => delivered || program.kill(signal));
    const program = start(operands);
    return await program.status;
  },
};
