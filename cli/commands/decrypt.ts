import { changedBytes } from "../../edit/update.ts";
import { readFile } from "../../host/read.ts";
import { runAsync } from "../../host/task.ts";
import { readStdin, write } from "../../host/terminal.ts";
import { decryptFile, decryptText } from "../secrets/files.ts";
import { type Call, type Command, DECRYPT_FLAGS } from "../call/command.ts";
import { targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { complain } from "../call/output.ts";

export const command: Command = {
  usage: "decrypt [KEY ...] [--stdout] [FLAGS]",
  summary: "Decrypt values in place",
  example: "dotenv decrypt API_TOKEN",
  operands: [0, Infinity],
  flags: {
    stdout: { help: "print the decrypted file, and write nothing" },
    ...DECRYPT_FLAGS,
  },
  run: (call) => call.flags.stdout ? printDecrypted(call) : decryptFiles(call),
};

async function decryptFiles(call: Call): Promise<number> {
  const options = fileOptionsOf(call);
  let status = 0;
  for (const path of targetsOf(call.options)) {
    const left = await runAsync(decryptFile(path, call.operands, options));
    for (const message of left) await complain(message);
    if (left.length > 0) status = 1;
  }
  return status;
}

/** Prints the bytes that `decryptFiles` would write, or after any fault nothing. */
async function printDecrypted(call: Call): Promise<number> {
  const options = fileOptionsOf(call);
  const paths = targetsOf(call.options, { onlyRead: true });
  const outputs: Uint8Array[] = [];
  for (const [index, path] of paths.entries()) {
    const [name, old] = path === "-"
      ? ["stdin", await readStdin()]
      : [path, await runAsync(readFile(path))];
    const changed = changedBytes(
      old,
      name,
      options,
      function* (source, exists) {
        const { text, left } = yield* decryptText(
          source,
          exists,
          call.operands,
          options,
        );
        if (left.length > 0) throw new Error(left.join("\n"));
        // The next file must not run on in this one's last value.
        const needsLineEnd = index < paths.length - 1 && /[^\n\r]$/.test(text);
        return needsLineEnd ? `${text}\n` : text;
      },
    );
    outputs.push(await runAsync(changed) ?? old!);
  }
  for (const bytes of outputs) await write("stdout", bytes);
  return 0;
}
