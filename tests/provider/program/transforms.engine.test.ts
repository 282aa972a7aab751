// What the engine calls the program back for: transforms and hooks.
import { sharedStack } from "../../support/real-engine";
import { actions } from "../../support/steps";

let second, theirs;
const stack = sharedStack(({ lunanode }) => {
  second = lunanode.addAccount();
  second.state.credit = 12.5;
  theirs = ["a", "b", "c"].map(
    (label) => lunanode.act("volume/create", { region: "toronto", label, size: 10 }).volume_id,
  );
  return `
    const [A, B, C] = ${JSON.stringify(theirs)};
    const adding = (only, more, args) => ({ name, props, opts }) =>
      only.includes(name) ? { props: { ...props, ...args }, opts: { ...opts, ...more } } : undefined;
    const luna = new lunanode.Provider("luna", { apiId: "${second.apiId}" }, { transforms: [adding(["luna"], {}, { apiKey: "${second.apiKey}" })] });

    volume("own", { transforms: [adding(["own"], { import: A })] });
    const parent = new pulumi.ComponentResource("test:index:Parent", "parent", {}, { transforms: [adding(["child"], { import: B })] });
    volume("child", { parent });
    new baota.Database("db", { name: "shop" }, { transforms: [adding(["db"], {}, { password: "set-by-a-rule" })] });
    script("secretive", { transforms: [adding(["secretive"], { customTimeouts: { delete: "1m" } })] }, { content: pulumi.secret("# hush") });
    script("ignoring", { transforms: [adding(["ignoring"], { ignoreChanges: ["*"] })] }, { content: "# " + phase });
    const said = (when) => ({ name, newOutputs, oldOutputs }) => pulumi.log.info([when, name, (newOutputs ?? oldOutputs).content].join(" "));
    const hooks = { afterCreate: [said("made")], beforeDelete: [new pulumi.ResourceHook("going", said("deleting"))] };
    const hooked = script(phase === 1 ? "hooked" : "renamed", { hooks, hideDiffs: ["content"], aliases: [{ name: "hooked" }] }, { content: "# hook " + phase });

    const vm = new lunanode.Vm("vm", { name: "fixed", region: "toronto", plan: "m.2", image: phase === 1 ? "Debian 12" : "Ubuntu 24.04" });
    const idle = () => undefined;
    new lunanode.VolumeAttachment("mount", { vmId: vm.id, volumeId: volume("disk").id }, { transforms: [idle] });
    pulumi.runtime.registerResourceTransform(adding(["vm"], { customTimeouts: { create: "5m" } }));
    pulumi.runtime.registerInvokeTransform(({ token, args, opts }) =>
      token.endsWith("getPlan") ? { args: { name: "m.4" }, opts } : undefined);

    // Registered when ours has been already.
    exports.seen = hooked.id.apply(async () => {
      const before = await lunanode.getCredit();
      pulumi.runtime.registerResourceTransform(adding(["late"], { import: C }));
      pulumi.runtime.registerInvokeTransform(({ args }) => ({ args, opts: { provider: luna } }));
      volume("late");
      const [after, plan] = await Promise.all([lunanode.getCredit(), lunanode.getPlan({ name: "m.2" })]);
      return { before, after, plan: plan.name };
    });`;
});

let first, output;
beforeAll(async () => {
  output = await stack.must(1, "up -y -f");
  first = await stack.entries();
});

test("what `transforms` set counts as written: a resource's own, its parent's and the stack's", async () => {
  expect([first.own.id, first.child.id, first.late.id]).toEqual(theirs);
  expect(first.vm.inputs.__options).toMatchObject({ timeouts: { create: 300 } });
  expect(first.secretive.inputs.__options).toMatchObject({ timeouts: { delete: 60 }, secrets: ["content"] });
  expect(first.db.outputs.password).toBe("set-by-a-rule");
  for (const secret of ["set-by-a-rule", "hush", second.apiKey])
    expect(await stack.engine.exported()).not.toContain(secret);
});

test("`registerInvokeTransform` changes a look-up's arguments and its provider", async () => {
  const { seen } = JSON.parse(await stack.must(1, "stack output --json"));
  expect(seen).toEqual({ before: stack.sandbox.lunanode.state.credit, after: 12.5, plan: "m.4" });
});

test("they take nothing away: an alias, a hidden diff, and the order of a replacement that deletes first", async () => {
  const { lunanode } = stack.sandbox;
  lunanode.endpoint.calls.length = 0;
  expect(await stack.must(2, "up -y -f --diff")).not.toContain("# hook 2");
  const now = await stack.entries();
  expect([now.renamed.id, now.ignoring.outputs.content]).toEqual([first.hooked.id, "# 1"]);
  expect(actions(lunanode, { writes: true }).filter((action) => /^v/.test(action))).toEqual([
    "volume/detach",
    "vm/delete",
    "vm/create",
    "volume/attach",
  ]);
});

test("`hooks` run, a delete's with `--run-program`", async () => {
  expect(output).toContain("made hooked # hook 1");
  expect(await stack.must(2, "destroy -y -f --run-program")).toContain("deleting renamed # hook 2");
  expect(stack.sandbox.lunanode.leftovers()).toEqual([]);
});
