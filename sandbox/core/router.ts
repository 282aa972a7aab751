export interface Match<Handler> {
  /** The key in the table, which also names the request in the call log. */
  route: string;
  handler: Handler;
  params: Record<string, string>;
}

/** Finds requests in a table whose keys read like `GET /things/{id}`. The first match wins. */
export function router<Handler>(
  table: Record<string, Handler>,
): (method: string, path: string) => Match<Handler> | undefined {
  const routes = Object.entries(table).map(([route, handler]) => ({
    route,
    handler,
    pattern: new RegExp(`^${route.replace(/\{(\w+)\}/g, "(?<$1>[^/]+)")}/?$`),
  }));
  return (method, path) => {
    for (const { route, handler, pattern } of routes) {
      const found = pattern.exec(`${method} ${path}`);
      if (found) return { route, handler, params: { ...found.groups } };
    }
    return undefined;
  };
}
