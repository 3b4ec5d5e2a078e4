import assert from "node:assert/strict";
import { isDistinctive, secretsIn } from "./rule.ts";

const BODY = "Q7w".repeat(15);
const PEM = ["-----BEGIN EC PRIVATE", "KEY-----\nx"].join(" ");

/** Names, a value, and its secret parts; `true` is all of it. */
const CASES: [string, string, true | string[]][] = [
  ["KEY API_KEY DB_PASS PGPASSWORD DB_PWD apiToken db.password", "x", true],
  ["SECRET_KEY_BASE A_PRIVATE_B PASSWORD_PROD VAULT_SECRET_ID", "x", true],
  ["EMAIL_TEMPLATE_API_KEY PASSWORD_RESET_SECRET USE_TOKEN", "x", true],
  ["DB_PASSWORD SECRET_PIN", "1234", true],
  ["MESSAGE_QUEUE_PASSWORD TEMPLATE_API_TOKEN", "two words", true],
  ["PORT PWD MONKEY BYPASS SSL_KEY_PATH JWT_TOKEN_EXPIRY SECRETARY", "x", []],
  ["NEXT_PUBLIC_KEY A_PUBLISHABLE_KEY", "x", []],
  ["PASSWORD_MIN_LENGTH PASSWORD_HISTORY", "12", []],
  ["PASSWORD_RESET_ENABLED ALLOW_EMPTY_PASSWORD", "true", []],
  ["ALLOW_EMPTY_PASSWORD", "1", []],
  ["PRIVATE_KEY_PATH TLS_KEY", "./k.pem", []],
  ["DB_PASSWORD_FILE", "/run/secrets/db", []],
  ["PASSWORD_RESET_URL", "https://h/reset", []],
  [
    "SUBJECTS_PASSWORD_CHANGED MAIL_SUBJECT_RESET_PASSWORD",
    "A new password",
    [],
  ],
  ["TOKEN", "ENC[AES256_GCM,data:aGk=,type:str]", []],
  ["TOKEN", "encrypted:as-plain-text", true],
  ["TLS", PEM, true],
  ["URL", "redis://:p%40s@h:1/a@b", ["p%40s", "p@s"]],
  ["URL", "http://h:80/@me ssh://git@h:22", []],
  ["URL", "db://h?user=u&password=a%26b&ssl=true", ["a%26b", "a&b"]],
  ["URL", "https://h/?api_key=k1#top https://h/?sv=1&sig=k2", ["k1", "k2"]],
  ["DSN", "Server=h;User Id=u;Pwd=a b&c;Encrypt=true", ["a b&c"]],
  ["DSN", "Password={a;b};Server=h", ["a;b"]],
  ["DSN", "AccountName=n;AccountKey=k/+==;SharedAccessKeyName=n", ["k/+=="]],
  ["DSN", "host=h password='a b' port=1", ["a b"]],
  ["DSN", "h:6379,password=k,ssl=true", ["k"]],
  ["JSON", '{"id":"x","a":[{"client_secret":"a\\"b"}],"token_uri":"u"}', [
    'a"b',
  ]],
  ["JSON", '{"password": 123456, "apiKey": ["a", "b"]}', ["123456", "a", "b"]],
  ["JSON", JSON.stringify({ a: JSON.stringify({ token: "t" }) }), ["t"]],
  ["JSON", '{"private_key":"one\ntwo"}', ["one\ntwo"]],
  ...[
    ...["ghp_", "github_pat_", "glpat-", "sk_live_", "xoxb-", "npm_", "hf_"],
    ...["sk-ant-", "pypi-Ag", "GOCSPX-", "https://hooks.slack.com/services/"],
  ].map((
    start,
  ): [string, string, string[]] => [
    "A NEXT_PUBLIC_A",
    `Bearer ${start}${BODY}`,
    [start + BODY],
  ]),
  ["A", `AKIA${"Q7".repeat(8)}`, true],
  ["A", `pk_live_${BODY} task-${BODY} npm_config`, []],
];

Deno.test("a value is secret by its mark, or else by its key or its look", () => {
  for (const [names, value, parts] of CASES) {
    for (const key of names.split(" ")) {
      assert.deepEqual(
        [key, value, secretsIn(key, value, undefined)],
        [key, value, parts === true ? [value] : parts],
      );
      assert.deepEqual(secretsIn(key, value, false), []);
    }
  }
  assert.deepEqual(secretsIn("PORT", "x", true), ["x"]);
});

Deno.test("a word or a placeholder is not worth searching for", () => {
  const common =
    `password postgres Development ADMINADMIN hunter2 12345678 xxxxxxxxxxxxxxxx sk-xxxxxxxx
    <api-key> your-api-key sk-your-key your_secret_key_here put-token-here change-me CHANGE_ME_123
    supersecretpassword my-secret-key password123 secret-key-change-in-production`;
  assert.deepEqual(common.split(/\s+/).filter(isDistinctive), []);
  const rare = [
    "hunter2hunter2",
    "aBxKqPzmWt",
    "correcthorsebatterystaple",
    "correct horse battery staple",
    "live-778899aabb",
    "secret-8f3a9c1d",
    "test-839201746",
    "48201937465",
  ];
  assert.deepEqual(rare.filter(isDistinctive), rare);
});
