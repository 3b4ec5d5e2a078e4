// `dotenv edit` with the real Vim and Neovim. `.ci/run` installs them where it can.

import assert from "node:assert/strict";
import { Sealed } from "../testdata/edit_checks.ts";
import { CLI, Folder } from "../testdata/helpers.ts";
import { inTerminal } from "../testdata/run_checks.ts";
import { isOnPath } from "./project.ts";

/** Common settings, each of which keeps a copy in the home folder. */
const SETTINGS = `set nocompatible swapfile undofile backup backupskip=
  set directory=~/kept// undodir=~/kept backupdir=~/kept`;

/** Yanks the secret, changes it, and has the editor look for its own swap file. */
const KEYS =
  "yy:s/hunter/fisher/\r:preserve\r\r:!cp -R ~/kept ~/while-open\r\r:wq\r";

for (
  const editor of [
    "vim",
    "vi",
    "nvim",
    "env A=1 'vim' -N",
    "/usr/bin/env vim",
    "/usr/bin/env -u A vim",
    "/usr/bin/env --unset=A -S vim",
  ]
) {
  const name = /\bn?vim?\b/.exec(editor)![0];
  Deno.test(
    `${editor} keeps no copy of the text`,
    { ignore: !isOnPath(name) },
    async () => {
      using home = new Folder({
        ".vimrc": SETTINGS,
        ".config/nvim/init.vim": SETTINGS,
        "kept/": "",
        plain: "TOKEN=hunter2\n",
      });
      using dir = await Sealed.of("TOKEN=hunter2\n");
      const cache = `DENO_DIR='${dir.temporary.root}'`;
      const start =
        `TERM=vt100 HOME='${home.root}' ${cache} EDITOR="${editor}"`;
      const copies = async () =>
        (await home.run([
          "grep",
          "-rlE",
          "--exclude=plain",
          "hunter|fisher",
          ".",
        ])).stdout;

      const command = CLI.map((word) => `'${word}'`).join(" ");
      await inTerminal(dir, `${start} ${command} edit`, ["hunter2", KEYS]);
      assert.deepEqual([dir.values(), await copies()], [
        { TOKEN: "fisher2" },
        "",
      ]);

      // Left to itself, it does keep them.
      await inTerminal(home, `${start} ${editor} plain`, ["hunter2", KEYS]);
      assert.notEqual(await copies(), "");
    },
  );
}
