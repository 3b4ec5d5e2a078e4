// Whatever its flags, `run` checks and hides what the program really gets.

import assert from "node:assert/strict";
import { dotenv, Folder, WINDOWS } from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";

const FLAGS = [
  "--dialect std",
  "--override",
  "--restrict-env-access-to PORT",
  "--restrict-env-access-to OTHER",
  "-e API_TOKEN=hunter-pinned",
  "--no-expand",
  "--mode dev",
];

Deno.test(
  "the environment that run starts a program with meets the schema, and shows no secret",
  {
    ignore: WINDOWS,
  },
  async () => {
    let started = 0;
    for (let seed = 1; seed <= 24; seed++) {
      const random = new Random(seed);
      const port = () => random.pick(["80", "81", "abc"]);
      using dir = new Folder({
        ".env": `PORT=${port()}\nAPI_TOKEN=hunter-file\nMARKED=hunter-marked`,
        ".env.dev": "API_TOKEN=hunter-dev",
        ".env.example": "PORT= # @type=port\nMARKED= # @sensitive",
      });
      const env = {
        PORT: port(),
        API_TOKEN: "hunter-env",
        MARKED: "hunter-env-marked",
        CI_SECRET: "hunter-inherited",
      };
      const flags = FLAGS.filter(() => random.below(3) === 0).join(" ");
      const run = (more: string) =>
        dotenv(dir, `run ${flags} ${more} -- env`, { env });
      const [plain, checked] = await Promise.all([
        run(""),
        run("--redact --schema .env.example"),
      ]);
      const where = `seed ${seed}: ${flags}`;
      const isValid = /^PORT=8/m.test(plain.stdout);
      assert.equal(checked.code, isValid ? 0 : 1, where);
      assert.doesNotMatch(checked.stdout + checked.stderr, /hunter/, where);
      if (!isValid) continue;
      assert.match(checked.stdout, /^API_TOKEN=\[API_TOKEN\]$/m, where);
      started++;
    }
    assert.ok(started > 8);
  },
);

Deno.test(
  "run --safe refuses an empty variable that only the program would get",
  {
    ignore: WINDOWS,
  },
  async () => {
    using dir = new Folder({ ".env": "A=1", ".env.example": "A" });
    const { code, stderr } = await dotenv(
      dir,
      "run --safe --dialect std true",
      {
        env: { A: "" },
      },
    );
    assert.deepEqual([code, /no value for A/.test(stderr)], [1, true]);
  },
);

Deno.test("no warning is lost when the program ends at once", {
  ignore: WINDOWS,
}, async () => {
  using dir = new Folder();
  const names = Array.from({ length: 40 }, (_, i) => `U${i}`);
  const { stderr } = await dotenv(
    dir,
    ["run", "--expand-args", "true", ...names.map((name) => `\${${name}}`)],
    { env: Object.fromEntries(names.map((n) => [`E${n}`, "encrypted:abcd"])) },
  );
  assert.deepEqual(stderr.match(/(?<=refers to )\w+/g), names);
  assert.equal(stderr.match(/EU\d+ is "encrypted:"/g)?.length, 40);
});
