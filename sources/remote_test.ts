import assert from "node:assert/strict";
import { explain, load, loadSync } from "../mod.ts";
import {
  collector,
  dotenv,
  everything,
  failure,
  Folder,
  success,
  WINDOWS,
} from "../testdata/helpers.ts";

const CIPHER =
  "aes-256-cbc hex utf8 abcdefghijklmnopqrstuv1234567890 05c6f2c47de0ecfe";
const BODY =
  "2ad5a38779ca444fe63773ed3771b6d9d52ceb7c6672823be594879d5dba50132f13ef647e2a69060e7e5f0f296c6fd3";

/** A server on loopback. `/text?x` answers `x`, and `/to?x` redirects to it. */
function serve() {
  const requests: { path: string; authorization: string | null }[] = [];
  const stop = new AbortController();
  const server = Deno.serve({
    hostname: "127.0.0.1",
    port: 0,
    signal: stop.signal,
    onListen() {},
  }, (request) => {
    const { pathname: path, search } = new URL(request.url);
    const query = decodeURIComponent(search.slice(1));
    requests.push({
      path,
      authorization: request.headers.get("authorization"),
    });
    if (path === "/text") return new Response(query);
    if (path === "/to") {
      return new Response(null, { status: 302, headers: { location: query } });
    }
    if (path === "/loop") return Response.redirect(request.url);
    if (path !== "/endless") return new Response("hunter2", { status: 404 });
    return new Response(
      new ReadableStream({ pull: (c) => c.enqueue(new Uint8Array(1 << 16)) }),
    );
  });
  const { port } = server.addr;
  return {
    requests,
    port,
    url: (path: string, query = "", user = "") =>
      `http://${user}127.0.0.1:${port}/${path}?${encodeURIComponent(query)}`,
    async [Symbol.asyncDispose]() {
      stop.abort();
      await server.finished;
    },
  };
}

const REMOTE = { remote: true, env: {}, defaults: null };

Deno.test("load() layers a URL in path, and shows no secret part of it", async () => {
  await using server = serve();
  using dir = new Folder({ ".env": "B=<$A>" });
  const url = server.url("to", server.url("text", "A=1"), "me:p%40ss@");
  const { keys, files } = await explain({
    ...REMOTE,
    dir: dir.root,
    path: [new URL(url), ".env"],
  });
  assert.equal(keys.B!.value, "<1>");
  assert.equal(files[0]!.path, `http://127.0.0.1:${server.port}/to`);
  assert.equal(server.requests[1]!.authorization, `Basic ${btoa("me:p@ss")}`);
  assert.deepEqual(
    await dotenv(dir, ["get", "A", "--remote", "-f", url]),
    success("1\n"),
  );
});

Deno.test("load() sends credentials to no other origin", async () => {
  await using one = serve();
  await using two = serve();
  await load({ ...REMOTE, path: one.url("to", two.url("text"), "me:pass@") });
  assert.deepEqual(two.requests, [{ path: "/text", authorization: null }]);
});

Deno.test("load() puts what a file uses below it", async () => {
  await using server = serve();
  using dir = new Folder({
    ".env": `# uses: ${server.url("text", `${BODY}\n`)} ${CIPHER}\n`,
  });
  const read = () => load({ ...REMOTE, dir: dir.root });
  assert.deepEqual(await read(), { ABC: "123", DEF: "678", HIJ: "123678" });
  dir.write(".env", `ABC=0\n${dir.read(".env")}`);
  assert.equal((await read()).HIJ, "0678");

  const wrong = [[BODY, CIPHER.replace("abc", "xyz")], [`${BODY}zz`, CIPHER], [
    BODY.slice(2),
    CIPHER,
  ], [BODY, "a b c d e"]];
  for (const [body, cipher] of wrong) {
    dir.write(".env", `# uses: ${server.url("text", body)} ${cipher}`);
    const error = await failure(read);
    assert.equal(error.code, "decrypt");
    assert.doesNotMatch(everything(error), /defghijk|2ad5a/);
  }
  dir.write(".env", `# uses: ${server.url("text")} too few`);
  assert.equal(
    (await failure(() => load({ ...REMOTE, dir: dir.root, strict: true })))
      .code,
    "invalid-line",
  );
});

