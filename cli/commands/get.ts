import { type Command, LOAD_FLAGS, SCHEMA_FLAG } from "../command.ts";
import { variable } from "../inputs.ts";
import { valuesFor } from "../loading.ts";
import { complain, printLines } from "../output.ts";

export const command: Command = {
  usage: "get KEY [FLAGS]",
  summary: "Print one value; the exit status is 1 if it is not set",
  example: 'psql "$(dotenv get DATABASE_URL)"',
  operands: [1, 1],
  flags: { schema: SCHEMA_FLAG, ...LOAD_FLAGS },
  async run(call) {
    const { operands: [key = ""], options } = call;
    const values = await valuesFor(call);
    const value = Object.hasOwn(values, key)
      ? values[key]
      : variable(key, options);
    if (value === undefined) await complain(`${key} is not set`);
    else await printLines([value]);
    return value === undefined ? 1 : 0;
  },
};
