import * as pulumi from "@pulumi/pulumi";
import { lunanode } from "pulumi-hostkit";

export interface ServerArgs {
  plan: string;
  /** Who may log in, such as `203.0.113.0/24`. */
  office: string;
}

/** A web server behind its own firewall. Give it `providers` to use another account. */
export class Server extends pulumi.ComponentResource {
  readonly vm: lunanode.Vm;
  readonly firewall: lunanode.SecurityGroup;
  readonly monthlyUsd: pulumi.Output<number | undefined>;

  constructor(name: string, { plan, office }: ServerArgs, opts?: pulumi.ComponentResourceOptions) {
    super("example:index:Server", name, {}, opts);
    const region = "toronto";
    const child = { parent: this };
    const ingress: lunanode.SecurityRule[] = [
      { protocol: "tcp", ports: 22, cidr: office },
      { protocol: "tcp", ports: 443 },
    ];
    this.firewall = new lunanode.SecurityGroup(name, { region, ingress }, child);
    const securityGroupIds = [this.firewall.id];
    this.vm = new lunanode.Vm(name, { region, plan, image: "Ubuntu 24.04", securityGroupIds }, child);
    this.monthlyUsd = lunanode.getPlanOutput({ name: plan }, child).apply(({ monthlyUsd }) => monthlyUsd);
    this.registerOutputs();
  }
}