Deno.test("load() reads fetched JSON exactly", async () => {
  await using server = serve();
  const read = (json: string) =>
    load({ ...REMOTE, path: server.url("text", json) });
  assert.deepEqual(
    await read(
      String
        .raw`{"N":12345678901234567890,"T":true,"Z":null,"S":" \"1\" #\\\n$T"}`,
    ),
    { N: "12345678901234567890", T: "true", Z: "", S: ' "1" #\\\ntrue' },
  );
  for (
    const json of ['{"A":{}}', '{"A\\nB":1}', "{hunter2", '{"A":"\\ud800"}']
  ) {
    assert.equal((await failure(() => read(json))).code, "remote");
  }
});

Deno.test("fetched text runs nothing, and pulls in nothing", {
  ignore: WINDOWS,
}, async () => {
  await using server = serve();
  using dir = new Folder({
    base: "BASE=1",
    ".env": 'B=$(printenv R; echo "$A")',
  });
  const text = `! ${dir.path("base")}\n# uses: ${
    server.url("text", BODY)
  } ${CIPHER}\nA=$(echo ran)\nR=r`;
  const { warnings, onWarning } = collector();
  const path = [server.url("text", text), dir.path(".env")];
  assert.deepEqual(await load({ ...REMOTE, path, commands: true, onWarning }), {
    A: "$(echo ran)",
    R: "r",
    B: "$(echo ran)",
  });
  assert.deepEqual([warnings.length, server.requests.length], [2, 1]);
});

Deno.test("load() names the source that fails, and exports nothing", async () => {
  await using server = serve();
  const user = "me:hunter2@";
  // This same server, under a name that does not count as loopback.
  const plain = `http://[::ffff:127.0.0.1]:${server.port}/reached?hunter2`;
  const failures: [string, RegExp][] = [
    [server.url("none", "hunter2", user), /\/none: .*answered 404/],
    [server.url("endless", "hunter2", user), /over 16 MiB/],
    [server.url("loop", "hunter2"), /too many times/],
    [server.url("to", plain), /redirects to a URL that is not https/],
    [plain, /it is not https/],
    [
      server.url("text", "hunter2", user).replace("http", "https"),
      /connection failed/,
    ],
    ["https://me:hunter2@[", /not a valid URL/],
  ];
  await Promise.all(failures.map(async ([url, message]) => {
    const env = {};
    const path = [server.url("text", "A=1"), url];
    const error = await failure(() =>
      load({ ...REMOTE, path, env, export: true })
    );
    assert.deepEqual([error.code, env], ["remote", {}]);
    assert.match(error.message, message);
    assert.doesNotMatch(everything(error), /hunter/);
  }));
  assert.ok(!server.requests.some(({ path }) => path === "/reached"));
});

Deno.test("only code or a flag turns on remote", async () => {
  await using server = serve();
  const url = server.url("text", BODY);
  using dir = new Folder({
    ".env":
      `DOTENV_CONFIG_REMOTE=1\n# uses: ${url} ${CIPHER}\n# uses: a b c d e f`,
  });
  const { diagnostics } = await explain({ dir: dir.root, env: {} });
  assert.deepEqual(diagnostics.map(({ code, line }) => [code, line]), [[
    "remote-disabled",
    2,
  ]]);
  assert.equal(
    (await failure(() => load({ path: url }))).code,
    "remote-disabled",
  );
  assert.throws(
    () => loadSync({ ...REMOTE, dir: dir.root }),
    /TypeError.*async/,
  );
  for (const DOTENV_CONFIG_PATH of [".env", url]) {
    const env = { DOTENV_CONFIG_REMOTE: "true", DOTENV_CONFIG_PATH };
    assert.match(
      (await dir.deno('import "@x/dotenv/load";', ["-A"], env)).stderr,
      /--remote/,
    );
  }
  dir.write(".env", `# extends: ${url}`);
  await load({ ...REMOTE, dir: dir.root, onWarning() {} }).catch(() => {});
  assert.deepEqual(server.requests, []);
});
