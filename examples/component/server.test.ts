// npx ts-node examples/component/server.test.ts
import assert from "node:assert/strict";
import { before, test } from "node:test";
import * as pulumi from "@pulumi/pulumi";
import { Server } from "./server";

function valueOf<T>(output: pulumi.Output<T>): Promise<T> {
  return new Promise((resolve) => output.apply(resolve));
}

let web: Server;

before(async () => {
  await pulumi.runtime.setMocks({
    newResource({ type, name, inputs }) {
      const outputs = type === "pulumi-nodejs:dynamic/lunanode:Vm" ? { ipv4: "203.0.113.10" } : {};
      return { id: `${name}-id`, state: { ...inputs, ...outputs } };
    },
    call: ({ token, inputs }) => (token.endsWith("lunanode:getPlan") ? { ...inputs, monthlyUsd: 7 } : {}),
  });
  web = new Server("web", { plan: "m.2", office: "198.51.100.0/24" });
});

test("only the office may log in", async () => {
  const ssh = (await valueOf(web.firewall.ingress)).filter(({ ports }) => ports === 22);
  assert.deepEqual(ssh, [{ protocol: "tcp", ports: 22, cidr: "198.51.100.0/24" }]);
});

test("the VM is behind that firewall, and has its plan and an address", async () => {
  const { securityGroupIds, plan, ipv4 } = web.vm;
  assert.deepEqual(await valueOf(pulumi.all([securityGroupIds, plan, ipv4])), [["web-id"], "m.2", "203.0.113.10"]);
});

test("its price comes from the plan", async () => {
  assert.equal(await valueOf(web.monthlyUsd), 7);
});
