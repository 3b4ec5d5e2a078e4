// What the compiler infers from a schema. `deno task check` proves each line.

import {
  defineSchema,
  type Infer,
  loadConfig,
  type StandardSchema,
  validate,
} from "@x/dotenv/schema";

export type Exact<A, B> = (<T>() => T extends A ? 1 : 2) extends
  <T>() => T extends B ? 1 : 2 ? true : false;

const date: StandardSchema<Date> = {
  "~standard": { validate: (text) => ({ value: new Date(String(text)) }) },
};

export async function inferred(): Promise<void> {
  const config = await loadConfig({
    TEXT: String,
    NUMBER: Number,
    BIG: BigInt,
    FLAG: Boolean,
    LINK: URL,
    BYTES: Uint8Array,
    COUNT: "integer",
    DATA: "json",
    ANY: "auto",
    NAME: /^[a-z]+$/,
    STAGE: ["dev", "prod"],
    SINCE: date,
    LENGTH: (text) => text.length,
    LATER: (text) => Promise.resolve([text]),
    PORT: { type: "port", default: 3000 },
    LEVEL: { type: [1, 2], optional: true, default: 1 },
    HOSTS: { type: String, list: true, optional: true },
    ZONES: { type: ["eu", "us"], list: true, default: ["eu"] },
    WIDTH: { type: (text) => text.length, default: 0 },
    database: { name: "DATABASE_URL", type: URL, secret: true },
  });
  true satisfies Exact<typeof config, {
    TEXT: string;
    NUMBER: number;
    BIG: bigint;
    FLAG: boolean;
    LINK: URL;
    BYTES: Uint8Array;
    COUNT: number;
    DATA: unknown;
    ANY: string | number | boolean;
    NAME: string;
    STAGE: "dev" | "prod";
    SINCE: Date;
    LENGTH: number;
    LATER: string[];
    PORT: number;
    LEVEL: 1 | 2;
    HOSTS: string[] | undefined;
    ZONES: ("eu" | "us")[];
    WIDTH: number;
    database: URL;
  }>;
  // @ts-expect-error: not in the schema
  config.OTHER;
}

export function inParts(): void {
  const http = defineSchema({ PORT: "port", STAGE: ["dev", "prod"] }, {
    group: "HTTP",
  });
  const schema = defineSchema({
    ...http,
    TOKEN: { type: String, optional: true },
  });
  type Expected = {
    PORT: number;
    STAGE: "dev" | "prod";
    TOKEN: string | undefined;
  };
  true satisfies Exact<Infer<typeof schema>, Expected>;
  const config = validate(schema, {});
  true satisfies Exact<typeof config, Expected>;
}

export function mistakes(): void {
  defineSchema({
    FINE: { type: Number, default: 1 },
    // @ts-expect-error: a port is a number
    PORT: { type: "port", default: "3000" },
  });
  // @ts-expect-error: not one of the choices
  defineSchema({ STAGE: { type: ["dev", "prod"], default: "test" } });
  // @ts-expect-error: a list's default is an array
  defineSchema({ HOSTS: { type: String, list: true, default: "a" } });
  // @ts-expect-error: the validator gives a Date
  defineSchema({ SINCE: { type: date, default: 0 } });
  // @ts-expect-error: the function gives a number
  validate({ WIDTH: { type: (text) => text.length, default: "0" } }, {});
  // @ts-expect-error: no such type
  defineSchema({ PORT: "prot" });
  // @ts-expect-error: no such setting
  defineSchema({ PORT: { type: "port", optinal: true } });
}
