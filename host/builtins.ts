/** The modules of the runtime that `builtin()` can give. */
export interface Builtins {
  "node:fs": typeof import("node:fs");
  "node:buffer": typeof import("node:buffer");
  "node:crypto": typeof import("node:crypto");
  "node:child_process": typeof import("node:child_process");
  "node:inspector": typeof import("node:inspector");
  "node:net": typeof import("node:net");
  "node:os": typeof import("node:os");
  "node:path": typeof import("node:path");
  "node:process": typeof import("node:process");
  "node:tty": typeof import("node:tty");
  "node:url": typeof import("node:url");
}
