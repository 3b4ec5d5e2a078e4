import type { Draft } from "../../edit/draft.ts";
import { encode } from "../../edit/encode.ts";
import { rewriteText } from "../../edit/update.ts";
import { catchSignals } from "../../host/child.ts";
import { privateFolder, startEditor } from "../../host/editor.ts";
import { Family } from "../../host/family.ts";
import { paths } from "../../host/paths.ts";
import { infoAt } from "../../host/read.ts";
import { builtin } from "../../host/runtime.ts";
import { statusOf } from "../../host/spawn.ts";
import { runAsync } from "../../host/task.ts";
import { askHidden, exit, isTerminal } from "../../host/terminal.ts";
import { isEncrypted } from "../../leaks/clear.ts";
import { open, type Opened, seal } from "../../secrets/copy.ts";
import type { FileOptions } from "../../secrets/file_keys.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { type Command, DECRYPT_FLAGS } from "../command.ts";
import { draftOf, fileOptionsOf, readTarget, targetsOf } from "../inputs.ts";
import { complain } from "../output.ts";
import { endsPrograms } from "../run/program.ts";

/** The editor while it runs, and the folder of the copy while that is ours to remove. */
const editor = new Family();
let folder: string | undefined;

export const command: Command = {
  usage: "edit [FLAGS]",
  summary: "Edit an encrypted file as plain text, in $VISUAL or $EDITOR",
  example: "dotenv edit -f .env.production",
  operands: [0, 0],
  flags: DECRYPT_FLAGS,
  async run(call) {
    const options = fileOptionsOf(call);
    catchSignals((signal, delivered) => {
      // What a key means is for the editor to say.
      if (!endsPrograms(signal) || (delivered && editor.head)) return;
      editor.signal("TERM");
      removeCopy();
      exit(statusOf(null, signal));
    });
    for (const path of targetsOf(call.options)) {
      const file = await runAsync(infoAt(path)) && await draftOf(path, options);
      if (file?.assignments.some(isEncrypted)) {
        const opened = await runAsync(open(file, options));
        await editCopy(opened, options).finally(removeCopy);
      } else await runEditor(path);
    }
    return 0;
  },
};

async function runEditor(path: string): Promise<void> {
  const status = await editor.follow(startEditor(path));
  if (status === 0) return;
  throw new Error(
    `the editor ended with status ${status}, so dotenv wrote nothing; $VISUAL or $EDITOR names it`,
  );
}

function removeCopy(): void {
  const how = { recursive: true, force: true, maxRetries: 5 };
  if (folder) builtin("node:fs").rmSync(folder, how);
  folder = undefined;
}

async function editCopy(opened: Opened, options: FileOptions): Promise<void> {
  const path = opened.file.source.path!;
  const copy = paths.join(folder = privateFolder(), paths.split(path)[1]);
  const append = (text: string) =>
    builtin("node:fs").appendFileSync(copy, encode(text, "utf-8"), {
      mode: 0o600,
    });
  append(opened.copy.source.text.replace(/^\ufeff/, ""));
  for (;;) {
    await runEditor(copy);
    try {
      return await save(copy, opened, options);
    } catch (error) {
      await complain((error as Error).message);
    }
    const answer = isTerminal("stdin")
      ? await askHidden("Edit it again? [Y/n] ")
      : undefined;
    const now = /^\s*(?:y|$)/i.test(answer ?? "n") &&
      await draftOf(path, options)
        .then((file) => runAsync(open(file, options))).catch(({ message }) =>
          complain(message)
        );
    if (!now) {
      folder = undefined;
      throw new Error(
        `nothing was written; your text is in ${copy}, in the clear, so delete it when you are done`,
      );
    }
    append(conflictOf(opened.copy, now.copy));
    opened = now;
  }
}

async function save(
  copy: string,
  opened: Opened,
  options: FileOptions,
): Promise<void> {
  const { text: before, path } = opened.file.source;
  // The byte-order mark belongs to the file, whatever the editor makes of it.
  const text = (await readTarget(copy, { dialect: options.dialect })).text
    .replace(/^\ufeff?/, before[0] === "\ufeff" ? "\ufeff" : "");
  if (text === opened.copy.source.text) return;
  const sealed = await runAsync(seal(new SourceText(text, copy), opened));
  await runAsync(rewriteText(path!, options, (now) => {
    if (now.text === before) return sealed;
    throw new Error(
      `${path} has changed since it was opened; bring those changes into your text`,
    );
  }));
}

/** What others did to the file meanwhile, between marks that cannot be saved. */
function conflictOf(old: Draft, now: Draft): string {
  const [a, b] = [old, now].map(({ source }) => source.text.split(/\r\n?|\n/));
  const lost = a!.filter((line) => !b!.includes(line));
  const gained = b!.filter((line) => !a!.includes(line));
  if (lost.length + gained.length === 0) return "";
  return [
    "",
    "<<<<<<< meanwhile, the file has lost",
    ...lost,
    "=======",
    ...gained,
    ">>>>>>> and gained",
    "",
  ].join(now.eol);
}
