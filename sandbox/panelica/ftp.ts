import { where } from "../core/records";
import { bind, checkedPassword } from "./binding";
import { add, omittedNumber, patch, sameText, scoped } from "./call";
import {
  checkPlan,
  deleter,
  lister,
  passwordChanger,
  reader,
  storedName,
  storedPath,
  suspensionRoutes,
} from "./common";
import { conflict, created, find, one } from "./replies";

const DEFAULT_QUOTA_MB = 1024;

export const ftpRoutes = scoped("ftp", {
  "GET /v1/ftp-accounts": lister((state) => state.ftpAccounts),
  "GET /v1/ftp-accounts/{id}": reader((state) => state.ftpAccounts, "FTP account"),
  "POST /v1/ftp-accounts": (call) => {
    const { ftpAccounts } = call.state;
    const optional = {
      quota_mb: "integer",
      home_directory: "string",
      directory: "string",
      domain_id: "string",
    } as const;
    const { user_id, ...sent } = bind(call, ["user_id", "ftp_username", "password"], optional);
    const ftp_username = storedName(call, user_id, sent.ftp_username);
    const password = checkedPassword(call, sent.password);
    if (where(ftpAccounts, (other) => sameText(other.ftp_username, ftp_username)).length > 0) {
      conflict(call, "FTP username already exists");
    }
    checkPlan(
      call,
      user_id,
      where(ftpAccounts, (other) => other.user_id === user_id),
      "max_ftp_accounts",
      "ftp_access_enabled",
    );
    const account = add(ftpAccounts, {
      user_id,
      ftp_username,
      password,
      // Under the other key the directory is ignored, which opens the whole home.
      home_directory: storedPath(call, user_id, "", sent[call.dialect.ftpDirectoryKey] ?? "/"),
      quota_mb: sent.quota_mb ?? omittedNumber(call, DEFAULT_QUOTA_MB),
      used_mb: 0,
      status: "active",
    });
    return created(call, account);
  },
  "PATCH /v1/ftp-accounts/{id}": (call) => {
    const account = find(call, call.state.ftpAccounts, "FTP account");
    const sent = bind(call, [], { quota_mb: "integer" });
    return one(call, patch(call, account, sent, { quota_mb: omittedNumber(call, DEFAULT_QUOTA_MB) }));
  },
  "POST /v1/ftp-accounts/{id}/change-password": passwordChanger((state) => state.ftpAccounts, "FTP account"),
  ...suspensionRoutes("/v1/ftp-accounts/{id}", (state) => state.ftpAccounts, "FTP account"),
  "DELETE /v1/ftp-accounts/{id}": deleter((state) => state.ftpAccounts, "FTP account"),
});
