import type { Draft } from "../../edit/draft.ts";
import { encode } from "../../edit/encode.ts";
import { rewriteText } from "../../edit/update.ts";
import { catchSignals } from "../../host/child.ts";
import { privateFolder, startEditor } from "../../host/editor.ts";
import { endBy, exit } from "../../host/exit.ts";
import { Family } from "../../host/family.ts";
import { paths } from "../../host/paths.ts";
import { infoAt, readFile } from "../../host/read.ts";
import { builtin } from "../../host/runtime.ts";
import { statusOf } from "../../host/spawn.ts";
import { runAsync } from "../../host/task.ts";
import { askHidden, isTerminal } from "../../host/terminal.ts";
import { open, type Opened, seal } from "../secrets/copy.ts";
import { type FileOptions, keyringFor } from "../secrets/file_keys.ts";
import { SourceText } from "../../syntax/diagnostics.ts";
import { isEncrypted } from "../../syntax/dialect.ts";
import { shellWord } from "../../syntax/quote.ts";
import { type Command, DECRYPT_FLAGS, ENCRYPT_FLAGS } from "../call/command.ts";
import { notifyIfRetired } from "../secrets/encrypted.ts";
import { draftOf, readTarget, targetsOf } from "../call/inputs.ts";
import { fileOptionsOf } from "../secrets/options.ts";
import { complain, notify } from "../call/output.ts";
import { endsPrograms } from "../run/program.ts";

/** The editor while it runs, and the folder of the copy while that is ours to remove. */
const editor = new Family();
let folder: string | undefined;

export const command: Command = {
  usage: "edit [FLAGS]",
  summary: "Edit an encrypted file as plain text, in $VISUAL or $EDITOR",
  example: "dotenv edit -f .env.production",
  operands: [0, 0],
  flags: { ...DECRYPT_FLAGS, "public-only": ENCRYPT_FLAGS["public-only"]! },
  async run(call) {
    const options = fileOptionsOf(call);
    catchSignals((signal, delivered) => {
      // What a key means is for the editor to say.
      if (!endsPrograms(signal) || (delivered && editor.head)) return;
      editor.signal("TERM");
      removeCopy();
      endBy(signal);
      exit(statusOf(null, signal));
    });
    for (const path of targetsOf(call.options)) {
      const file = await runAsync(infoAt(path)) && await draftOf(path, options);
      const notice = file && isEncryptedFile(file, options)
        ? await editCopy(await runAsync(open(file, options)), options)
          .finally(removeCopy)
        : await editInPlace(path, { isNew: !file });
      if (notice) notify(call, notice);
      await notifyIfRetired(call, path);
    }
    return 0;
  },
};

/** Tells a public key from the placeholder of an example file, such as `your-key`. */
const LOOKS_LIKE_KEY = /^[\da-f]{31}[\da-f]+$/i;

/**
 * Whether a file has an encrypted value or a public key. The key is enough:
 * what is added to such a file is meant to be encrypted.
 */
function isEncryptedFile(file: Draft, options: FileOptions): boolean {
  if (file.assignments.some(isEncrypted)) return true;
  const { publicKey } = keyringFor(options).namesOf(file.source);
  return LOOKS_LIKE_KEY.test(publicKey?.raw ?? "");
}

/** What to tell the user at the end, if anything. */
type Notice = string | undefined;

interface Session {
  /** What to say, if the editor failed. */
  failure: string | undefined;
  /** Whether the editor ended too soon for anyone to have typed. */
  wasBrief: boolean;
}

/** The time under which an editor's session counts as brief, in milliseconds. */
const BRIEF = 2000;

async function runEditor(
  path: string,
  how: { isSecret: boolean },
): Promise<Session> {
  const start = performance.now();
  const status = await editor.follow(startEditor(path, how));
  return {
    failure: status === 0
      ? undefined
      : `the editor ended with status ${status}`,
    wasBrief: performance.now() - start < BRIEF,
  };
}

