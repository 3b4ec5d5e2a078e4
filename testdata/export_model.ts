// The rules of docs/reloading.md, written apart from the loader, and random
// sequences of steps that hold a build to them. It runs on Deno and on Node, in
// a process of its own, since it uses the real environment and current folder.

import assert from "node:assert/strict";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import process from "node:process";
import type * as compat from "../compat/mod.ts";
import type * as root from "../mod.ts";
import type * as schema from "../schema/mod.ts";
import type * as watching from "../watch/mod.ts";
import { Random } from "./random.ts";

export interface Build {
  root: typeof root;
  schema: typeof schema;
  watch: typeof watching;
  compat: typeof compat;
  /** The side-effect imports, which act only once in a process. */
  importLoad(): unknown;
  importConfig(): unknown;
}

const KEYS = ["KEY_1", "KEY_2", "KEY_3"];
const FILES = [".env", ".env.local", ".env.dev", "b", "b.local"];

type Values = Record<string, string>;

interface Request {
  path: string;
  mode: "dev" | false;
  override: boolean;
}

/** What a load asked for, and the files that it found. */
interface Owner {
  asked: string;
  found: string;
}

class Model {
  readonly files = new Map<string, Values>();
  /** For each key, who has set it and to what. The last one shows. */
  readonly #history = new Map<string, { owner?: Owner; value: string }[]>();

  get(key: string): string | undefined {
    return this.#history.get(key)?.at(-1)?.value;
  }

  /** What the program sets is nobody's to take back. */
  set(key: string, value: string | undefined): void {
    this.#history.set(key, value === undefined ? [] : [{ value }]);
  }

  /** dotenv sets variables as the program itself would. */
  config({ path, override }: Request): void {
    for (const [key, value] of Object.entries(this.files.get(path) ?? {})) {
      const now = this.get(key);
      if (now !== value && (override || now === undefined)) {
        this.set(key, value);
      }
    }
  }

  load({ path, mode, override }: Request): void {
    const names = (mode ? ["", ".dev", ".local"] : [""])
      .map((suffix) => path + suffix).filter((name) => this.files.has(name));
    const values = Object.assign({}, ...names.map((n) => this.files.get(n)));
    const owner = { asked: `${path} ${mode}`, found: names.join() };
    const isOfSameFiles = (other?: Owner) =>
      other?.asked === owner.asked || other?.found === owner.found;

    for (const key of KEYS) {
      const all = this.#history.get(key) ?? [];
      const others = all.filter((each) => !isOfSameFiles(each.owner));
      const place = all.findIndex((each) => !others.includes(each));
      const value = values[key];
      if (value !== undefined) {
        const wins = override || others.length === 0;
        const isCovered = place >= 0 && place < others.length;
        if (wins) others.push({ owner, value });
        else if (isCovered) others.splice(place, 0, { owner, value });
      }
      this.#history.set(key, others);
    }
  }
}

/** One sequence. Each step acts on the real world and on the model, and gives its name. */
class Sequence {
  readonly #model = new Model();
  readonly #build: Build;
  readonly #random: Random;
  #count = 0;

  constructor(build: Build, seed: number) {
    this.#build = build;
    this.#random = new Random(seed);
  }

  /** `imports` holds the side-effect imports that have yet to be made. */
  async run(imports: string[]): Promise<void> {
    const log: string[] = [];
    const inherited = { ...process.env };
    while (log.length < 30) {
      log.push(await this.#anyStep(imports));
      assert.deepEqual(
        KEYS.map((key) => process.env[key]),
        KEYS.map((key) => this.#model.get(key)),
        log.join("\n"),
      );
      // By name alone, so that a failure prints no value of this machine.
      const changed = Object.keys({ ...inherited, ...process.env }).filter(
        (name) => !KEYS.includes(name) && process.env[name] !== inherited[name],
      );
      assert.deepEqual(changed, [], log.join("\n"));
    }
  }

  #anyStep(imports: string[]): string | Promise<string> {
    const roll = this.#random.below(20);
    if (roll < 7) return this.#changeFile();
    if (roll < 15) return this.#load(this.#request());
    if (roll < 17) return this.#overlap();
    if (roll < 18) return this.#changeVariable();
    const name = this.#model.files.has(".env") && imports.shift();
    return name ? this.#import(name) : this.#config();
  }

  #request(): Request {
    return {
      path: this.#random.pick([".env", ".env", "b"]),
      mode: this.#random.pick(["dev", false]),
      override: this.#random.below(3) === 0,
    };
  }

