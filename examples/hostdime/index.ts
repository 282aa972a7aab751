import * as pulumi from "@pulumi/pulumi";
import { hostdime } from "pulumi-hostkit";

const config = new pulumi.Config();
// The API ID on each machine's page in the portal. The defaults are the sandbox's machines.
const server = hostdime.getServerOutput({ server: config.get("server") ?? "S37" });
const vps = hostdime.getVpsOutput({ server: config.get("vps") ?? "V12" });

// Point each name at its address first.
new hostdime.ReverseDns("mail", { server: server.id, ip: server.ip, hostname: "mail.example.com" });
new hostdime.ReverseDns("relay", { server: vps.id, ip: vps.ip, hostname: "relay.example.com" });

export const serverCpu = server.cpu;
export const vpsSystem = vps.os;
