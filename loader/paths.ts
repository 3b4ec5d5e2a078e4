// Paths, for Windows and for the rest. `node:path` would do, but importing it
// costs Deno more start-up time than the whole load.

/** The path that a string or a `file:` URL stands for. */
export function toPath(location: string | URL, windows: boolean): string {
  if (typeof location === "string" && !/^file:\//i.test(location)) {
    return location;
  }
  const { protocol, hostname, pathname } = new URL(location);
  if (protocol !== "file:" || (hostname && !windows)) {
    throw new TypeError("Cannot use a URL that does not name a local file");
  }
  const path = decodeURIComponent(pathname.replace(/%(?![\da-f]{2})/gi, "%25"));
  if (!windows) return path;
  const local = hostname
    ? `//${hostname}${path}`
    : path.replace(/^\/(?=.:)/, "");
  return local.replaceAll("/", "\\");
}