  #changeFile(): string {
    const name = this.#random.pick(FILES);
    if (this.#random.below(3) === 0) {
      rmSync(name, { force: true });
      this.#model.files.delete(name);
      return `remove ${name}`;
    }
    const entries = KEYS.filter(() => this.#random.below(3) > 0)
      .map((key) => [key, `v${++this.#count}`]);
    const lines = entries.map((entry) => entry.join("="));
    writeFileSync(name, lines.join("\n"));
    this.#model.files.set(name, Object.fromEntries(entries));
    return `write ${name}: ${lines}`;
  }

  #changeVariable(): string {
    const key = this.#random.pick(KEYS);
    const value = this.#random.pick([`own${++this.#count}`, undefined]);
    if (value === undefined) delete process.env[key];
    else process.env[key] = value;
    this.#model.set(key, value);
    return `the program sets ${key} to ${value}`;
  }

  async #load(request: Request): Promise<string> {
    const { root, schema, watch } = this.#build;
    const path = this.#random.pick(["", "./"]) + request.path;
    const options = { ...request, path, export: true };
    const [name, load] = this.#random.pick(Object.entries({
      load: () => root.load(options),
      loadSync: () => root.loadSync(options),
      loadConfig: () => schema.loadConfig({}, options),
      loadConfigSync: () => schema.loadConfigSync({}, options),
      async watch() {
        for await (const _ of watch.watch(options)) break;
      },
    }));
    await load();
    this.#model.load(request);
    return `${name} ${JSON.stringify(options)}`;
  }

  #config(): string {
    const { path, override } = this.#request();
    this.#build.compat.config({ path, override });
    this.#model.config({ path, override, mode: false });
    return `config ${path}, override: ${override}`;
  }

  async #import(name: string): Promise<string> {
    const request: Request = { path: ".env", mode: false, override: false };
    if (name === "/load") {
      await this.#build.importLoad();
      this.#model.load(request);
    } else {
      await this.#build.importConfig();
      this.#model.config(request);
    }
    return `import ${name}`;
  }

  /** A load waits in its validator, while another comes and goes. */
  async #overlap(): Promise<string> {
    const request = this.#request();
    const meanwhile: string[] = [];
    const PATH = async (text: string) => {
      if (meanwhile.length > 0) return text;
      if (this.#random.below(2) === 0) {
        meanwhile.push(await this.#load(this.#request()));
      } else {
        meanwhile.push(this.#changeFile());
        const { override } = this.#request();
        meanwhile.push(await this.#load({ ...request, override }));
      }
      return text;
    };
    await this.#build.schema.loadConfig({ PATH }, { ...request, export: true });
    this.#model.load(request);
    return `slow load ${JSON.stringify(request)}, during which: ${meanwhile}`;
  }
}

/** Runs sequences from one seed on, each in a new folder below the current one. */
export async function checkExports(
  build: Build,
  firstSeed: number,
  count: number,
): Promise<void> {
  const imports = firstSeed % 2 ? ["/load", "/config"] : ["/config", "/load"];
  const start = process.cwd();
  // One load's `.env` often wins over the next one's mode here, which gets a notice.
  const { warn } = console;
  console.warn = (text) => /or an earlier load/.test(text) || warn(text);
  for (let seed = firstSeed; seed < firstSeed + count; seed++) {
    mkdirSync(`${start}/seed ${seed}`);
    process.chdir(`${start}/seed ${seed}`);
    for (const key of KEYS) delete process.env[key];
    await new Sequence(build, seed).run(imports).catch((error) => {
      throw new Error(`seed ${seed} fails`, { cause: error });
    });
  }
  assert.deepEqual(imports, []);
}
