/** What the page's address holds. */

// A platform that appends its query to the whole link puts it after the secret.
const [, secret = "", lateQuery = ""] = /^#([^?&]*)[?&]?(.*)$/.exec(location.hash) ?? [];
const query = new URLSearchParams(`${location.search}&${lateQuery}`);

export const linkSecret = secret;

/** The worker's id if the link asks for one, and otherwise a random one that this browser keeps. */
export function visitorId(workerParameter: string | null): string {
  if (workerParameter !== null) return query.get(workerParameter) ?? "";
  const fresh = crypto.getRandomValues(new Uint32Array(4)).join("-");
  try {
    const id = localStorage.getItem("earwitness-visitor") ?? fresh;
    localStorage.setItem("earwitness-visitor", id);
    return id;
  } catch {
    // Storage is blocked. The address still leads back, once it holds the listener's own link.
    return fresh;
  }
}

export function showOwnLink(own: string): void {
  history.replaceState(null, "", `${location.pathname}#${own}`);
}
