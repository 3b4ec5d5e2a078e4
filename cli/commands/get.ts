import { demandValue } from "../../loader/result.ts";
import { type Command, SCHEMA_FLAG, SHOW_FLAGS } from "../call/command.ts";
import { Loader, loadFor } from "../loading/loading.ts";
import { complain, printLines } from "../call/output.ts";

export const command: Command = {
  usage: "get KEY [FLAGS]",
  summary: "Print one value; the exit status is 1 if it is not set",
  example: 'psql "$(dotenv get DATABASE_URL)"',
  operands: [1, 1],
  variables: "all",
  flags: { schema: SCHEMA_FLAG, ...SHOW_FLAGS },
  async run(call) {
    const [key = ""] = call.operands;
    const loader = await Loader.of(call);
    const alsoUses = key ? [key] : [];
    const { values } = (await loadFor(call, loader, { alsoUses })).config;
    const value = key ? demandValue(values, key) : undefined;
    if (value === undefined) await complain(`${key} is not set`);
    else await printLines([value]);
    return value === undefined ? 1 : 0;
  },
};
