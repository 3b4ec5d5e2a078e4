// After `npm pack`: takes the stubs that main.ts wrote out of the checkout again.

import { readFileSync, rmSync } from "node:fs";

const { typesVersions } = JSON.parse(readFileSync("package.json", "utf8"));
for (const name of Object.keys(typesVersions["*"])) {
  rmSync(`${name}.js`, { force: true });
}