/** Gives the notice for an editor that left the text as it was, or throws if the editor failed. */
function noChange(path: string, { failure, wasBrief }: Session): Notice {
  if (failure) {
    throw new Error(
      `${failure}, and ${path} is unchanged; $VISUAL or $EDITOR names it`,
    );
  }
  const advice = wasBrief
    ? '; the editor ended at once, so if it is still open, close it and give it a flag to wait, as in EDITOR="code --wait"'
    : "";
  return `nothing changed in ${path}${advice}`;
}

/** Runs the editor on the file itself, since a plain file needs no copy. */
async function editInPlace(
  path: string,
  { isNew }: { isNew: boolean },
): Promise<Notice> {
  const contents = async () => String(await runAsync(readFile(path)));
  const before = await contents();
  const session = await runEditor(path, { isSecret: false });
  if (await contents() === before) return noChange(path, session);
  if (session.failure) {
    throw new Error(`${session.failure}; what it had saved is in ${path}`);
  }
  if (!isNew) return;
  const command = `dotenv encrypt -f ${shellWord(path)}`;
  return `${path} is new, and in the clear; to encrypt it, run: ${command}`;
}

function removeCopy(): void {
  const how = { recursive: true, force: true, maxRetries: 5 };
  if (folder) builtin("node:fs").rmSync(folder, how);
  folder = undefined;
}

async function editCopy(opened: Opened, options: FileOptions): Promise<Notice> {
  const path = opened.file.source.path!;
  folder = privateFolder();
  const copy = paths.join(folder, paths.split(path)[1]);
  const append = (text: string) =>
    builtin("node:fs").appendFileSync(copy, encode(text, "utf-8"), {
      mode: 0o600,
    });
  append(opened.copy.source.text.replace(/^\ufeff/, ""));
  for (;;) {
    const session = await runEditor(copy, { isSecret: true });
    const text = await editedText(copy, opened, options).catch(report);
    if (text === opened.copy.source.text) {
      return noChange(path, session);
    }
    if (session.failure) await complain(session.failure);
    else if (text !== undefined) {
      if (await save(text, copy, opened, options).then(() => true, report)) {
        return;
      }
    }
    const reopened = await wantsAnotherTry() &&
      await reopen(path, options).catch(report);
    if (!reopened) {
      // The copy is all that is left of the user's work, so it stays.
      folder = undefined;
      throw new Error(
        `nothing was written; your text is in ${copy}, in the clear, so delete it when you are done`,
      );
    }
    append(conflictOf(opened.copy, reopened.copy));
    opened = reopened;
  }
}

/** Tells of a failure that the user may yet mend in the editor. */
async function report({ message }: Error): Promise<undefined> {
  await complain(message);
}

async function wantsAnotherTry(): Promise<boolean> {
  if (!isTerminal("stdin")) return false;
  const answer = await askHidden("Edit it again? [Y/n] ");
  return answer !== undefined && /^\s*(?:y|$)/i.test(answer);
}

async function reopen(path: string, options: FileOptions): Promise<Opened> {
  return await runAsync(open(await draftOf(path, options), options));
}

/**
 * Reads the edited copy, with a byte-order mark only if the file has one. The
 * mark belongs to the file, whatever the editor makes of it.
 */
async function editedText(
  copy: string,
  { file }: Opened,
  { dialect }: FileOptions,
): Promise<string> {
  const { text } = await readTarget(copy, { dialect });
  const mark = file.source.text.startsWith("\ufeff") ? "\ufeff" : "";
  return text.replace(/^\ufeff?/, mark);
}

async function save(
  text: string,
  copy: string,
  opened: Opened,
  options: FileOptions,
): Promise<void> {
  const { text: before, path } = opened.file.source;
  const sealed = await runAsync(seal(new SourceText(text, copy), opened));
  await runAsync(rewriteText(path!, options, (now) => {
    if (now.text === before) return sealed;
    throw new Error(
      `${path} has changed since it was opened; bring those changes into your text`,
    );
  }));
}

/** Returns what others did to the file meanwhile, between marks that cannot be saved. */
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
