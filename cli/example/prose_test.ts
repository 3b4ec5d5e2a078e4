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
      "# Mail: http://localhost:8025/docs/v2/OAuth2-k8s.html#set-up",
      "# TODO: rotate",
      "# Docs: https://www.i18next.com/package/@a/my%20page/getUser",
      "# Note: two words",
    ]
  ) assert.equal(blanked(comment), comment);
});

Deno.test("an example blanks what may be a value, after a colon too", () => {
  for (
    const comment of [
      "# OLD=x",
      "# API_TOKEN: x",
      "# old: swordfish",
      "# Note: hunter2",
      "# Default: swordfish",
      "# Webhook: https://example.com/swordfish",
      "# Chat: https://example.com/T024/qZxRtWbNmKpLvCdHsJfGyAeU",
      "# Api: https://a81k02l3z.example.com",
      "# TODO: 'rotate'",
      "# HOST: https://example.com",
      "# Token: https://example.com/swordfish",
      "# Docs: https://me:swordfish@example.com",
      "# Docs: https://example.com/?swordfish",
      "# Api: https://example.com/hooks/a81Kq02LmZ",
      "# Db: postgres://db/shop",
    ]
  ) assert.equal(blanked(comment), /^.*?[:=]/.exec(comment)![0]);
});
