import { runInPlace } from "../../host/child.ts";
import { codeOf, isMissing, isRefusal } from "../../host/read.ts";
import { load } from "../../loader/load.ts";
import { type Command, LOAD_FLAGS } from "../command.ts";
import { complain } from "../output.ts";

export const command: Command = {
  usage: "run [FLAGS] -- COMMAND [ARGUMENT ...]",
  summary: "Run a program with the variables, and no shell between",
  example: "dotenv run -f .env -f .env.local -- node server.js",
  operands: [1, Infinity],
  wraps: true,
  flags: LOAD_FLAGS,
  async run({ operands: [program, ...args], options }) {
    await load({ ...options, export: true });
    try {
      return await runInPlace(program!, args);
    } catch (error) {
      if (isRefusal(error)) throw error;
      if (isMissing(error) || (error as Error).name === "NotFound") {
        await complain(`${program}: no such command; check its name and PATH`);
        return 127;
      }
      await complain(
        `${program}: cannot be started (${
          codeOf(error) ?? (error as Error).message
        })`,
      );
      return 126;
    }
  },
};
