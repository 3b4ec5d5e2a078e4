import assert from "node:assert/strict";
import { checkEdit, Sealed } from "../../testdata/edit_checks.ts";
import {
  CLI,
  dotenv,
  success,
  utf16,
  WINDOWS,
} from "../../testdata/helpers.ts";
import { Random } from "../../testdata/random.ts";
import { stringify } from "../../mod.ts";

const test = (name: string, body: () => Promise<void>) =>
  Deno.test(`dotenv edit ${name}`, { ignore: WINDOWS }, body);

test("changes only the lines that were edited", async () => {
  using dir = await Sealed.of(
    `# Top\r\nexport A = hunter1 # one\r\nURL="db://\${A}\\n"\r\nE= ''\r\nT='x'#c\r
PORT=80 # @public\r\nB=hunter2\r\nGONE=1\r\nNOTE='hunter$3'\r\n`,
  );
  const before = dir.read(".env").split("\r\n");
  const result = await dir.edit(`stat -c %a "$1" "\${1%/*}"; cd "\${1%/*}"
    sed -i -e s/hunter2/hunter4/ -e s/=80/=81/ -e /GONE/d -e 's/^NOTE.*[^\r]/& # new/' "$1"
    printf 'NEW=encrypted:hunter5\r\nOPEN=1 # @public\r\n' >>"$1"`);
  assert.deepEqual([result, dir.copies()], [success("600\n700\n"), 0]);
  const after = dir.read(".env").split("\r\n");
  assert.deepEqual(
    after.filter((line) => !before.includes(line)).map((line) =>
      line.replace(/'encrypted:.*'/, "*")
    ),
    ["PORT=81 # @public", "B=*", "NOTE=* # new", "NEW=*", "OPEN=1 # @public"],
  );
  assert.ok(after.includes(`${before[8]} # new`));
  assert.doesNotMatch(after.join(), /hunter/);
  assert.deepEqual(dir.values(), {
    A: "hunter1",
    URL: "db://hunter1\n",
    E: "",
    T: "x",
    PORT: "81",
    B: "hunter4",
    NOTE: "hunter$3",
    NEW: "encrypted:hunter5",
    OPEN: "1",
  });
});

test("keeps the line of any value, in any order and encoding", async () => {
  const random = new Random(20);
  const pieces = [..."a $\\'\"`#\n\r\té=", "${K0}"];
  const values = Array.from(
    { length: 200 },
    (_, i) => [`K${i}`, random.text(8, pieces)],
  );
  using dir = await Sealed.of(
    utf16(`\ufeff# Top\n${stringify(Object.fromEntries(values))}\n`),
  );
  const lines = () =>
    new TextDecoder("utf-16").decode(Deno.readFileSync(dir.path(".env"))).split(
      "\n",
    );
  const before = lines();
  assert.deepEqual(
    await dir.edit(`sed -i -e '/^K0=/{h;d}' -e '$G' -e '$a# End' "$1"`),
    success(),
  );
  assert.deepEqual(lines(), [
    before[0],
    ...before.slice(2, -1),
    before[1],
    "# End",
    "",
  ]);
});

test("lets two branches merge", async () => {
  using dir = await Sealed.of("A=1\nB=2\nC=3\n");
  const git = async (words: string) => {
    const identity = "-c user.name=test -c user.email=test@example.com";
    assert.equal(
      (await dir.run(`git ${identity} ${words}`.split(" "))).code,
      0,
    );
  };
  for (const words of ["init", "add .env", "commit -m0", "switch -c other"]) {
    await git(words);
  }
  await dir.edit('sed -i s/A=1/A=4/ "$1"');
  for (const words of ["commit -am1", "switch -"]) await git(words);
  await dir.edit('sed -i s/C=3/C=5/ "$1"');
  for (const words of ["commit -am2", "merge other"]) await git(words);
  assert.deepEqual(dir.values(), { A: "4", B: "2", C: "5" });
});

