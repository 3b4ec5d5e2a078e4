// Fetching a URL safely, within the limits of time and size.

import { collect, Failure, withinLimit } from "./stream.ts";

const MAX_REDIRECTS = 10;
const LOOPBACK = /^(?:localhost|127(?:\.\d+){3}|\[::1\])$/;

export function download(start: URL): Promise<Uint8Array> {
  return withinLimit(async (signal) => {
    let url = new URL(start);
    // Redirects are followed by hand, so that each is checked before it is sent.
    for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
      if (
        url.protocol !== "https:" &&
        !(url.protocol === "http:" && LOOPBACK.test(url.hostname))
      ) {
        throw new Failure(
          `${hops > 0 ? "it redirects to a URL that" : "it"} is not https`,
        );
      }
      const headers = url.origin === start.origin ? credentialsOf(start) : {};
      url.username = url.password = "";
      const response = await fetch(url, {
        headers,
        redirect: "manual",
        signal,
      });
      if (response.status === 200) {
        return await collect(response.body!, { signal });
      }
      await response.body?.cancel();
      const location = response.headers.get("location");
      if (!location || Math.floor(response.status / 100) !== 3) {
        throw new Failure(`the server answered ${response.status}`);
      }
      url = new URL(location, url);
    }
    throw new Failure("it redirects too many times");
  });
}

function credentialsOf({ username, password }: URL): Record<string, string> {
  if (!username && !password) return {};
  const bytes = `${username}:${password}`
    .replace(
      /%([\da-f]{2})/gi,
      (_, hex) => String.fromCharCode(parseInt(hex, 16)),
    );
  return { authorization: `Basic ${btoa(bytes)}` };
}
