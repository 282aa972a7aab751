export const NGINX_BINARY = "/www/server/nginx/sbin/nginx";
export const CONF_FOLDER = "/www/server/nginx/conf";
export const MAIN_CONF = `${CONF_FOLDER}/nginx.conf`;
const VHOSTS = "/www/server/panel/vhost";
export const VHOST_FOLDER = `${VHOSTS}/nginx`;

export const vhostPath = (siteName: string): string => `${VHOST_FOLDER}/${siteName}.conf`;
export const rewritePath = (siteName: string): string => `${VHOSTS}/rewrite/${siteName}.conf`;
export const wellKnownPath = (siteName: string): string => `${VHOST_FOLDER}/well-known/${siteName}.conf`;
export const chainPath = (siteName: string): string => `${VHOSTS}/cert/${siteName}/fullchain.pem`;
export const keyPath = (siteName: string): string => `${VHOSTS}/cert/${siteName}/privkey.pem`;
export const proxyFolder = (siteName: string): string => `${VHOST_FOLDER}/proxy/${siteName}`;
export const siteIncludes = (kind: "proxy" | "redirect" | "extension", siteName: string): string =>
  `${VHOST_FOLDER}/${kind}/${siteName}/*.conf`;
