import type { DialectChoices, DialectOf } from "../core/vendor";

export const baotaDialects = {
  /** Baota 11.7 or aaPanel 8.10. */
  panel: ["bt", "aa"],
  /** As Baota 7.9: `UnZip` and `Zip` always queue, and `GetDirNew` and `upload_files_exists` do not exist. */
  legacy: [false, true],
  recycleBin: [true, false],
  /** Whether a file that `UnZip` overwrites is made anew, as root with the archive's mode, or keeps both. */
  overwrittenFiles: ["recreated", "kept"],
  /** Whether a site backup holds the site's folder itself or only its content. */
  backupLayout: ["wrapped", "flat"],
  /** Without them, `ExecShell` and new projects are refused, as on a locked-down panel. */
  commands: [true, false],
  /** The Debian family's firewall, or the Red Hat family's. */
  firewall: ["ufw", "firewalld"],
  /** `unpaged` is as aaPanel 7.10 to 7.37: a bare list, and no `clean_cache`. aaPanel 6.8 and Baota 7.9 have `none`. */
  firewallApi: ["paged", "unpaged", "none"],
} as const satisfies DialectChoices;

export type BaotaDialect = DialectOf<typeof baotaDialects>;