test("writes nothing by accident, and keeps the work", async () => {
  const accidents: [string, RegExp][] = [
    ['echo hunter2 >>"$1"', /:9: this line cannot be read/],
    [`echo 'PEM="hunter2' >>"$1"`, /cannot be read/],
    [`printf 'K=hunter\\nhunter2==' >>"$1"`, /:10: this line cannot be read/],
    ['echo "K=#hunter 2" >>"$1"', /cannot be read/],
    [`printf 'K=\\377' >>"$1"`, /not valid UTF-8/],
    ['sed -i "s/^STAGE/# &/" "$1"', /:4: STAGE is in a comment/],
    ['sed -i "s/^TOKEN=/&new # was /" "$1"', /:3: .* value of TOKEN/],
    ['sed -i "/^PORT/{N;s/\\n//}" "$1"', /:2: .* value of TOKEN/],
    ['sed -i /^JSON/d "$1"', /cannot be read/],
    ['sed -i /PUBLIC_KEY/d "$1"', /DOTENV_PUBLIC_KEY has changed/],
    [`printf '%s' 'K="a\\\\$TOKEN"' >>"$1"`, /backslash/],
  ];
  await Promise.all(accidents.map(async ([script, message]) => {
    using dir = await Sealed.of(
      "# @public\nPORT=1\nTOKEN=hunter1\nSTAGE=a\nJSON='{\n\"a\"\n}'\n",
    );
    const before = dir.read(".env");
    const { code, stderr } = await dir.edit(script);
    assert.match(stderr, message);
    assert.doesNotMatch(stderr, /hunter/);
    assert.deepEqual([code, dir.read(".env")], [1, before]);
    assert.match(
      Deno.readTextFileSync(/is in (\S+),/.exec(stderr)![1]!),
      /hunter1/,
    );
  }));
});

test("leaves the file alone unless there is an edit to save", async () => {
  using dir = await Sealed.of("A=1\nodd line\n");
  const before = dir.read(".env");
  const { ino } = Deno.statSync(dir.path(".env"));
  const unchanged = await dir.edit("true");
  assert.equal(unchanged.code, 0);
  assert.match(unchanged.stderr, /nothing changed in \.env.*--wait/);
  assert.equal((await dir.edit("exit 3")).code, 1);
  const keyless = await dir.edit("echo started", "--keys-file absent");
  assert.deepEqual([keyless.code, keyless.stdout], [1, ""]);
  assert.deepEqual([dir.copies(), Deno.statSync(dir.path(".env")).ino], [
    0,
    ino,
  ]);

  const raced = await dir.edit('echo B=2 >>"$1"; echo C=3 >>.env');
  assert.deepEqual([raced.code, dir.copies(), dir.read(".env")], [
    1,
    1,
    `${before}C=3\n`,
  ]);
  // A line that could not be read before is no new fault.
  assert.deepEqual(await dir.edit('echo B=2 >>"$1"'), success());
});

test("opens a plain file itself, with $VISUAL first", async () => {
  using dir = new Sealed({ "a $(b)": "A=1\n" });
  const env = { VISUAL: "sed -i s/1/2/", EDITOR: "false" };
  assert.deepEqual(
    await dotenv(dir, ["edit", "-f", "a $(b)"], { env }),
    success(),
  );
  assert.equal(dir.read("a $(b)"), "A=2\n");
});

test("keeps its copy out of the work tree", async () => {
  using dir = await Sealed.of("A=1\n");
  await dir.run(["git", "init"]);
  const env = { EDITOR: "echo", TMPDIR: dir.root };
  assert.match(
    (await dotenv(dir, "edit", { env })).stdout,
    /^\/tmp\/dotenv-\w+\/\.env\n$/,
  );
});

test("cleans up after a signal, and asks on a terminal", () => checkEdit(CLI));

test("keeps what an editor saved before it failed", async () => {
  using dir = await Sealed.of("A=1\n");
  const before = dir.read(".env");
  const { code, stderr } = await dir.edit('echo B=typed >>"$1"; exit 3');
  assert.deepEqual([code, dir.read(".env")], [1, before]);
  assert.match(
    Deno.readTextFileSync(/is in (\S+),/.exec(stderr)![1]!),
    /B=typed/,
  );
});

test("does not say that nothing was written to a plain file", async () => {
  using dir = new Sealed({ ".env": "A=1\n" });
  const { code, stderr } = await dir.edit('echo B=2 >>"$1"; exit 3');
  assert.deepEqual([code, /what it had saved is in \.env\n$/.test(stderr)], [
    1,
    true,
  ]);
});

test("gives Vim's flags to no other vi", async () => {
  using dir = await Sealed.of("A=1\n");
  dir.write("bin/vi", "#!/bin/sh\necho $#");
  Deno.chmodSync(dir.path("bin/vi"), 0o755);
  const PATH = `${dir.path("bin")}:${Deno.env.get("PATH")}`;
  assert.equal((await dotenv(dir, "edit", { env: { PATH } })).stdout, "1\n");
});
