// Paths, for Windows and for the rest. `node:path` would do, but importing it
// costs Deno more start-up time than the whole load.

import { type Env, readEnv } from "../syntax/options.ts";
import { builtin, cwd, host } from "./runtime.ts";

/** Matches the root of a Windows path: `\\server\share\`, `C:\`, `C:` or `\`. */
const WINDOWS_ROOT =
  /^(?:[\\/]{2}[^\\/]+[\\/][^\\/]+[\\/]?|[a-z]:[\\/]?|[\\/])/i;

export class Paths {
  readonly #windows: boolean;

  constructor(windows: boolean) {
    this.#windows = windows;
  }

  /** Returns the path that a string or a `file:` URL stands for. `env` may name the home folder. */
  from(location: string | URL, env?: Env): string {
    if (typeof location !== "string") return this.#fromUrl(location);
    if (location.startsWith("~")) return this.fromHome(location, env);
    return location.includes(":/") && /^(?:file:|https?:\/)\//i.test(location)
      ? this.#fromUrl(location)
      : location;
  }

  /** Replaces the `~` of a leading `~/`, or a lone `~`, with the home folder. */
  fromHome(path: string, env = host.env): string {
    if (!(this.#windows ? /^~(?:[\\/]|$)/ : /^~(?:\/|$)/).test(path)) {
      return path;
    }
    const name = this.#windows ? "USERPROFILE" : "HOME";
    const home = readEnv(env, name) || readEnv(host.env, name) ||
      builtin("node:os").homedir();
    return this.join(home, `.${path.slice(1)}`);
  }

  #fromUrl(location: string | URL): string {
    const { protocol, hostname, pathname } = URL.canParse(location)
      ? new URL(location)
      : {} as Partial<URL>;
    if (protocol !== "file:" || !pathname || (hostname && !this.#windows)) {
      throw new TypeError("Cannot use a URL that does not name a local file");
    }
    const path = decodeURIComponent(
      pathname.replace(/%(?![\da-f]{2})/gi, "%25"),
    );
    if (!this.#windows) return path;
    const local = hostname
      ? `//${hostname}${path}`
      : path.replace(/^\/(?=.:)/, "");
    return local.replaceAll("/", "\\");
  }

  isRelative(path: string): boolean {
    return this.#root(path) === "";
  }

  /** Returns where `path` leads from `folder`. The folder `""` leaves it as typed. */
  join(folder: string, path: string): string {
    if (folder === "") return path;
    const root = this.#root(path);
    if (root === "") return this.#tidy(`${folder}${this.#gap(folder)}${path}`);
    // On Windows, "\x" stays on the folder's drive.
    const drive = root.length === 1
      ? this.#root(folder).replace(/[\\/]$/, "")
      : "";
    return this.#tidy(drive + path);
  }

  /** Returns the folder, as typed and with its last separator, and the file's name. */
  split(path: string): [folder: string, name: string] {
    const at = Math.max(
      this.#root(path).length,
      path.lastIndexOf("/") + 1,
      this.#windows ? path.lastIndexOf("\\") + 1 : 0,
    );
    return [path.slice(0, at), path.slice(at)];
  }

  /** Returns one spelling for all the ways to write a path, from a folder that is tidy. */
  identity(folder: string, path: string): string {
    const isName = !path.includes("/") && path !== "." && path !== "..";
    if (isName && folder.length > 1 && !this.#windows) {
      return `${folder}/${path}`;
    }
    const full = this.#tidy(this.join(folder, path));
    return this.#windows ? full.toLowerCase() : full;
  }

  #root(path: string): string {
    if (this.#windows) return WINDOWS_ROOT.exec(path)?.[0] ?? "";
    return path.startsWith("/") ? "/" : "";
  }

  /** Returns what to put after a folder; a second slash would make `/` a server. */
  #gap(folder: string): string {
    return folder === this.#root(folder) && folder.length <= 3 ? "" : "/";
  }

  #tidy(path: string): string {
    const root = this.#root(path);
    const parts: string[] = [];
    for (
      const part of path.slice(root.length).split(this.#windows ? /[\\/]/ : "/")
    ) {
      if (part === "" || part === ".") continue;
      if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") {
        parts.pop();
      } else if (part !== ".." || !/[\\/]/.test(root)) parts.push(part);
    }
    const tidy = root + parts.join("/") || ".";
    return this.#windows ? tidy.replaceAll("/", "\\") : tidy;
  }
}

/** The path operations, by the rules of this machine. */
export const paths: Paths = new Paths(host.windows);

/**
 * Says where some relative paths lead, as " in /srv/app", for a message. Under
 * pm2, cron and systemd, the current folder is seldom the one that their author
 * had in mind.
 */
export function inFolderOf(...files: string[]): string {
  const folders = files
    .filter((path) => paths.isRelative(path) && !isRemote(path))
    .map((path) => paths.join(cwd(), paths.split(path)[0] || "."));
  return folders.length > 0 && cwd() ? ` in ${folders.join(" or ")}` : "";
}

/** Whether it is a URL of anything but a file. */
export function isRemote(location: string | URL): boolean {
  const text = String(location);
  return text.includes("://") && /^(?!file:)[a-z][a-z\d+.-]+:\/\//i.test(text);
}

/** Returns a URL without its credentials and its query, which may be secrets. */
export function publicPart(url: string): string {
  if (!URL.canParse(url)) return "a URL";
  const { protocol, host, pathname } = new URL(url);
  return `${protocol}//${host}${pathname}`;
}
