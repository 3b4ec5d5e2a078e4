// Three files share a keys file, and random things are done to them. After each,
// the rules about keys must hold.

import assert from "node:assert/strict";
import { parse } from "../../mod.ts";
import { keysIn } from "../../secrets/ecies.ts";
import { arePair } from "../../secrets/encrypt.ts";
import { dotenv, Folder, WINDOWS } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";

const MODES = ["production", "staging", "ci"];
const PUBLIC_LINE = /^DOTENV_PUBLIC_KEY.*\n/m;

/** A file's text, and the values that it must give. */
interface Version {
  text: string;
  values: Record<string, string>;
}

class Story {
  readonly dir = new Folder({ ".env.keys": "" });
  readonly told: string[] = [];
  readonly #random: Random;
  /** Each file's versions, the newest last. */
  readonly #versions = new Map<string, Version[]>();

  constructor(seed: number) {
    this.#random = new Random(seed);
    for (const mode of MODES) {
      this.#write(mode, { text: `DB=${mode}\n`, values: { DB: mode } });
    }
  }

  now(mode: string): Version {
    return this.#versions.get(mode)!.at(-1)!;
  }

  #write(mode: string, version: Version): boolean {
    this.dir.write(`.env.${mode}`, version.text);
    this.#versions.set(mode, [...this.#versions.get(mode) ?? [], version]);
    return true;
  }

  /** Runs a command. It may refuse, and must then leave the file as it was. */
  async #run(
    mode: string,
    args: string,
    changes = {},
    env = {},
  ): Promise<boolean> {
    const { code } = await dotenv(this.dir, `${args} --mode ${mode}`, { env });
    const text = this.dir.read(`.env.${mode}`);
    if (code !== 0) assert.equal(text, this.now(mode).text);
    return code === 0 &&
      this.#write(mode, {
        text,
        values: { ...this.now(mode).values, ...changes },
      });
  }

  /** Does one thing to one file. Gives the file, and the thing's name if it was done. */
  async step(): Promise<{ mode: string; done: string | undefined }> {
    const random = this.#random;
    const mode = random.pick(MODES);
    const other = random.pick(MODES.filter((each) => each !== mode));
    const [own, theirs] = [this.now(mode), this.now(other)];
    const value = `v${this.told.length}`;
    const actions = {
      encrypt: () => this.#run(mode, "encrypt"),
      set: () =>
        this.#run(mode, `set ${value} ${value} --encrypt`, { [value]: value }),
      edit: () =>
        this.#run(mode, "edit", { DB: value }, {
          EDITOR: `sed -i s/^DB=.*/DB=${value}/`,
        }),
      rotate: () => this.#run(mode, "rotate"),
      paste: () => {
        const lines = [...theirs.text.matchAll(/^(\w+)=('encrypted:.*)/gm)];
        if (lines.length === 0) return false;
        const [, key, ciphertext] = random.pick(lines);
        return this.#write(mode, {
          text: `${own.text}${value}=${ciphertext}\n`,
          values: { ...own.values, [value]: theirs.values[key!]! },
        });
      },
      "copy and rename": () =>
        this.#write(mode, {
          ...theirs,
          text: theirs.text.replace(
            /(?<=^DOTENV_PUBLIC_KEY_)\w+/m,
            mode.toUpperCase(),
          ),
        }),
      "lose the public key": () =>
        PUBLIC_LINE.test(own.text) &&
        this.#write(mode, { ...own, text: own.text.replace(PUBLIC_LINE, "") }),
      "go back": () =>
        this.#write(mode, random.pick(this.#versions.get(mode)!)),
    };
    const names = Object.keys(actions) as (keyof typeof actions)[];
    const name = this.told.length < 2 ? "encrypt" : random.pick(names);
    this.told.push(`${name} (${mode}, ${other})`);
    return { mode, done: await actions[name]() ? name : undefined };
  }

  /** Loads a file, and gives its values but the public key, or nothing if it does not open. */
  async load(
    mode: string,
    flags = "",
  ): Promise<Record<string, string> | undefined> {
    const { code, stdout } = await dotenv(
      this.dir,
      `print --format json -f .env.${mode} ${flags}`,
    );
    if (code !== 0) return;
    const values = JSON.parse(stdout);
    delete values[`DOTENV_PUBLIC_KEY_${mode.toUpperCase()}`];
    return values;
  }
}

/** Checks the three rules. Gives whether `check` had something to say of the file. */
async function checkRules(story: Story, mode: string): Promise<boolean> {
  const told = story.told.join("; ");
  const keys = keysIn(
    story.dir.read(".env.keys").match(/[\da-f]{64}/g)?.join() ?? "",
  );
  assert.equal(new Set(keys).size, keys.length, `a key has two names: ${told}`);
  for (const each of MODES) {
    assert.deepEqual(
      await story.load(each),
      story.now(each).values,
      `${each} lost a value: ${told}`,
    );
  }

  const publicKey =
    parse(story.now(mode).text)[`DOTENV_PUBLIC_KEY_${mode.toUpperCase()}`];
  if (!publicKey) {
    // Only the line of its name tells its key, and a load's notice is all that says so.
    const list = parse(
      story.dir.read(".env.keys"),
    )[`DOTENV_PRIVATE_KEY_${mode.toUpperCase()}`];
    if (!list || await story.load(mode, `--private-key ${list}`)) return false;
    const { stderr } = await dotenv(story.dir, `check -f .env.${mode}`);
    assert.match(stderr, /does not fit/, told);
    return true;
  }
  const ownKey = keys.find((key) => arePair(key, publicKey))!;
  const opensAlone = Boolean(await story.load(mode, `--private-key ${ownKey}`));
  const { stdout } = await dotenv(story.dir, `check -q -f .env.${mode}`);
  assert.equal(
    / opens .*\[(?:decrypt|retired-key)\]/.test(stdout),
    !opensAlone,
    `check is wrong: ${told}`,
  );
  return !opensAlone;
}

Deno.test(
  "in any story, keys keep one name, values stay, and check tells the truth",
  { ignore: WINDOWS },
  async () => {
    const counts = new Map<string, number>();
    const count = (name: string) =>
      counts.set(name, (counts.get(name) ?? 0) + 1);
    for (let seed = 1; seed <= 20; seed++) {
      const story = new Story(seed);
      using _ = story.dir;
      while (story.told.length < 12) {
        const { mode, done } = await story.step();
        if (done) count(done);
        if (await checkRules(story, mode)) count("a finding");
      }
    }
    assert.equal(counts.size, 9);
    for (const [name, times] of counts) {
      assert.ok(
        times >= 5,
        `${name}: only ${times}`,
      );
    }
  },
);
