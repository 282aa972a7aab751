// The nginx rules for a service that has only some paths of its site. The panel's own proxies take one path each, drop
// it from the request, and reload nginx one by one, so they could not move together with the site's root.

const proxying = (url: string): string =>
  [
    `proxy_pass ${url}`,
    "proxy_http_version 1.1",
    "proxy_set_header Host $host",
    "proxy_set_header X-Real-IP $remote_addr",
    "proxy_set_header X-Forwarded-For $proxy_add_x_forwarded_for",
    "proxy_set_header X-Forwarded-Proto $scheme",
    "proxy_set_header Upgrade $http_upgrade",
    "proxy_set_header Connection $http_connection",
    "proxy_cache off",
    "proxy_buffering off",
    "proxy_read_timeout 1h",
    "proxy_send_timeout 1h",
  ]
    .map((rule) => `    ${rule};\n`)
    .join("");

/** `/api` takes `/api` and all below `/api/`, and not `/apiary`. */
export function locationsOf(paths: string[]): { modifier: "=" | "^~"; path: string }[] {
  return paths.flatMap((path) => [
    ...(path === "/" ? [] : [{ modifier: "=" as const, path }]),
    { modifier: "^~" as const, path: path.replace(/\/?$/, "/") },
  ]);
}

export function pathRules(paths: string[], url: string): string {
  return locationsOf(paths)
    .map(({ modifier, path }) => `location ${modifier} ${path} {\n${proxying(url)}}\n`)
    .join("");
}

/** Whether the service gets a request, such as `/api/health?deep`. Without `paths`, it gets all. */
export function isServicePath(paths: string[] | undefined, request: string): boolean {
  const asked = request.replace(/[?#].*/s, "");
  return !paths || paths.some((path) => asked === path || asked.startsWith(`${path}/`));
}
