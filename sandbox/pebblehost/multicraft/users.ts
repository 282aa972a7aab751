import { refuse } from "../../core/refusal";
import { randomText } from "../../core/text";
import { emptyAs } from "../signed-form";
import { argument, type Call, type Methods, serverOf } from "./call";

function userIdOf(call: Call): number {
  return (call.panel.state.users.get(Number(argument(call, "user_id"))) ?? refuse("User not found")).id;
}

export const userMethods: Methods = {
  getCurrentUser: ({ user: { id, name, email } }) => ({
    User: {
      id,
      name,
      email,
      global_role: "none",
      lang: "en",
      theme: "",
      gauth_secret: "SANDBOX2FASECRET",
      gauth_token: "",
    },
  }),
  getOwnApiKey: (call) => {
    const { user } = call;
    if (argument(call, "password") !== user.password) refuse("Access denied.");
    if (!["", "0"].includes(argument(call, "generate", "0"))) user.apiKey = randomText(20);
    return { api_key: user.apiKey ?? "" };
  },
  getUserFtpAccess: (call) => ({ mode: serverOf(call).ftpAccess.get(userIdOf(call)) ?? "" }),
  setUserFtpAccess: (call) => {
    const [{ ftpAccess }, userId, mode] = [serverOf(call), userIdOf(call), argument(call, "mode")];
    // Any other word revokes, without complaint.
    if (mode === "ro" || mode === "rw") ftpAccess.set(userId, mode);
    else ftpAccess.delete(userId);
  },
};

/** PebbleHost's additions. Their replies are unknown. */
export const vendorMethods: Methods = {
  getUserPermissions: (call) => {
    const { permissionsReply, emptyCollection } = call.panel.dialect;
    const all = serverOf(call).permissions.get(userIdOf(call));
    if (!all) return { Permissions: emptyAs(emptyCollection) };
    return { Permissions: permissionsReply === "map" ? all : Object.keys(all).filter((name) => all[name]) };
  },
  setUserPermission: (call) => {
    const [{ permissions }, userId] = [serverOf(call), userIdOf(call)];
    const value = argument(call, "value") === "1" ? 1 : 0;
    permissions.set(userId, { ...permissions.get(userId), [argument(call, "action_name")]: value });
  },
  removeUserPermissions: (call) => {
    serverOf(call).permissions.delete(userIdOf(call));
  },
};
