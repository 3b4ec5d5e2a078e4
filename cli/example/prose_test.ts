import assert from "node:assert/strict";
import { SourceText } from "../../syntax/diagnostics.ts";
import { dialectOf } from "../../syntax/dialect.ts";
import { blank } from "./blank.ts";

const blanked = (text: string) =>
  blank(new SourceText(`${text}\nHOST=h`), dialectOf({})).text.split("\n")[0];

Deno.test("an example keeps prose and plain links", () => {
  for (
    const comment of [
      "# Docs: https://example.com/mail",
      "# See: http://localhost:8025/docs/v2/OAuth2-k8s.html#set-up",
      "# TODO: rotate",
      "# Docs: https://www.i18next.com/package/@a/my%20page/getUser",
      "# Note: two words",
      "# Mail: ask at https://example.com/mail",
      "# Docs: https://example.com/mail has more",
      "# 说明: 数据库地址",
    ]
  ) assert.equal(blanked(comment), comment);
});

Deno.test("an example blanks what may be a value, after a colon too", () => {
  for (
    const comment of [
      "# OLD=x",
      "# API_TOKEN: x",
      "# old: swordfish",
      "# пароль=swordfish",
      "# CLÉ=swordfish",
      "# CLE\u0301=swordfish",
      "# 旧的 密码=swordfish",
      "# Zapier: https://hooks.example.com/catch/482913/bqxkzr/",
      "# Zapier: https://hooks.example.com/catch/482913/bqxkzr/ for orders",
      "# Note: hunter2",
      "# Default: swordfish",
      "# Webhook: https://example.com/swordfish",
      "# See: https://example.com/T024/qZxRtWbNmKpLvCdHsJfGyAeU",
      "# Docs: https://a81k02l3z.example.com",
      "# TODO: 'rotate'",
      "# HOST: https://example.com",
      "# Token: https://example.com/swordfish",
      "# Docs: https://me:swordfish@example.com",
      "# Docs: https://example.com/?swordfish",
      "# Docs: https://example.com/hooks/a81Kq02LmZ",
      "# Db: postgres://db/shop",
    ]
  ) assert.equal(blanked(comment), /^.*?[:=]/.exec(comment)![0]);
});

Deno.test("a value in comments goes whole, whatever the script of its key", () => {
  const source = new SourceText('# ключ𐐀="one\n# two"\n# Note\nA=1');
  assert.equal(blank(source, dialectOf({})).text, "# ключ𐐀=\n# Note\nA=\n");
});
