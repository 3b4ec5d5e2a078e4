// What counts as a URL.

/** Whether `new URL` reads the text as it was meant. */
export function isStandardUrl(text: string): boolean {
  // It would drop these characters, and take the "db" of "db:5432" for a scheme.
  if (/^\s|\s$|[\t\n\r]|^[\w.-]+:\d+(?:\/|$)/.test(text)) return false;
  return URL.canParse(text);
}

const WITH_SCHEME = /^[a-z][a-z\d+.-]*:\/\//i;
const WEB_SCHEMES = ["http", "https", "ws", "wss", "ftp", "file"];

/** A name or an IPv6 address, either of which may be left out, and perhaps a port. */
const HOST = String.raw`(?:\[[\da-f:.]+\]|[\w.%~\\-]*)(?::\d{1,5})?`;

/** What follows `scheme://`: credentials, a list of hosts, and a path or settings. */
const CONNECTION = new RegExp(
  String
    .raw`^(?:[^\s/?#]*@)?(${HOST}(?:,${HOST}){0,9999})(?:[/?;][^\t\n\r]*)?$`,
  "i",
);

/**
 * Whether it is the URL of a database or a broker. Their drivers take more than
 * `new URL` does: `mongodb://h1:27017,h2:27017/db`,
 * `postgresql://user@/db?host=/run/pg`, `sqlserver://host:1433;database=x`.
 */
export function isConnectionString(text: string): boolean {
  const start = WITH_SCHEME.exec(text)?.[0];
  if (!start || WEB_SCHEMES.includes(schemeOf(text))) return false;
  const rest = text.slice(start.length);
  const hosts = CONNECTION.exec(rest)?.[1];
  if (hosts === undefined || /[\s@]$/.test(rest)) return false;
  const ports = hosts.match(/(?<=:)\d+(?=,|$)/g) ?? [];
  return ports.every((port) => Number(port) <= 65535);
}

/** Returns a URL's scheme, in lower case and without its colon. */
export function schemeOf(url: string): string {
  return url.slice(0, url.indexOf(":")).toLowerCase();
}

/** Returns what to ask for, when a text has a scheme and still `new URL` cannot read it. */
export function expectedUrl(text: string): string | undefined {
  if (isStandardUrl(text) || !WITH_SCHEME.test(text)) return;
  return isConnectionString(text)
    ? 'a URL that "new URL" can read, with exactly one host and no ";" after it; for a connection string, use the type "url"'
    : 'a URL with a valid host and port, and no line break or outer space; in a password, percent-encode "/", "?" and "#"';
}
