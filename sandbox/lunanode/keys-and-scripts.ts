import { insert, where } from "../core/records";
import { type Actions, type Call, type Cloud, lookUp, refuse } from "./call";
import { collection, numbered } from "./replies";
import type { Script } from "./state";

const PUBLIC_KEY = /^((?:ssh|ecdsa|sk)-[\w@.-]+)[ \t]+([A-Za-z0-9+/]+=*)(?:[ \t]+(.*))?$/;

function scriptOf({ state, params }: Call): Script {
  return lookUp(state.scripts, params.required("script_id"), "script");
}

function scriptRow({ dialect }: Cloud, { id, name, content }: Script): Record<string, unknown> {
  const text = dialect.scriptTrailingSpace === "trimmed" ? content.trimEnd() : content;
  return { id: Number(id), name, content: dialect.scriptLineEnds === "crlf" ? text.replace(/\r?\n/g, "\r\n") : text };
}

export const keyAndScriptActions: Actions = {
  "sshkey/add": ({ cloud, state, params }) => {
    const name = params.required("label");
    const [, type, body, comment = ""] = PUBLIC_KEY.exec(params.required("sshkey").trim()) ?? refuse("invalid sshkey");
    if (where(state.keys, (key) => key.name === name).length > 0) refuse("a key with that label already exists");
    // Without a comment, the vendor leaves the space before it.
    const key = insert(state.keys, { id: cloud.nextId(), name, value: `${type} ${body} ${comment}` });
    return { key_id: Number(key.id) };
  },
  "sshkey/list": ({ state }) =>
    numbered(where(state.keys).map(({ id, name, value }) => ({ id: Number(id), name, value, val: value }))),
  "sshkey/remove": ({ state, params }) => {
    state.keys.delete(lookUp(state.keys, params.required("key_id"), "key").id);
  },
  "script/create": ({ cloud, state, params }) => {
    const wanted = { name: params.required("name"), content: params.required("content") };
    return { script_id: Number(insert(state.scripts, { id: cloud.nextId(), ...wanted }).id) };
  },
  "script/list": ({ cloud, state }) => {
    const rows = where(state.scripts).map((script) => scriptRow(cloud, script));
    return collection(cloud, "scripts", rows);
  },
  "script/get": (call) => scriptRow(call.cloud, scriptOf(call)),
  "script/update": (call) => {
    Object.assign(scriptOf(call), { name: call.params.required("name"), content: call.params.required("content") });
  },
  "script/delete": (call) => {
    call.state.scripts.delete(scriptOf(call).id);
  },
};
