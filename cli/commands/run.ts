import { catchSignals } from "../../host/child.ts";
import type { OnRead } from "../../host/read.ts";
import { exportValues } from "../../loader/pipeline.ts";
import { resultOf } from "../../loader/values.ts";
import { type Command, LOAD_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { loadFor } from "../loading.ts";
import { start } from "../run/program.ts";

export const command: Command = {
  usage: "run [FLAGS] -- COMMAND [ARGUMENT ...]",
  summary: "Run a program with the variables, and no shell between",
  example: "dotenv run -f .env -f .env.local -- node server.js",
  operands: [1, Infinity],
  wraps: true,
  flags: {
    watch: { help: "restart the program when a value changes" },
    schema: SCHEMA_FLAG,
    ...LOAD_FLAGS,
  },
  async run(call) {
    const { operands, flags } = call;
    const options = { ...call.options, export: true, cache: false };
    const load = async (onRead?: OnRead): Promise<Record<string, string>> => {
      const { config } = await loadFor({ ...call, options }, { onRead });
      exportValues(config);
      return resultOf(config.values, config.demanded);
    };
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
