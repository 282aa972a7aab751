// The usual way: a plain dynamic resource, as Pulumi's own guide would have one write it.
const pulumi = require("@pulumi/pulumi");
const { records } = require("./records");

async function call(action, params) {
  const { LUNANODE_API_ID: id, LUNANODE_API_KEY: key, LUNANODE_BASE_URL: base } = process.env;
  const req = JSON.stringify({ ...params, api_id: id, api_partialkey: key.slice(0, 64) });
  const nonce = String(Math.floor(Date.now() / 1000));
  const signature = require("crypto").createHmac("sha512", key).update(`${action}/|${req}|${nonce}`).digest("hex");
  const reply = await fetch(`${base}${action}/`, {
    method: "POST",
    body: new URLSearchParams({ req, signature, nonce }),
  });
  const body = await reply.json();
  if (body.success !== "yes") throw new Error(body.error);
  return body;
}

async function save(inputs, zone_id, orig_record_id) {
  const { name, type, value, ttl } = inputs;
  return call("dns2/record-add", { zone_id, name, type, data: value, ttl, orig_record_id });
}

const provider = {
  async diff(_id, olds, news) {
    const changed = ["zone", "name", "type", "value", "ttl"].filter((key) => olds[key] !== news[key]);
    return { changes: changed.length > 0, replaces: changed.filter((key) => key === "zone") };
  },
  async create(inputs) {
    const { zones } = await call("dns2/zone-list", {});
    const zoneId = Object.values(zones).find(({ name }) => name === `${inputs.zone}.`).id;
    return { id: (await save(inputs, zoneId)).record_id, outs: { ...inputs, zoneId } };
  },
  async read(id, props) {
    const found = (await call("dns2/record-list", { zone_id: props.zoneId })).records[id];
    return found ? { id, props: { ...props, value: found.data, ttl: Number(found.ttl) } } : { id: "" };
  },
  async update(id, olds, news) {
    await save(news, olds.zoneId, id);
    return { outs: { ...olds, ...news } };
  },
  async delete(id, props) {
    await call("dns2/record-remove", { zone_id: props.zoneId, record_id: id });
  },
};

for (const record of records) new pulumi.dynamic.Resource(provider, record.name, { ...record, zoneId: undefined });
