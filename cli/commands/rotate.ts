import { Environment } from "../../host/environment.ts";
import { runAsync } from "../../host/task.ts";
import { openAll, type Rotated, rotateFile } from "../secrets/rotate.ts";
import { type Command, DECRYPT_FLAGS } from "../call/command.ts";
import { warnIfTracked } from "../secrets/encrypted.ts";
import { draftOf, targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { complain, count } from "../call/output.ts";

export const command: Command = {
  usage: "rotate [FLAGS]",
  summary: "Make a new pair of keys, and encrypt every value again",
  example: "dotenv rotate -f .env.production",
  operands: [0, 0],
  flags: DECRYPT_FLAGS,
  async run(call) {
    const { options } = call;
    const how = fileOptionsOf(call);
    const paths = targetsOf(options);
    // If one file cannot be opened, none is changed.
    for (const path of paths) {
      await runAsync(openAll(await draftOf(path, options), how));
    }
    const pairs = new Map();
    const done = new Map<string, Rotated>();
    try {
      for (const path of paths) {
        done.set(path, await runAsync(rotateFile(path, how, pairs)));
      }
    } finally {
      // A file that has a new key needs it deployed, whatever befalls the next.
      await report(done);
    }
    return 0;
  },
};

async function report(done: Map<string, Rotated>): Promise<void> {
  for (const [path, rotated] of done) {
    const { name, keysPath, list, hasNamesakes, count: values } = rotated;
    // Lines may share a name. One only gains keys, so its later text holds its earlier.
    const isInSameLine = (each: Rotated) =>
      each.name === name && each.keysPath === keysPath &&
      (each.list.includes(list) || list.includes(each.list));
    const { size } = new Set(
      [...done.values()].filter(isInSameLine).map((each) => each.publicKey),
    );
    const stale = new Environment().get(name) !== undefined;
    await complain(
      [
        `${path}: ${count(values, "value")} encrypted again; the new key is ${
          size > 1 ? `one of the first ${size}` : "first"
        } in ${name}, in ${keysPath}`,
        "Deploy the new key before the file, and share it with those who need it.",
        hasNamesakes &&
        'Several lines have that name, and "dotenv get" prints only the last, so copy the one that has changed.',
        rotated.others.length > 0 &&
        `The file still has an old public key, to which dotenvx may go on encrypting; remove ${
          rotated.others.join(", ")
        }.`,
        rotated.leftOutOf &&
        `Keys of ${rotated.leftOutOf} that may belong to other files were left out of that list; keep them, if older commits need them.`,
        stale && `Update ${name} in this environment too.`,
        "After a leak, change the secrets themselves: the old key still opens older commits.",
      ].filter(Boolean).join("\n"),
    );
    await warnIfTracked(keysPath);
  }
}
