import { load } from "../../mod.ts";
import { type Command, LOAD_FLAGS } from "../command.ts";
import { variable } from "../inputs.ts";
import { complain, printLines } from "../output.ts";

export const command: Command = {
  usage: "get KEY [FLAGS]",
  summary: "Print one value; the exit status is 1 if it is not set",
  example: 'psql "$(dotenv get DATABASE_URL)"',
  operands: [1, 1],
  flags: LOAD_FLAGS,
  async run({ operands: [key = ""], options }) {
    const values = await load(options);
    const value = Object.hasOwn(values, key)
      ? values[key]
      : variable(key, options);
    if (value === undefined) await complain(`${key} is not set`);
    else await printLines([value]);
    return value === undefined ? 1 : 0;
  },
};
